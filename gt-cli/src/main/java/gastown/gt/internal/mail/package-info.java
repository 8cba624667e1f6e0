/** Commands for nudges, mail and escalations. */
@NullMarked
package gastown.gt.internal.mail;

import org.jspecify.annotations.NullMarked;
