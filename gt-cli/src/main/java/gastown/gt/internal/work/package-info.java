/** Commands for a bead on its way from the sling to the merge. */
@NullMarked
package gastown.gt.internal.work;

import org.jspecify.annotations.NullMarked;
