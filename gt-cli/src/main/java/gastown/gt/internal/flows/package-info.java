/** Commands for formulas, molecules and plugins. */
@NullMarked
package gastown.gt.internal.flows;

import org.jspecify.annotations.NullMarked;
