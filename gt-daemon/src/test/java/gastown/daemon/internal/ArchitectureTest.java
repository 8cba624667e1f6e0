package gastown.daemon.internal;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A module uses only those in earlier rows. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("git", "text", "client"),
          List.of("beads", "sessions", "planner"),
          List.of("formulas"),
          List.of("town"),
          List.of("roles"),
          List.of("missions", "goals"),
          List.of("cluster", "dashboard"),
          List.of("commands"),
          List.of("gt", "bd"),
          List.of("daemon"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("gastown");

  private static String[] packages(List<List<String>> rows, String except) {
    return rows.stream()
        .flatMap(List::stream)
        .filter(module -> !module.equals(except))
        .map(module -> "gastown." + module + ".internal..")
        .toArray(String[]::new);
  }

  @Test
  void modulesUseOnlyThoseBelowThem() {
    for (int row = 0; row < ROWS.size() - 1; row++) {
      for (String module : ROWS.get(row)) {
        ArchRuleDefinition.noClasses()
            .that()
            .resideInAPackage("gastown." + module + "..")
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(packages(ROWS.subList(row, ROWS.size()), module))
            .check(CLASSES);
      }
    }
  }

  @Test
  void everyClassButThePublicApiIsInternalToAKnownModule() {
    ArchRuleDefinition.classes()
        .that()
        .resideOutsideOfPackages("gastown.formulas", "gastown.planner")
        .should()
        .resideInAnyPackage(packages(ROWS, ""))
        .check(CLASSES);
  }

  @Test
  void modulesAndPackagesHaveNoCycles() {
    SlicesRuleDefinition.slices().matching("gastown.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void commandsTakeNothingFromTheDaemonsOwnProcess() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAnyPackage("gastown.gt..", "gastown.bd..", "gastown.commands..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(System.class, ProcessBuilder.class)
        .check(CLASSES);
  }
}
