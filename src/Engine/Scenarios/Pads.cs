using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>Lays out the take-off and landing pads round the base.</summary>
internal static class Pads
{
    /// <summary>
    /// Pad spacings to try, as multiples of the separation. At 3, a drone can pass between two others that are climbing
    /// from their pads. The closer ones are used only where zones leave no room.
    /// </summary>
    private static readonly double[] Spacings = [3, 2, 1.5];

    /// <summary>
    /// With return routes, pads are this many separations apart if they can be, so that a route passes between.
    /// </summary>
    private const double RouteSpacing = 4;

    /// <summary>
    /// All pads lie within this distance of the base, and only there may a drone fly below the altitude band.
    /// </summary>
    public static double FieldRadiusM(Scenario scenario) =>
        scenario.Airspace.SeparationM * ((2 * Math.Sqrt(scenario.Fleet.Drones.Count)) + 2);

    /// <summary>Whether a zone would come too near the pads for drones to use them.</summary>
    public static bool AreBarredBy(Scenario scenario, IReadOnlyList<Vec2> zone) =>
        new Area([zone], FieldRadiusM(scenario) + 10).Contains(scenario.Bases[0].XY);

    /// <summary>
    /// A pad for each drone: its own if it has one, else the next free point of a triangular lattice.
    /// </summary>
    public static AglVec3[] For(Scenario scenario, Area keepOut)
    {
        var drones = scenario.Fleet.Drones;
        var given = drones.Where(d => d.Pad is not null).Select(d => d.Pad!.Value.XY).ToList();
        var wanted = drones.Count - given.Count;
        if (
            scenario.HasReturnRoutes
            && given.Count == 0
            && Ring(scenario) is { } ring
            && !ring.Any(pad => keepOut.Contains(pad.XY))
        )
        {
            return ring;
        }
        foreach (
            var spacingM in Spacings
                .Prepend(RouteSpacing)
                .Skip(scenario.HasReturnRoutes ? 0 : 1)
                .Select(times => times * scenario.Airspace.SeparationM)
        )
        {
            var free = new Queue<Vec2>(
                Lattice(scenario.Bases[0].XY, FieldRadiusM(scenario) * 0.98, spacingM)
                    .Where(at => !keepOut.Contains(at) && given.All(pad => pad.DistanceTo(at) >= spacingM))
                    .Take(wanted)
            );
            if (free.Count == wanted)
                return [.. drones.Select(d => d.Pad ?? free.Dequeue().AboveGround(0))];
        }
        throw new InputException(
            "base",
            $"no-fly zones or the fence leave no room for {drones.Count} pads within {FieldRadiusM(scenario):0} m; "
                + "move the base clear of them"
        );
    }

    /// <summary>What is wrong with a drone's pad, if anything.</summary>
    /// <param name="clearanceM">
    /// The distance that guidance keeps between drones. Drones over nearer pads could deadlock.
    /// </param>
    public static string? Problem(
        IReadOnlyList<AglVec3> pads,
        int drone,
        Scenario scenario,
        Area keepOut,
        double clearanceM
    )
    {
        var at = pads[drone].XY;
        if (keepOut.Contains(at))
            return "is in a no-fly zone, or at its edge; move it clear";
        return Enumerable
            .Range(0, pads.Count)
            .Where(i => i != drone && pads[i].XY.DistanceTo(at) < clearanceM)
            .Select(i =>
                $"is {pads[i].XY.DistanceTo(at):0.#} m from that of {scenario.Fleet.Drones[i].Id}; "
                + $"put them at least {Math.Ceiling(clearanceM)} m apart"
            )
            .FirstOrDefault();
    }

    /// <summary>
    /// Pads in a ring, which leaves each a way out for its return route. Null if they would be too close.
    /// </summary>
    private static AglVec3[]? Ring(Scenario scenario)
    {
        var (count, radiusM) = (scenario.Fleet.Drones.Count, 0.9 * FieldRadiusM(scenario));
        return count > 1 && 2 * radiusM * Math.Sin(Math.PI / count) >= Spacings[0] * scenario.Airspace.SeparationM
            ?
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        (scenario.Bases[0].XY + (Vec2.AtAngle(i * Math.Tau / count) * radiusM)).AboveGround(0)
                    ),
            ]
            : null;
    }

    private static IEnumerable<Vec2> Lattice(Vec2 centre, double radiusM, double spacingM)
    {
        var rows = (int)(radiusM / spacingM * 1.2) + 1;
        var span = Enumerable.Range(-rows, (2 * rows) + 1).ToList();
        return span.SelectMany(row =>
                span.Select(column => new Vec2(column + ((row & 1) / 2.0), row * Math.Sqrt(0.75)) * spacingM)
            )
            .Where(offset => offset.Length <= radiusM)
            .OrderBy(offset => Math.Round(offset.Length, 6))
            .Select(offset => centre + offset);
    }
}
