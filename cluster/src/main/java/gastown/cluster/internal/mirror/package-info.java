/** A town's state in Redis, for other tools to read. Nothing is ever read back from there. */
@NullMarked
package gastown.cluster.internal.mirror;

import org.jspecify.annotations.NullMarked;
