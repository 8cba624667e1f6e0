/** How formulas are read and cooked. */
@NullMarked
package gastown.formulas.internal;

import org.jspecify.annotations.NullMarked;
