/** A town's named worlds, as its ledger keeps them. */
@NullMarked
package gastown.goals.internal.world;

import org.jspecify.annotations.NullMarked;
