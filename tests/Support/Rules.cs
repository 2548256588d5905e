using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Tests.Support;

/// <summary>The rules of a run, judged from frames alone and by none of the engine's own checks.</summary>
internal static class Rules
{
    /// <summary>Frames hold millimetres, and a step or a change of step sums several such errors.</summary>
    public const double RoundingM = 0.005;

    /// <summary>
    /// How long a drone has to get back within the rules after orders reach it again, or its position is right again.
    /// </summary>
    private const int RecoveryS = 10;

    /// <param name="summary">What the run reported, if that is to be checked against the frames too.</param>
    public static IEnumerable<Violation> Broken(Scenario scenario, List<Frame> frames, Summary? summary = null) =>
        All(scenario, frames, summary).Where(broken => !IsExcused(scenario, broken, frames));

    /// <summary>Every broken rule, also those that a fault excuses.</summary>
    public static IEnumerable<Violation> All(Scenario scenario, List<Frame> frames, Summary? summary = null)
    {
        // Every other check reads a frame's index as its time.
        if (TimelineRules.MissingSamples(scenario, frames).ToList() is [_, ..] missing)
            return missing;

        var airspace = new AirspaceRules(scenario);
        var ofEachDrone = scenario.Fleet.Drones.SelectMany(
            (drone, i) =>
            {
                List<DroneSample> path =
                [
                    .. frames.Select(frame => frame.Drones[i]).TakeWhile(sample => sample.State != DroneState.Failed),
                ];
                return airspace
                    .Broken(i, path)
                    .Concat(MotionRules.Limits(i, drone, path))
                    .Concat(BatteryRules.Broken(i, drone, path));
            }
        );
        return TimelineRules
            .Broken(scenario, frames)
            .Concat(FailureRules.Broken(scenario, frames))
            .Concat(ofEachDrone)
            .Concat(MotionRules.Separation(scenario, frames))
            .Concat(summary is null ? [] : new DiscConnectivity(scenario).Misreported(frames, summary));
    }

    /// <summary>
    /// The rules on how a drone flies bind it only while it knows its position. A lost link excuses it only where it
    /// has no return route, or from a zone that was declared in the run, which it may never have been told of.
    /// </summary>
    private static bool IsExcused(Scenario scenario, Violation broken, List<Frame> frames) =>
        broken.Rule
            is Rule.OnGroundOnlyAtPads
                or Rule.StillWhenParked
                or Rule.Floor
                or Rule.Ceiling
                or Rule.NoFlyZone
                or Rule.KeepInFence
                or Rule.Speed
                or Rule.Climb
                or Rule.Acceleration
                or Rule.Separation
                or Rule.Reserve
        && (
            scenario.HasReturnRoutes && !(broken.Rule == Rule.NoFlyZone && scenario.Faults.OfType<NewZone>().Any())
                ? DroneFlags.PositionError
                : ~DroneFlags.None
        )
            is var excuses
        && Enumerable
            .Range(broken.TimeS - RecoveryS, RecoveryS + 2)
            .Select(frames.ElementAtOrDefault)
            .Any(near => broken.Drones.Any(drone => (near?.Drones[drone].Flags & excuses) > DroneFlags.None));
}
