using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Chooses who goes where between two steps so that drones on straight legs, leaving and arriving together, stay apart.
/// </summary>
internal sealed class Deconfliction(TrajectoryProblem problem, double separationM)
{
    /// <summary>
    /// Bars the dearer of two legs that meet until none do. Failing that, it minimises squared lengths, which keeps
    /// drones at least 0.7 of their spacing apart (Turpin, Michael and Kumar 2014). Legs to and from the base are left
    /// to guidance.
    /// </summary>
    public int[]? Match(int step, int[] from, int[] to)
    {
        HashSet<(int, int)> barred = [];
        while (
            TrajectoryProblem.Match(from, to, (p, q) =>
                barred.Contains((p, q)) ? double.PositiveInfinity : problem.Leg(step, p, q)
            )
                is { } next
        )
        {
            if (Meeting(from, next) is not { } leg)
                return next;
            barred.Add(leg);
        }
        return TrajectoryProblem.Match(from, to, (p, q) =>
            double.IsInfinity(problem.Leg(step, p, q)) || p == problem.Base || q == problem.Base
                ? problem.Leg(step, p, q)
                : (At(p) - At(q)).LengthSquared / 1000
        );
    }

    /// <summary>The longer of two legs that come too near, if any do.</summary>
    public (int From, int To)? Meeting(int[] from, int[] to)
    {
        var legs = from.Zip(to)
            .Where(leg => leg.First != problem.Base && leg.Second != problem.Base)
            .OrderByDescending(leg => At(leg.First).DistanceTo(At(leg.Second)))
            .ToList();
        foreach (var (i, a) in legs.Index())
        {
            if (
                legs.Skip(i + 1)
                    .Any(b => Vec3.LeastLength(At(a.First) - At(b.First), At(a.Second) - At(b.Second)) < separationM)
            )
            {
                return a;
            }
        }
        return null;
    }

    private Vec3 At(int position) => problem.Graph.Positions[position];
}
