/** A careful client of GitHub's REST API. */
@NullMarked
package gastown.missions.internal.github;

import org.jspecify.annotations.NullMarked;
