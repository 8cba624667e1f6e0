/** Commands that make, set up and look after a town and its machines. */
@NullMarked
package gastown.gt.internal.towns;

import org.jspecify.annotations.NullMarked;
