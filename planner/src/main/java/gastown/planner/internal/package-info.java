/** The search, on a task in which facts and actions are numbers. */
@NullMarked
package gastown.planner.internal;

import org.jspecify.annotations.NullMarked;
