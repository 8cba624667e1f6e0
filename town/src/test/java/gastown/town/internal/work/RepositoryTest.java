package gastown.town.internal.work;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepositoryTest {
  @ParameterizedTest
  @CsvSource({
    "https://github.com/Acme/Widgets.git, acme/widgets",
    "https://x:secret@github.com/acme/wid.gets/, acme/wid.gets",
    "git@github.com:acme/widgets.git, acme/widgets",
    "ssh://git@ssh.github.com:443/acme/widgets, acme/widgets",
    "https://git.example.com:8443/acme/widgets, git.example.com:8443/acme/widgets",
    "/srv/git/widgets.git, ''",
    "../acme/widgets, ''",
    "https://github.com/acme/.., ''"
  })
  void aRemotesAddressNamesItsRepository(String address, String expected) {
    assertThat(Repository.at(address).map(Repository::text).orElse("")).isEqualTo(expected);
  }
}
