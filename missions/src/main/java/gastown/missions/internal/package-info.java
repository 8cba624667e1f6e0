/** Runs GitHub issues to merged pull requests. */
@NullMarked
package gastown.missions.internal;

import org.jspecify.annotations.NullMarked;
