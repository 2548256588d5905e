using NetTopologySuite.Geometries;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support;

/// <summary>
/// The rules of a run, judged from frames alone and by none of the engine's own checks. They bind every drone that is
/// under command and knows its position.
/// </summary>
internal static class Rules
{
    private const double RoundingM = 0.005;

    /// <summary>
    /// How long a drone has to get back within the rules after orders reach it again, or its position is right again.
    /// </summary>
    private const int RecoveryS = 10;

    public static IEnumerable<string> Broken(Scenario scenario, List<Frame> frames)
    {
        if (frames[0].Airborne().Any(at => at is not null))
            yield return "starts in the air";
        if (
            frames[^1].Airborne().Any(at => at is not null)
            || (frames[^1].TimeS < scenario.Run.DurationS && !scenario.Run.EndsWhenCharged)
        )
            yield return "ends early";
        var doomed = scenario
            .Faults.OfType<DroneFailure>()
            .Sum(failure => failure.Targets.Area is null ? 1 : frames[0].Drones.Length);
        if (frames[^1].Drones.Count(drone => drone.State == DroneState.Failed) > doomed)
            yield return "loses a drone";
        if (frames[^1].Drones.Any(drone => drone is { State: DroneState.Failed, BatteryJ: 0 }))
            yield return "runs a battery flat";
        bool IsExcused(int drone, int t) =>
            Enumerable
                .Range(t - RecoveryS, RecoveryS + 2)
                .Any(near => frames.ElementAtOrDefault(near)?.Drones[drone].Flags > DroneFlags.None);

        var zones = scenario
            .Airspace.NoFly.Select(ring => (Ring: ring, FromS: 0.0))
            .Concat(scenario.Faults.OfType<NewZone>().Select(zone => (zone.Ring, FromS: zone.AtS + zone.NoticeS)))
            .Select(zone =>
                (
                    new Polygon(
                        new LinearRing([.. zone.Ring.Append(zone.Ring[0]).Select(p => new Coordinate(p.X, p.Y))])
                    ),
                    zone.FromS
                )
            )
            .ToList();
        foreach (var (i, drone) in scenario.Fleet.Drones.Index())
        {
            var path = frames
                .Select(frame => frame.Drones[i])
                .TakeWhile(sample => sample.State != DroneState.Failed)
                .ToList();
            foreach (
                var (t, fault) in Places(scenario, zones, path)
                    .Concat(Moves(drone, path))
                    .Concat(Batteries(drone, path))
                    .Where(broken => !IsExcused(i, broken.Item1))
            )
            {
                yield return $"{drone.Id} at {t} s: {fault}";
            }
        }
        foreach (var (before, now) in frames.Zip(frames.Skip(1)))
        {
            var flying = Enumerable
                .Range(0, now.Drones.Length)
                .Where(i => before.Drones[i].State == DroneState.Flying && now.Drones[i].State == DroneState.Flying)
                .ToList();
            foreach (var (a, b) in flying.SelectMany(a => flying.Where(b => b > a).Select(b => (a, b))))
            {
                var (gap, next) = (before.Drones[a].At - before.Drones[b].At, now.Drones[a].At - now.Drones[b].At);
                if (next.Length > 200)
                    continue;
                // The chord between two frames cuts each drone's corner by up to a t² / 8.
                var betweenM =
                    Enumerable.Range(1, 19).Min(step => (gap + ((next - gap) * (step / 20.0))).Length)
                    + (scenario.Fleet.Standard.MaxAccelMps2 / 4);
                if (
                    Math.Min(next.Length, betweenM) < scenario.Airspace.SeparationM
                    && !IsExcused(a, (int)now.TimeS)
                    && !IsExcused(b, (int)now.TimeS)
                )
                {
                    yield return $"drones {a} and {b} at {now.TimeS} s: too close";
                }
            }
        }
    }

    private static IEnumerable<(int, string)> Places(
        Scenario scenario,
        List<(Polygon Shape, double FromS)> zones,
        List<DroneSample> path
    )
    {
        var air = scenario.Airspace;
        foreach (var (t, (state, at, _, _, _)) in path.Index())
        {
            var overPads =
                at.XY.DistanceTo(scenario.Bases[0].XY)
                <= air.SeparationM * ((2 * Math.Sqrt(scenario.Fleet.Drones.Count)) + 2);
            if (state == DroneState.Ground && !(overPads && at.Z == 0))
                yield return (t, "on the ground off the pads");
            if (at.Z > air.MaxAltM + (2 * RoundingM) || at.Z < (overPads ? 0 : air.MinAltM - (2 * RoundingM)))
                yield return (t, $"outside the band at {at.Z} m");
            if (zones.Exists(zone => t >= zone.FromS && zone.Shape.Contains(new Point(at.X, at.Y))))
                yield return (t, "in a zone");
        }
    }

    private static IEnumerable<(int, string)> Moves(Drone drone, List<DroneSample> path)
    {
        Vec3 last = default;
        for (var t = 1; t < path.Count; t++)
        {
            var step = path[t].At - path[t - 1].At;
            if (step.XY.Length > drone.MaxSpeedMps + RoundingM)
                yield return (t, "too fast");
            if (Math.Abs(step.Z) > drone.MaxClimbMps + RoundingM)
                yield return (t, "climbs too fast");
            if (step.XY.DistanceTo(last.XY) > drone.MaxAccelMps2 + RoundingM)
                yield return (t, "accelerates too hard");
            last = step;
        }
    }

    private static IEnumerable<(int, string)> Batteries(Drone drone, List<DroneSample> path)
    {
        var (lastFlown, drawnJ, leastJ) = (-1, 0.0, 0.0);
        foreach (var (t, sample) in path.Index().Where(entry => entry.Item.State == DroneState.Flying))
        {
            if (sample.BatteryJ < drone.ReserveJ)
                yield return (t, "in its reserve");
            if (lastFlown >= 0 && sample.BatteryJ > path[lastFlown].BatteryJ && t - lastFlown < drone.SwapS)
                yield return (t, "swapped too fast");
            if (lastFlown == t - 1)
            {
                drawnJ += path[t - 1].BatteryJ - sample.BatteryJ;
                leastJ += drone.Power.Watts(sample.At.XY.DistanceTo(path[t - 1].At.XY));
            }
            lastFlown = t;
        }
        if (drawnJ < 0.99 * leastJ)
            yield return (path.Count, "draws less than the model");
    }
}
