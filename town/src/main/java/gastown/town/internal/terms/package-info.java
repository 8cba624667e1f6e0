/** What a person allows the work of a sling. */
@NullMarked
package gastown.town.internal.terms;

import org.jspecify.annotations.NullMarked;
