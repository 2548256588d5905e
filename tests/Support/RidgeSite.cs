using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Support;

/// <summary>The shipped ridge, which stands about 190 m high, 700 m east of the base.</summary>
internal static class RidgeSite
{
    /// <summary>Radios with which the base hears sensors on its own side of the ridge only.</summary>
    public const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -85},
          "access": {"frequency_mhz": 868, "tx_power_dbm": 14, "sensitivity_dbm": -100, "exponent": 2.6}}
        """;

    /// <summary>One on the crest, and one on low ground behind the base.</summary>
    public const string RallyPoints = "airspace.rally_points=[[700, 0], [-450, -900]]";

    private static readonly Lazy<Mission[]> Built = new(() =>
    {
        var flown = new Flown(With(RallyPoints, "run.duration_s=300"), "search");
        return
        [
            .. Sortie
                .In(flown.Frames)
                .Select(new MissionBuilder(flown.Scenario).Build)
                .OrderByDescending(mission => mission.Sortie.Path.Max(point => point.At.X)),
        ];
    });

    public static string File { get; } = Repository.File("scenarios/ridge.json");

    /// <summary>The missions of a short run with <see cref="RallyPoints"/>, the furthest first.</summary>
    public static Mission[] Missions => Built.Value;

    /// <summary>The ridge, with changes written as for <c>--set</c>.</summary>
    public static Scenario With(params string[] changes) => ScenarioReader.Read(File, changes).Scenario;
}
