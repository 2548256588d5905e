using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Cli;

/// <summary>Prints the limits of stored missions, and warns where their safety depends on timing alone.</summary>
internal static class MissionConflicts
{
    /// <summary>A smaller delay is within the error of the timetable.</summary>
    private const double NotableS = 5;

    /// <summary>Both firmwares fly the last 10 m at half a metre a second, and then wait to disarm.</summary>
    private const double SlowLandingS = 20;

    public static void Explain(IReadOnlyList<Mission> missions, Scenario scenario, Terminal terminal)
    {
        Timetable(missions, terminal);
        terminal.Out.WriteLine(
            """
            A stored mission's speeds and holds are chosen to keep the plan's times. It keeps no clock, so a wind makes
            it late, and it neither follows a sensor nor sees another drone. The plan's links, separation and battery
            reserve are therefore not assured. Use fly where they matter.
            """
        );
        if (scenario.Charging is not null && ChargingGapS(missions, scenario) is null)
        {
            terminal.Out.WriteLine(
                "No two of these drones charge the same sensor, so no delay can put two chargers on one."
            );
        }
        foreach (var warning in Warnings(missions, scenario))
            terminal.Warn(warning);
    }

    /// <summary>What has changed in missions that were explained before their firmware was known.</summary>
    public static void Amend(
        IReadOnlyList<Mission> explained,
        IReadOnlyList<Mission> timed,
        Scenario scenario,
        Terminal terminal
    )
    {
        terminal.Out.WriteLine("Timed for these vehicles' firmware:");
        Timetable(timed, terminal);
        foreach (var warning in Warnings(timed, scenario).Except(Warnings(explained, scenario)))
            terminal.Warn(warning);
    }

    private static void Timetable(IReadOnlyList<Mission> missions, Terminal terminal) =>
        terminal.Table(
            missions.Select(mission =>
                (
                    mission.Name,
                    $"start at {Figures.Clock(mission.StartS)}, "
                        + $"{Figures.Clock(mission.Sortie.EndS - mission.Sortie.LaunchS)} in the air, "
                        + $"{Figures.Count(mission.Items.Count, "item")}"
                        + (
                            mission.Items.Max(item => item.LateS) is > NotableS and var lateS
                                ? $", up to {lateS:0} s behind the plan"
                                : ""
                        )
                )
            )
        );

    private static IEnumerable<string> Warnings(IReadOnlyList<Mission> missions, Scenario scenario)
    {
        var separationM = scenario.Airspace.SeparationM;
        foreach (
            var mission in missions.Where(mission =>
                ExtraS(mission, scenario) * mission.Drone.Power.HoverW > mission.Sortie.LeftJ - mission.Drone.ReserveJ
            )
        )
        {
            yield return $"{mission.Name} will be up about {ExtraS(mission, scenario):0} s longer than in the plan, "
                + "which takes it into its reserve; "
                + "plan again with run --as ardupilot or --as px4, which allows for that";
        }
        foreach (var mission in missions.Where(mission => mission.IsOverTerrain))
        {
            yield return $"for the failsafe of {mission.Name} to clear the ground, ArduCopter needs RTL_ALT of at "
                + $"least {mission.ReturnAboveHomeM:0} m, and PX4 RTL_RETURN_ALT of at least "
                + $"{mission.ReturnAboveDestinationM:0} m";
        }
        if (ChargingGapS(missions, scenario) is { } gapS)
        {
            yield return "only timing keeps two drones from charging one sensor at once, and the least gap is "
                + $"{Math.Floor(gapS)} s; to be sure, fly one mission at a time with --drone";
        }
        var expected = missions.Select(mission => mission.Expected()).ToList();
        if (Crossing.Tightest(expected, separationM) is not { } crossing)
            yield break;
        var names = missions
            .Where((_, i) => expected[i] == crossing.First || expected[i] == crossing.Second)
            .Select(mission => mission.Name);
        yield return $"{string.Join(" and ", names)} pass the same place only {Math.Floor(crossing.GapS)} s apart; "
            + $"a delay of that much can bring them within {separationM} m";
    }

    /// <summary>Its early start, its delay at the end, and a landing that is slower than an ideal drone's.</summary>
    private static double ExtraS(Mission mission, Scenario scenario) =>
        mission.Sortie.LaunchS
        - mission.StartS
        + Math.Max(0, mission.Items.LastOrDefault(item => item.DueS is not null)?.LateS ?? 0)
        + (scenario.Run.As == FlownAs.Ideal ? SlowLandingS : 0);

    /// <summary>Null when no two drones charge the same sensor.</summary>
    private static double? ChargingGapS(IReadOnlyList<Mission> missions, Scenario scenario)
    {
        if (scenario.Charging is null)
            return null;
        var harvest = new Harvest(scenario);
        return Crossing.LeastChargingGapS([.. missions.Select(mission => mission.Expected())], (a, b) =>
            harvest
                .From(a)
                .IntersectBy(harvest.From(b).Select(delivery => delivery.Sensor), delivery => delivery.Sensor)
                .Any()
        );
    }
}
