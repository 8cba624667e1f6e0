/** A process on another machine that runs a town's polecats. */
@NullMarked
package gastown.cluster.internal.worker;

import org.jspecify.annotations.NullMarked;
