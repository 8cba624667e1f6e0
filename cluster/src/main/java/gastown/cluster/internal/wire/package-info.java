/**
 * What a town's coordinator and its workers say to each other, and how that travels through Redis.
 */
@NullMarked
package gastown.cluster.internal.wire;

import org.jspecify.annotations.NullMarked;
