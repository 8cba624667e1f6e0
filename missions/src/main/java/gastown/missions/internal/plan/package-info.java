/** Reads issues, and works out their order. */
@NullMarked
package gastown.missions.internal.plan;

import org.jspecify.annotations.NullMarked;
