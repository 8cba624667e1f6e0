/** Commands for work that belongs together: convoys, swarms, epics and missions. */
@NullMarked
package gastown.gt.internal.convoys;

import org.jspecify.annotations.NullMarked;
