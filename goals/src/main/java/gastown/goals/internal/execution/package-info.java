/** Carries a world's plan out, and replans when that goes wrong. */
@NullMarked
package gastown.goals.internal.execution;

import org.jspecify.annotations.NullMarked;
