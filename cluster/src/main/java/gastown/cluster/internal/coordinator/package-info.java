/** The town's side: its workers, their leases, and their sessions as the patrols see them. */
@NullMarked
package gastown.cluster.internal.coordinator;

import org.jspecify.annotations.NullMarked;
