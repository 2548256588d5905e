using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// Chooses positions for what they see, where range alone does not decide a link. It samples high ground and the air
/// over each sensor, and keeps the samples that small networks from the sensors to the base pass through.
/// </summary>
internal sealed class TerrainCandidates
{
    /// <summary>About how many grid cells are sampled. The time taken grows with its square.</summary>
    private const int Cells = 800;

    /// <summary>Each cell's highest ground is sought on a grid of this many points a side.</summary>
    private const int PointsPerSide = 4;

    /// <summary>
    /// Samples reach this share of a link beyond the sensors, since the ridge that sees them may lie there.
    /// </summary>
    private const double MarginLinks = 0.3;

    /// <summary>The margin is no more than this, so that a long link does not make the cells coarse.</summary>
    private const double WidestMarginM = 900;

    /// <summary>The local search steps spent on each network.</summary>
    private const int Polishes = 30;

    /// <summary>A position that is already chosen counts as this share of a drone, so that networks share it.</summary>
    private const double ReuseShare = 0.9;

    private readonly Scenario scenario;
    private readonly RadioLinks radio;
    private readonly Vec2[][] sensors;
    private readonly AglVec3[] samples;

    /// <param name="sensors">By step, where each sensor is.</param>
    public TerrainCandidates(Scenario scenario, Vec2[][] sensors, double heightM, double linkM)
    {
        (this.scenario, radio, this.sensors) = (scenario, Candidates.LinksOf(scenario), sensors);
        samples = [.. Sample(heightM, linkM).Select(at => at.AboveGround(heightM))];
    }

    /// <summary>About a wanted number of positions, or more if the steps need more.</summary>
    public IEnumerable<AglVec3> Choose(int wanted)
    {
        var (places, antennas) = (Array.ConvertAll(samples, scenario.Terrain.ToLocal), scenario.Antennas);
        var all = Enumerable.Range(0, places.Length).ToArray();
        var gateways = Array.FindAll(all, p => antennas.Any(at => radio.Backbone.IsUp(at, places[p])));
        var graph = new RelayGraph(places, radio.Backbone, gateways, []);
        var linked = graph.Linked(all);
        var covers = Array.ConvertAll(sensors, step =>
            step.AsParallel()
                .AsOrdered()
                .Where(sensor => !antennas.Any(at => radio.BaseHears(at, sensor)))
                .Select(sensor => Array.FindAll(all, p => radio.Hears(places[p], sensor)))
                .ToArray()
        );
        bool IsServed(int[] cover) => Array.Exists(cover, p => linked[p]);
        graph = graph.Covering([
            .. Spans().Select(span => covers[span].SelectMany(step => step).Where(IsServed).ToArray()),
        ]);

        // A sensor that no chain reaches keeps a position too, so that a solver can say what is missing.
        HashSet<int> chosen =
        [
            .. covers.SelectMany(step => step).Where(cover => !IsServed(cover)).SelectMany(cover => cover.Take(1)),
        ];
        void AddNetworks(int count, Func<int, double> cost, int limit)
        {
            for (var span = 0; span < count && chosen.Count < limit; span++)
                chosen.UnionWith(new ShortestPathTree(graph, span, [.. all.Select(cost)]).Find(Polishes));
        }

        // The fewest drones, then the least distance from the base, then the fewest drones somewhere else.
        var fromBaseM = Array.ConvertAll(places, at => antennas.Min(at.DistanceTo));
        var tieBreak = (1 - ReuseShare) / (1 + fromBaseM.DefaultIfEmpty().Max());
        AddNetworks(graph.Steps, p => (chosen.Contains(p) ? ReuseShare : 1) + (tieBreak * fromBaseM[p]), int.MaxValue);
        AddNetworks(sensors.Length, p => fromBaseM[p], wanted);
        AddNetworks(graph.Steps, p => (chosen.Contains(p) ? 1 / ReuseShare : 1) + (tieBreak * fromBaseM[p]), wanted);

        // The rest are those that hear most sensors, and one by the base.
        var heard = covers.SelectMany(step => step).SelectMany(cover => cover).CountBy(p => p).ToDictionary();
        var best = all.OrderByDescending(p =>
            (linked[p] || !scenario.BaseIsGiven, heard.GetValueOrDefault(p), graph.Links[p].Length)
        );
        chosen.UnionWith(gateways.OrderBy(p => fromBaseM[p]).Take(1));
        chosen.UnionWith([.. best.Except(chosen).Take(wanted - chosen.Count)]);
        return chosen.Order().Select(p => samples[p]);
    }

    /// <summary>
    /// Each step, then runs of 2, 4, 8 steps and so on up to all. A network for a run of steps need not move, which
    /// keeps a plan feasible when steps are too short to fly far in.
    /// </summary>
    private IEnumerable<Range> Spans()
    {
        for (var length = 1; length < 2 * sensors.Length; length *= 2)
        {
            for (var first = 0; first < sensors.Length; first += length)
                yield return first..Math.Min(sensors.Length, first + length);
        }
    }

    /// <summary>Places that a drone may hold, far enough apart for any two to be held at once.</summary>
    private List<Vec2> Sample(double heightM, double linkM)
    {
        List<Vec2> served = [.. scenario.Bases.Select(at => at.XY), .. sensors.SelectMany(step => step)];
        var (low, high) = Vec2.Bounds(served);
        var margin = new Vec2(1, 1) * Math.Min(WidestMarginM, MarginLinks * linkM);
        var (size, apartM) = (high - low + (margin * 2), 2 * scenario.Airspace.SeparationM);
        var cellM = Math.Max(apartM, Math.Min(linkM / 2, Math.Sqrt(size.X * size.Y / Cells)));
        if (((size.X / cellM) + 1) * ((size.Y / cellM) + 1) > Candidates.Most)
            throw Candidates.TooMany();

        var zones = new Area(scenario.Airspace.Barred, Router.BufferM);
        var (kept, grid, near) = (new List<Vec2>(), new PointGrid(cellM, Candidates.Most), new List<int>());
        void Keep(Vec2 at, double gapM)
        {
            at = new Vec2(Math.Round(at.X, 2), Math.Round(at.Y, 2));
            grid.Near(at, gapM, near);
            if (zones.Contains(at) || near.Exists(i => kept[i].DistanceTo(at) < gapM))
                return;
            if (kept.Count == Candidates.Most)
                throw Candidates.TooMany();
            grid.Add(kept.Count, at);
            kept.Add(at);
        }

        foreach (var at in served)
            Keep(zones.Outside(at), Math.Max(apartM, Math.Min(cellM, radio.FootprintM(heightM)) / 2));
        var pointM = cellM / PointsPerSide;
        var half = new Vec2(1, 1) * ((cellM - pointM) / 2);
        foreach (var cell in Candidates.Grid(low - margin, high + margin, cellM, [0]))
        {
            var points = Candidates.Grid(cell.XY - half, cell.XY + half, pointM, [0]).Select(at => at.XY);
            var allowed = points.Where(at => !zones.Contains(at)).ToList();
            if (allowed.Count > 0)
                Keep(allowed.MaxBy(scenario.Terrain.HeightM), apartM);
        }
        return kept;
    }
}
