using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>Several height grids as one surface over the local frame. Where they overlap, the first counts.</summary>
internal sealed class Mosaic(HeightGrid[] grids, LocalFrame? frame)
{
    /// <summary>How finely the edge of the data is found.</summary>
    private const double GrowthM = 25;

    /// <summary>Places probed along a side. A gap narrow enough to pass between them is filled as a void.</summary>
    private const int Probes = 64;

    public IReadOnlyList<HeightGrid> Grids => grids;

    public LocalFrame? Frame => frame;

    /// <returns>Null where no grid reaches, and not a number where every one that does has a void.</returns>
    public double? AmslM(Vec2 at)
    {
        var (found, projection, place) = (default(double?), Projection.Local, at);
        foreach (var grid in grids)
        {
            if (grid.Projection != projection)
                (projection, place) = (grid.Projection, grid.Projection.FromLocal(at, frame));
            found = grid.At(place, grids) ?? found;
            if (found is not (null or double.NaN))
                break;
        }
        return found;
    }

    /// <summary>A place in an area that no grid reaches, if there is one.</summary>
    public Vec2? Gap(Extent area) =>
        area.Lattice(Probes, Probes).Select(at => (Vec2?)at).FirstOrDefault(at => AmslM(at!.Value) is null);

    /// <summary>Moves each side of an area out to a limit, or to where the data ends or is mostly voids.</summary>
    public Extent Widened(Extent area, Extent limit)
    {
        var before = default(Extent?);
        while (before != area)
        {
            before = area;
            foreach (var outward in (Vec2[])[new(-1, 0), new(1, 0), new(0, -1), new(0, 1)])
            {
                var (low, high) = (
                    limit.Clamp(area.Low + (outward * GrowthM)),
                    limit.Clamp(area.High + (outward * GrowthM))
                );
                var side = outward switch
                {
                    { X: < 0 } => new Extent(low, low with { Y = high.Y }),
                    { X: > 0 } => new Extent(high with { Y = low.Y }, high),
                    { Y: < 0 } => new Extent(low, low with { X = high.X }),
                    _ => new Extent(high with { X = low.X }, high),
                };
                var heights = side.Lattice(outward.X == 0 ? Probes : 0, outward.Y == 0 ? Probes : 0)
                    .Select(AmslM)
                    .ToList();
                if (!heights.Contains(null) && heights.Count(amslM => amslM is double.NaN) <= Probes / 2)
                    area = area.Union(side);
            }
        }
        return area;
    }
}
