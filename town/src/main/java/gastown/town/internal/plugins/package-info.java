/** The deacon's plugins, as their files define them. */
@NullMarked
package gastown.town.internal.plugins;

import org.jspecify.annotations.NullMarked;
