/** Work that belongs together: convoys, epics' integration branches, and swarms. */
@NullMarked
package gastown.roles.internal.convoys;

import org.jspecify.annotations.NullMarked;
