/** Commands that show a whole town. */
@NullMarked
package gastown.gt.internal.views;

import org.jspecify.annotations.NullMarked;
