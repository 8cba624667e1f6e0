/** What a person does to a town as a whole: its rigs, its running and its health. */
@NullMarked
package gastown.roles.internal.upkeep;

import org.jspecify.annotations.NullMarked;
