using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Cli;

/// <summary>Prints the limits of stored missions, and warns where their safety depends on timing alone.</summary>
internal static class MissionConflicts
{
    public static void Explain(IReadOnlyList<Mission> missions, Scenario scenario, Terminal terminal)
    {
        var separationM = scenario.Airspace.SeparationM;
        terminal.Table(
            missions.Select(mission =>
                (
                    mission.Name,
                    $"launch at {Figures.Clock(mission.Sortie.LaunchS)}, "
                        + $"{Figures.Clock(mission.Sortie.EndS - mission.Sortie.LaunchS)} in the air, "
                        + $"{Figures.Count(mission.Items.Count, "item")}"
                )
            )
        );
        terminal.Out.WriteLine(
            """
            A stored mission keeps its path, its heights above home, each leg's speed and each hold. It keeps no clock:
            every turn and gust makes it later, and it neither follows a sensor nor sees another drone. So the plan's
            links, separation and battery reserve are not assured. Use fly where they matter.
            """
        );
        foreach (var mission in missions.Where(mission => mission.IsOverTerrain))
        {
            terminal.Warn(
                $"for the failsafe of {mission.Name} to clear the ground, ArduCopter needs RTL_ALT of at least "
                    + $"{mission.ReturnAboveHomeM:0} m, and PX4 RTL_RETURN_ALT of at least "
                    + $"{mission.ReturnAboveDestinationM:0} m"
            );
        }
        if (scenario.Charging is not null)
            ExplainCharging(missions, new Harvest(scenario), terminal);
        if (Crossing.Tightest([.. missions.Select(mission => mission.Sortie)], separationM) is not { } crossing)
            return;
        var names = missions
            .Where(mission => mission.Sortie == crossing.First || mission.Sortie == crossing.Second)
            .Select(mission => mission.Name);
        terminal.Warn(
            $"{string.Join(" and ", names)} pass the same place only {Math.Floor(crossing.GapS)} s apart; "
                + $"a delay of that much can bring them within {separationM} m"
        );
    }

    private static void ExplainCharging(IReadOnlyList<Mission> missions, Harvest harvest, Terminal terminal)
    {
        var gapS = Crossing.LeastChargingGapS([.. missions.Select(mission => mission.Sortie)], (a, b) =>
            harvest
                .From(a)
                .IntersectBy(harvest.From(b).Select(delivery => delivery.Sensor), delivery => delivery.Sensor)
                .Any()
        );
        if (gapS is null)
        {
            terminal.Out.WriteLine(
                "No two of these drones charge the same sensor, so no delay can put two chargers on one."
            );
        }
        else
        {
            terminal.Warn(
                $"only timing keeps two drones from charging one sensor at once, and the least gap is {gapS} s; "
                    + "to be sure, fly one mission at a time with --drone"
            );
        }
    }
}
