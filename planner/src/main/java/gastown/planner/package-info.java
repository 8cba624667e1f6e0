/**
 * A symbolic planner. A {@link Domain} says what can be done, a {@link Problem} what holds and what
 * should, and the {@link Planner} finds the steps. Nothing here runs anything. Names are taken in
 * lower case.
 */
@NullMarked
package gastown.planner;

import org.jspecify.annotations.NullMarked;
