using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Missions;

/// <summary>
/// Two sorties that use the same air. Only the time between them keeps them apart, and a stored mission keeps no clock.
/// </summary>
internal sealed record Crossing(Sortie First, Sortie Second, double GapS)
{
    /// <summary>
    /// The crossing with least time between its drones, or null when all paths stay a separation apart.
    /// </summary>
    public static Crossing? Tightest(IReadOnlyList<Sortie> sorties, double separationM)
    {
        var stepM = separationM / 4;
        var visits = sorties.SelectMany(sortie => Visits(sortie, stepM)).ToList();
        var (grid, near) = (new PointGrid(separationM + stepM, visits.Count), new List<int>());
        Crossing? tightest = null;
        foreach (var (i, visit) in visits.Index())
        {
            grid.Near(visit.At.XY, separationM + stepM, near);
            foreach (
                var other in near.Select(j => visits[j])
                    .Where(other =>
                        other.Sortie.Drone != visit.Sortie.Drone && other.At.DistanceTo(visit.At) < separationM + stepM
                    )
            )
            {
                var gapS = Math.Max(0, Math.Max(visit.FromS - other.ToS, other.FromS - visit.ToS));
                if (!(tightest?.GapS <= gapS))
                    tightest = new Crossing(other.Sortie, visit.Sortie, gapS);
            }
            grid.Add(i, visit.At.XY);
        }
        return tightest;
    }

    /// <summary>
    /// The least time between two drones charging near enough to share a sensor, or null when none do.
    /// </summary>
    public static double? LeastChargingGapS(IReadOnlyList<Sortie> sorties, Func<Vec3, Vec3, bool> shares)
    {
        var edges = sorties
            .SelectMany(sortie =>
                sortie
                    .Path.Where(
                        (point, i) =>
                            point.IsCharging
                            && !(
                                sortie.Path.ElementAtOrDefault(i - 1).IsCharging
                                && sortie.Path.ElementAtOrDefault(i + 1).IsCharging
                            )
                    )
                    .Select(point => (sortie.Drone, Point: point))
            )
            .ToList();
        return edges
            .SelectMany(a =>
                edges
                    .Where(b => b.Drone > a.Drone && shares(a.Point.At, b.Point.At))
                    .Select(b => (double?)Math.Abs(a.Point.TimeS - b.Point.TimeS))
            )
            .Min();
    }

    /// <summary>A path as places about a step apart, each with the time spent there.</summary>
    private static List<Visit> Visits(Sortie sortie, double stepM)
    {
        List<Visit> visits = [new(sortie, sortie.Path[0].At, sortie.LaunchS, sortie.LaunchS)];
        foreach (var (from, to) in sortie.Path.Zip(sortie.Path.Skip(1)))
        {
            var steps = Math.Max(1, Math.Ceiling(2 * from.At.DistanceTo(to.At) / stepM));
            for (var step = 1; step <= steps; step++)
            {
                var (at, timeS) = (
                    from.At + ((to.At - from.At) * (step / steps)),
                    from.TimeS + ((to.TimeS - from.TimeS) * step / steps)
                );
                if (at.DistanceTo(visits[^1].At) < stepM / 2)
                    visits[^1] = visits[^1] with { ToS = timeS };
                else
                    visits.Add(new Visit(sortie, at, timeS, timeS));
            }
        }
        return visits;
    }

    private sealed record Visit(Sortie Sortie, Vec3 At, double FromS, double ToS);
}
