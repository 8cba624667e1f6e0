/** Opens pull requests, and watches them and GitHub's gates. */
@NullMarked
package gastown.missions.internal.pulls;

import org.jspecify.annotations.NullMarked;
