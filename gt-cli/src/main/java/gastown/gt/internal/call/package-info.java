/** What every command is made of, and the services that it calls. */
@NullMarked
package gastown.gt.internal.call;

import org.jspecify.annotations.NullMarked;
