/** Commands for the planner. */
@NullMarked
package gastown.gt.internal.plan;

import org.jspecify.annotations.NullMarked;
