/**
 * Reads formulas, and says in what order their steps can be done. Start at {@link
 * gastown.formulas.Formula}.
 */
@NullMarked
package gastown.formulas;

import org.jspecify.annotations.NullMarked;
