using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Elevation;

/// <summary>Builds a site's terrain from elevation files: on the local frame, and without voids.</summary>
internal sealed class TerrainBuilder(IReadOnlyList<string> paths, Origin? origin, List<string> notes)
{
    /// <summary>Ground is kept this far round the site, since a relay may stand on a ridge well away from it.</summary>
    public const double MarginM = 2000;

    /// <summary>The files must reach this far round the base and the tracks, to leave room for the pads.</summary>
    private const double LeastMarginM = 25;

    /// <summary>Resampling takes half of the files' step, to keep their ridges, within these bounds.</summary>
    private const double FinestStepM = 2,
        CoarsestStepM = 15;

    /// <summary>
    /// Every recording holds the terrain, so a large site gets a longer step: first to keep to the usual number of
    /// steps a side, then 30 m, which is the step of a radio profile, and longer only to keep to the most.
    /// </summary>
    private const double UsualSteps = 600,
        ProfileStepM = 30,
        MostSteps = 1200;

    /// <summary>The bounds of a grid that is written out in a scenario, as a recording's is.</summary>
    private const double MostInlineSamples = 2000,
        FinestInlineStepM = 1,
        CoarsestInlineStepM = 10_000;

    /// <summary>A map and a GPS altitude differ by less. More is a wrong unit or a wrong place.</summary>
    private const double MostAltitudeErrorM = 30;

    private readonly string place = string.Join(", ", paths);

    /// <param name="site">Holds the bases and the tracks. The files must cover it.</param>
    /// <param name="wanted">Holds the site with its margin. It is kept as far as the files reach.</param>
    /// <param name="reach">All that a drone could fly to. A grid in metres is kept this far.</param>
    /// <returns>The terrain, and the origin's altitude that its heights count from.</returns>
    public (Terrain Terrain, double OriginAmslM) Build(Extent site, Extent wanted, Extent reach)
    {
        var (frame, needed) = (origin?.Frame(), site.Grown(LeastMarginM));
        // A resampled grid ends up to one step inside its area.
        var sampled = wanted.Grown(ProfileStepM + (Math.Max(wanted.Size.X, wanted.Size.Y) / MostSteps));
        var mosaic = new Mosaic(
            [.. paths.Select(path => new ElevationFile(path, frame, sampled, notes).Read())],
            frame
        );
        if (mosaic.Gap(needed) is { } gap)
            throw new InputException(place, Uncovered(mosaic, gap));

        var own = OwnLattice(mosaic, needed, wanted.Union(reach), MostSteps)
            ?? OwnLattice(mosaic, needed, wanted, MostInlineSamples);
        var (southWest, stepM, rows) = own ?? Resampled(mosaic, mosaic.Widened(needed, sampled));
        if (own is null && stepM > ProfileStepM)
        {
            notes.Add(
                $"{place}: the ground is over {MostSteps * ProfileStepM / 1000} km across, "
                    + $"so it is sampled only every {stepM} m, and a narrow valley may be lost"
            );
        }
        FillVoids(rows);
        if (own is null && Peaks.Raise(rows, southWest, stepM, mosaic) is > 0 and var raisedM)
        {
            notes.Add(
                $"{place}: the ground is sampled every {stepM} m, "
                    + $"and raised by up to {raisedM:0} m round peaks between the samples"
            );
        }

        // Resampled heights are kept to a decimetre, and a grid's own lose only the noise of the subtraction.
        var decimals = own is null ? 1 : 7;
        var mappedM = mosaic.AmslM(default) is { } atOrigin and not double.NaN ? atOrigin : (double?)null;
        var zeroM = GivenAmslM(mappedM)
            ?? Math.Round(mappedM ?? new Terrain(southWest, stepM, rows).HeightM(default), decimals);
        if (origin is { AmslM: null })
            notes.Add($"no origin.alt_m is given: it is {zeroM:0.#} m, from the terrain");
        foreach (var row in rows)
        {
            for (var x = 0; x < row.Length; x++)
                row[x] = Math.Round(row[x] - zeroM, decimals);
        }
        return (new Terrain(southWest, stepM, rows), zeroM);
    }

