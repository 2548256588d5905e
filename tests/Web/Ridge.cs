using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Web;

/// <summary>A level site with one ridge, 200 m high, that runs north and south 1,000 m east of the base.</summary>
internal static class Ridge
{
    public const string Disc = """radio={"link_range_m": 2000, "sensor_range_m": 1200}""";

    public const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -86},
               "access": {"frequency_mhz": 868, "tx_power_dbm": 14, "sensitivity_dbm": -97, "exponent": 2.6}}
        """;

    private const string Row = "[0, 0, 0, 0, 0, 0, 0, 0, 200, 0, 0, 0, 0, 0, 0]";

    public const string Json = $$"""
        {
          "origin": {"lat": 46.5, "lon": 8},
          "base": [0, 0, 4],
          "terrain": {"south_west": [-1000, -500], "step_m": 250,
                      "heights_m": [{{Row}}, {{Row}}, {{Row}}, {{Row}}, {{Row}}]},
          "radio": {"link_range_m": 2000, "sensor_range_m": 1200},
          "airspace": {"min_alt_m": 50, "max_alt_m": 120},
          "fleet": {"count": 3},
          "run": {"duration_s": 400, "warmup_s": 10},
          "sensors": [{"id": "walker", "track": [[0, 1400, 0]]}]
        }
        """;

    public static Scenario With(params string[] changes) => ScenarioReader.Parse(Json, "ridge.json", changes).Scenario;

    /// <summary>
    /// The sensor and some flying drones on the line east from the base. Heights are above the origin.
    /// </summary>
    public static Frame At(double timeS, double sensorX, params (double X, double Z)[] flying) =>
        new(
            timeS,
            [
                .. flying.Select(at => new DroneSample(DroneState.Flying, new Vec3(at.X, 0, at.Z), 1000)),
                .. Enumerable.Repeat(new DroneSample(DroneState.Ground, default, 1000), 3 - flying.Length),
            ],
            [new Vec2(sensorX, 0)]
        );
}
