/** Commands for agents and patrols that are running. */
@NullMarked
package gastown.gt.internal.agents;

import org.jspecify.annotations.NullMarked;
