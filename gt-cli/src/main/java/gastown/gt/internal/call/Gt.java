package gastown.gt.internal.call;

import gastown.client.internal.Build;
import gastown.client.internal.Home;
import gastown.dashboard.internal.Dashboards;
import gastown.missions.internal.github.Accounts;
import gastown.roles.internal.Towns;

/**
 * The services that {@code gt}'s commands call.
 *
 * @param stopDaemon has the daemon leave once the calling command has answered
 */
public record Gt(
    Towns towns,
    Accounts accounts,
    Dashboards dashboards,
    Home home,
    Build build,
    String version,
    Runnable stopDaemon) {}
