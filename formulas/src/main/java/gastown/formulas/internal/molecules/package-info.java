/** Molecules in the ledger: pouring, following, joining and ending them, and their gates. */
@NullMarked
package gastown.formulas.internal.molecules;

import org.jspecify.annotations.NullMarked;
