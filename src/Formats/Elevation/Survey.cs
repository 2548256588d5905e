using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Elevation;

/// <summary>Resamples height grids onto the local frame round a site, and fills their voids.</summary>
/// <param name="place">Names the terrain in errors and notes.</param>
internal sealed class Survey(IReadOnlyList<HeightGrid> grids, Origin? origin, string place, List<string> notes)
{
    private const double CoarsestStepM = 15,
        FinestStepM = 2,
        MetresPerDegree = 111_000,
        PeakM = 3,
        MostAltitudeErrorM = 30;
    private const int MostSteps = 1000,
        MostLatticeSteps = 1990;

    private static readonly double[] MarginsM = [2000, 1500, 1000, 700, 500, 300, 200, 100, 50, 25];

    private readonly LocalFrame? frame = origin?.Frame();

    /// <summary>
    /// The terrain round a box that everything on the site lies in, and the origin's altitude that it counts from.
    /// </summary>
    public (Terrain Terrain, double OriginAmslM) Of(Vec2 low, Vec2 high, Vec2 home, double reachM)
    {
        if (frame is null && grids.Any(grid => grid.IsDegrees))
            throw new InputException(place, "is in latitude and longitude, so the scenario needs an \"origin\"");
        var marginM = MarginsM.FirstOrDefault(margin =>
            Uncovered(low - new Vec2(margin, margin), high + new Vec2(margin, margin)) is null
        );
        var room = new Vec2(1, 1) * Math.Max(marginM, MarginsM[^1]);
        if (Uncovered(low - room, high + room) is { } gap)
            throw new InputException(place, Missing(gap));
        var (margin, reach) = (new Vec2(1, 1) * MarginsM[0], new Vec2(reachM, reachM));
        var (farLow, farHigh) = Vec2.Bounds([low - margin, high + margin, home - reach, home + reach]);
        if ((OwnLattice(low, high, farLow, farHigh) ?? OwnLattice(low, high, low - margin, high + margin)) is { } own)
            return own;
        (low, high) = (new Vec2(Math.Ceiling(low.X - room.X), Math.Ceiling(low.Y - room.Y)), high + room);

        var sourceM = grids.Min(grid => grid.Step.Y * (grid.IsDegrees ? MetresPerDegree : 1));
        var stepM = Math.Ceiling(
            Math.Max(
                Math.Clamp(sourceM / 2, FinestStepM, CoarsestStepM),
                Math.Max(high.X - low.X, high.Y - low.Y) / MostSteps
            )
        );
        double[] Row(int y) =>
            [
                .. Enumerable
                    .Range(0, (int)((high.X - low.X) / stepM) + 1)
                    .Select(x => AmslM(low + (new Vec2(x, y) * stepM)) ?? double.NaN),
            ];
        double[][] rows = [.. Enumerable.Range(0, (int)((high.Y - low.Y) / stepM) + 1).Select(Row)];
        FillVoids(rows);
        var surface = new Terrain(low, stepM, rows);
        RaiseOverPeaks(surface);

        var zeroM = OriginAmslM(
            AmslM(default) is { } atOrigin && double.IsFinite(atOrigin) ? atOrigin : null,
            surface.HeightM(default)
        );
        return (
            new Terrain(
                low,
                stepM,
                Array.ConvertAll(rows, row => Array.ConvertAll(row, amslM => Math.Round(amslM - zeroM, 1)))
            ),
            zeroM
        );
    }

    /// <summary>A single square grid in metres is used as it is, unless the window is too large.</summary>
    private (Terrain, double)? OwnLattice(Vec2 siteLow, Vec2 siteHigh, Vec2 low, Vec2 high)
    {
        if (grids is not [{ IsDegrees: false, Step.X: >= 1 and <= 10_000 and var stepM } grid] || grid.Step.Y != stepM)
            return null;
        (int First, int Count) Span(Func<Vec2, double> axis, int count)
        {
            double Index(Vec2 at, double byM = 0) => (axis(at - grid.SouthWest) + byM) / stepM;
            var first = (int)Math.Floor(Math.Min(Math.Max(0, Index(low)), Index(siteLow, -MarginsM[^1])));
            var last = (int)Math.Ceiling(Math.Max(Math.Min(count - 1, Index(high)), Index(siteHigh, MarginsM[^1])));
            return (first, last - first + 1);
        }
        var (xs, ys) = (Span(at => at.X, grid.Columns), Span(at => at.Y, grid.Rows));
        if (Math.Max(xs.Count, ys.Count) > MostLatticeSteps)
            return null;
        double Sample(int x, int y) =>
            grid.Samples[
                ((grid.Rows - 1 - Math.Clamp(y, 0, grid.Rows - 1)) * grid.Columns) + Math.Clamp(x, 0, grid.Columns - 1)
            ];
        double[][] rows =
        [
            .. Enumerable
                .Range(ys.First, ys.Count)
                .Select(y => Enumerable.Range(xs.First, xs.Count).Select(x => Sample(x, y)).ToArray()),
        ];
        FillVoids(rows);
        var corner = grid.SouthWest + (new Vec2(xs.First, ys.First) * stepM);
        var mappedM = AmslM(default) is { } atOrigin && double.IsFinite(atOrigin) ? atOrigin : (double?)null;
        var nearestM = new Terrain(corner, stepM, rows).HeightM(default);
        var roundedM = OriginAmslM(mappedM, nearestM);
        var zeroM = origin?.AmslM is null ? Math.Round(mappedM ?? nearestM, 7) : roundedM;
        return (
            new Terrain(
                corner,
                stepM,
                Array.ConvertAll(rows, row => Array.ConvertAll(row, m => Math.Round(m - zeroM, 7)))
            ),
            zeroM
        );
    }

