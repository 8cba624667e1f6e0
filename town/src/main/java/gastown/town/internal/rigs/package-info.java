/** The folders and files of a town of many repositories. */
@NullMarked
package gastown.town.internal.rigs;

import org.jspecify.annotations.NullMarked;