    /// <summary>A single square grid in metres needs no resampling, unless the window of it is too large.</summary>
    private static Lattice? OwnLattice(Mosaic mosaic, Extent needed, Extent wanted, double mostSamples)
    {
        if (
            mosaic.Grids is not [{ Step.X: >= FinestInlineStepM and <= CoarsestInlineStepM } grid]
            || grid.Projection != Projection.Local
            || grid.Step.X != grid.Step.Y
        )
        {
            return null;
        }
        // A site in the outer half of the last cell gets one more row or column, which repeats the edge.
        var samples = new Extent(default, new Vec2(grid.Columns - 1, grid.Rows - 1));
        var (low, high) = Extent.Of([
            samples.Clamp(grid.IndexOf(wanted.Low)),
            samples.Clamp(grid.IndexOf(wanted.High)),
            grid.IndexOf(needed.Low),
            grid.IndexOf(needed.High),
        ]);
        var (west, south) = ((int)Math.Floor(low.X), (int)Math.Floor(low.Y));
        var (columns, rows) = ((int)Math.Ceiling(high.X) - west + 1, (int)Math.Ceiling(high.Y) - south + 1);
        return Math.Max(columns, rows) > mostSamples
            ? null
            : new Lattice(
                grid.PlaceOf(west, south),
                grid.Step.X,
                Sampled(columns, rows, (x, y) => grid[west + x, south + y])
            );
    }

    private static Lattice Resampled(Mosaic mosaic, Extent area)
    {
        var southWest = new Vec2(Math.Ceiling(area.Low.X), Math.Ceiling(area.Low.Y));
        var size = area.High - southWest;
        var sideM = Math.Max(size.X, size.Y);
        var sourceM = mosaic
            .Grids.Where(grid => grid.Rows > 0)
            .Min(grid => grid.Step.Y * grid.Projection.MetresPerUnit);
        var stepM = Math.Ceiling(
            Math.Max(
                Math.Clamp(sourceM / 2, FinestStepM, CoarsestStepM),
                Math.Max(Math.Min(sideM / UsualSteps, ProfileStepM), sideM / MostSteps)
            )
        );
        var (columns, rows) = (Math.Max(2, (int)(size.X / stepM) + 1), Math.Max(2, (int)(size.Y / stepM) + 1));
        return new Lattice(
            southWest,
            stepM,
            Sampled(columns, rows, (x, y) => mosaic.AmslM(southWest + (new Vec2(x, y) * stepM)) ?? double.NaN)
        );
    }

    private static double[][] Sampled(int columns, int rows, Func<int, int, double> amslM) =>
        [.. Enumerable.Range(0, rows).Select(y => Enumerable.Range(0, columns).Select(x => amslM(x, y)).ToArray())];

    private static string Uncovered(Mosaic mosaic, Vec2 gap)
    {
        if (mosaic.Grids.All(grid => grid.Projection == Projection.Local))
        {
            return $"does not cover {gap.X:0}, {gap.Y:0}. A grid in metres counts from the origin; "
                + "save one in UTM or a national grid in WGS 84 (EPSG:4326)";
        }
        var at = mosaic.Frame!.ToGeo(gap.AtHeight(0));
        return $"does not cover the site at {at.LatDeg:0.####}, {at.LonDeg:0.####}; "
            + $"list more files in \"terrain\", such as {SrtmTile.NameAt(at)}.hgt or a GeoTIFF of that place";
    }

    private void FillVoids(double[][] rows)
    {
        var percent = 100.0 * rows.Sum(row => row.Count(double.IsNaN)) / (rows.Length * rows[0].Length);
        if (percent > 50)
            throw new InputException(place, $"has no heights for {percent:0} % of the site; use a void-filled tile");
        if (percent == 0)
            return;
        notes.Add(
            $"{place}: {Math.Max(0.1, percent):0.#} % of the site is a void, "
                + "whose height is guessed from its edges and may hide a peak"
        );
        Voids.Fill(rows);
    }

    private double? GivenAmslM(double? mappedM) =>
        Math.Abs(origin?.AmslM - mappedM ?? 0) <= MostAltitudeErrorM
            ? origin?.AmslM
            : throw new InputException(
                place,
                $"puts the origin {mappedM:0} m above sea level, and origin.alt_m says {origin!.AmslM}; "
                    + "mend it, or leave it out. Both must be metres"
            );

    /// <param name="Rows">Altitudes above sea level, from south to north.</param>
    private sealed record Lattice(Vec2 SouthWest, double StepM, double[][] Rows);
}
