/** Running formulas and molecules in a town. */
@NullMarked
package gastown.roles.internal.flows;

import org.jspecify.annotations.NullMarked;
