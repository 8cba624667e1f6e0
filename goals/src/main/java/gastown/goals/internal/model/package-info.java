/**
 * A domain as a town uses it: with what carries each transition out, and what observes each fluent.
 */
@NullMarked
package gastown.goals.internal.model;

import org.jspecify.annotations.NullMarked;
