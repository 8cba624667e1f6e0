/** A town's live web page, which the daemon serves on loopback. */
@NullMarked
package gastown.dashboard.internal;

import org.jspecify.annotations.NullMarked;
