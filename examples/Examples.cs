using SwarmControl.Engine;
using SwarmControl.Formats;
using SwarmControl.Mavlink;
using SwarmControl.Sim;

namespace SwarmControl.Examples;

/// <summary>One use of each library. This project sees only what is public.</summary>
internal static class Examples
{
    /// <summary>SwarmControl.Formats: load a scenario, or say what is wrong with it.</summary>
    public static string Describe(string path)
    {
        try
        {
            var scenario = ScenarioFiles.Load(path);
            return $"{scenario.Name}: {string.Join(", ", scenario.SensorIds)}";
        }
        catch (InputException fault)
        {
            return fault.Message;
        }
    }

    /// <summary>
    /// SwarmControl.Engine: how many drones a plan flies, and how many sensors a still fleet can cover.
    /// </summary>
    public static (int Flown, int Covered) Solve(string path)
    {
        var (scenario, limit) = (ScenarioFiles.Load(path), TimeSpan.FromSeconds(30));
        return (Planning.Relay(scenario, limit).Paths.Count, Planning.Place(scenario, limit).SensorIds.Count);
    }

    /// <summary>SwarmControl.Sim: fly a fleet of some size, and watch each second.</summary>
    public static (double? Connected, int MostAirborne) Fly(string path, int drones)
    {
        var most = 0;
        var result = Simulator.Run(ScenarioFiles.Load(path, $"fleet.count={drones}"), second =>
            most = Math.Max(most, second.Airborne().Count(at => at is not null))
        );
        return (result.Connected, most);
    }

    /// <summary>SwarmControl.Mavlink: where each vehicle of a telemetry log was last seen.</summary>
    public static Dictionary<int, LoggedPosition> LastSeen(string path) =>
        TelemetryLog
            .Positions(File.ReadAllBytes(path))
            .GroupBy(position => position.SystemId)
            .ToDictionary(own => own.Key, own => own.Last());
}
