package gastown.roles.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Group;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds everyone at an address, which may be that of a group. */
public record Audience(Supervisor here) {
  private static final Pattern OF_ONE_RIG =
      Pattern.compile(
          "@(?<kind>rig|crew|polecats)/(?<rig>[^/]+)|(?<first>[^/@*]+)/(?:(?<part>crew|polecats)/\\*|\\*)?");
  private static final Map<String, Set<Role>> OF_ALL_RIGS =
      Map.of(
          "@town", EnumSet.allOf(Role.class),
          "@polecats", Set.of(Role.POLECAT),
          "@crew", Set.of(Role.CREW),
          "@witnesses", Set.of(Role.WITNESS),
          "*/witness", Set.of(Role.WITNESS),
          "@refineries", Set.of(),
          "*/refinery", Set.of(),
          "@dogs", Set.of());

  public List<Addressee> at(String typed) {
    Map<String, Addressee> found = new LinkedHashMap<>();
    expand(typed, new HashSet<>())
        .forEach(addressee -> found.putIfAbsent(addressee.mailbox().key(), addressee));
    return List.copyOf(found.values());
  }

  /** Throws if the address is that of several. */
  public void requireOne(String typed) {
    String address = typed.strip().toLowerCase(Locale.ROOT);
    if (group(address).isPresent() || crowd(address).isPresent()) {
      throw new Refusal(typed + " is a group, which only `gt mail send` takes. Name one agent.");
    }
  }

  private Optional<Group> group(String address) {
    return Group.in(
            here.town().headquarters().rig().board().beads(),
            address.replaceFirst("^(group:|list:|@)", ""))
        .filter(
            group -> !address.equals(group.name()) || new Locator(here).agent(address).isEmpty());
  }

  private List<Addressee> expand(String typed, Set<String> groupsSeen) {
    String address = typed.strip().toLowerCase(Locale.ROOT);
    Optional<Group> group = group(address);
    if (group.isPresent()) {
      return groupsSeen.add(group.get().name())
          ? group.get().members().stream()
              .flatMap(member -> expand(member, groupsSeen).stream())
              .toList()
          : List.of();
    }
    return crowd(address).orElseGet(() -> List.of(new Locator(here).find(typed)));
  }

  private Optional<List<Addressee>> crowd(String address) {
    if (OF_ALL_RIGS.containsKey(address)) {
      return Optional.of(active(here.town().all(), OF_ALL_RIGS.get(address)));
    }
    Matcher parts = OF_ONE_RIG.matcher(address);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String kind =
        requireNonNullElse(parts.group("kind"), requireNonNullElse(parts.group("part"), "rig"));
    return here.town()
        .findRig(requireNonNullElse(parts.group("rig"), parts.group("first")))
        .map(
            rig ->
                active(
                    List.of(rig),
                    OF_ALL_RIGS.getOrDefault(
                        "@" + kind, EnumSet.complementOf(EnumSet.of(Role.MAYOR)))));
  }

  private static List<Addressee> active(List<Supervisor> rigs, Set<Role> roles) {
    return rigs.stream()
        .flatMap(rig -> new Directory(rig.rig()).active())
        .filter(agent -> roles.contains(agent.role().orElseThrow()))
        .toList();
  }
}