    /// <summary>A peak between two samples would be flown into, so the cell round it is raised to hold it.</summary>
    private void RaiseOverPeaks(Terrain surface)
    {
        var (low, high, mostM) = (surface.SouthWest, surface.NorthEast, 0.0);
        var corners = Array.ConvertAll([low, high, low with { X = high.X }, low with { Y = high.Y }], at =>
            frame?.ToGeo(at.AtHeight(0)) ?? default
        );
        foreach (var grid in grids)
        {
            var samples = grid.IsDegrees
                ? grid.Within(
                    new(Math.Min(corners[0].LonDeg, corners[3].LonDeg), corners.Min(at => at.LatDeg)),
                    new(Math.Max(corners[1].LonDeg, corners[2].LonDeg), corners.Max(at => at.LatDeg))
                )
                : grid.Within(low, high);
            foreach (var (own, amslM) in samples)
            {
                var at = grid.IsDegrees ? frame!.ToLocal(new GeoPoint(own.Y, own.X, 0)).XY : own;
                var isInside = at.X >= low.X && at.Y >= low.Y && at.X < high.X && at.Y < high.Y;
                // Where grids overlap, only the one that is used counts.
                if (!isInside || !(amslM - surface.HeightM(at) is > PeakM and var shortM) || AmslM(at) < amslM - 1)
                    continue;
                var cell = (at - low) / surface.StepM;
                for (var corner = 0; corner < 4; corner++)
                    surface.Rows[(int)cell.Y + (corner / 2)][(int)cell.X + (corner % 2)] += shortM;
                mostM = Math.Max(mostM, shortM);
            }
        }
        if (mostM > 0)
        {
            notes.Add(
                $"{place}: the ground is sampled every {surface.StepM} m, and raised by up to {mostM:0} m round peaks between the samples"
            );
        }
    }

    private double OriginAmslM(double? mappedM, double nearestM)
    {
        if (origin?.AmslM is not { } givenM)
        {
            if (origin is not null)
                notes.Add($"no origin.alt_m is given: it is {mappedM ?? nearestM:0.#} m, from the terrain");
            return Math.Round(mappedM ?? nearestM, 1);
        }
        return Math.Abs(givenM - mappedM ?? 0) <= MostAltitudeErrorM
            ? givenM
            : throw new InputException(
                place,
                $"puts the origin {mappedM:0} m above sea level, and origin.alt_m says {givenM}; mend it, or leave it out. Both must be metres"
            );
    }

    /// <summary>Of the grids that hold a place, the first that has no void there.</summary>
    private double? AmslM(Vec2 at)
    {
        var (geo, found) = (frame?.ToGeo(at.AtHeight(0)) ?? default, default(double?));
        foreach (var grid in grids)
        {
            found = grid.At(grid.IsDegrees ? new Vec2(geo.LonDeg, geo.LatDeg) : at) ?? found;
            if (found is not (null or double.NaN))
                break;
        }
        return found;
    }

    private Vec2? Uncovered(Vec2 low, Vec2 high) =>
        Enumerable
            .Range(0, 41 * 41)
            .Select(i =>
                (Vec2?)new Vec2(double.Lerp(low.X, high.X, i % 41 / 40.0), double.Lerp(low.Y, high.Y, i / 41 / 40.0))
            )
            .FirstOrDefault(at => AmslM(at!.Value) is null);

    private string Missing(Vec2 gap)
    {
        if (grids.All(grid => !grid.IsDegrees))
            return $"does not cover {gap.X:0}, {gap.Y:0}. A grid in metres counts from the origin; save one in UTM or a national grid in WGS 84 (EPSG:4326)";
        var (lat, lon, _) = frame!.ToGeo(gap.AtHeight(0));
        var tile =
            $"{(lat < 0 ? 'S' : 'N')}{Math.Abs(Math.Floor(lat)):00}{(lon < 0 ? 'W' : 'E')}{Math.Abs(Math.Floor(lon)):000}";
        return $"does not cover the site at {lat:0.####}, {lon:0.####}; list more files in \"terrain\", such as {tile}.hgt";
    }

    /// <summary>Fills inwards from the edge of each void, with the mean of the neighbours that are known.</summary>
    private void FillVoids(double[][] rows)
    {
        var all = rows.Length * rows[0].Length;
        var voids = rows.SelectMany((row, y) => row.Select((_, x) => (X: x, Y: y)))
            .Where(at => double.IsNaN(rows[at.Y][at.X]))
            .ToList();
        if (voids.Count > all / 2)
            throw new InputException(
                place,
                $"has no heights for {100 * voids.Count / all} % of the site; use a void-filled tile"
            );
        if (voids.Count > 0)
        {
            notes.Add(
                $"{place}: {Math.Max(0.1, 100.0 * voids.Count / all):0.#} % of the site is a void, whose height is guessed from its edges and may hide a peak"
            );
        }

        while (voids.Count > 0)
        {
            foreach (var (at, amslM) in voids.ConvertAll(at => (at, Around(at.X, at.Y))))
                rows[at.Y][at.X] = amslM;
            voids.RemoveAll(at => !double.IsNaN(rows[at.Y][at.X]));
        }

        double Around(int x, int y)
        {
            var (sum, count) = (0.0, 0);
            foreach (var row in rows.AsSpan(Math.Max(0, y - 1)..Math.Min(rows.Length, y + 2)))
            {
                foreach (var amslM in row.AsSpan(Math.Max(0, x - 1)..Math.Min(row.Length, x + 2)))
                    (sum, count) = double.IsNaN(amslM) ? (sum, count) : (sum + amslM, count + 1);
            }
            return sum / count;
        }
    }
}
