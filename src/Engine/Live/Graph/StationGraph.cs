using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Which candidates link to each other and to a base, and which hear a point on the ground. Each row is worked out from
/// the link model when it is first needed, with a margin, and kept.
/// </summary>
internal sealed class StationGraph
{
    /// <summary>The bits of each kind of row that are kept: 64 MB. Beyond this they are all forgotten.</summary>
    private const long MostBits = 64L << 23;

    /// <summary>Fewer rows than this are not worth handing to other threads.</summary>
    private const int ParallelRows = 8;

    private readonly Site site;
    private readonly GraphParameters parameters;
    private readonly List<Vec3> antennas = [];
    private readonly List<double> lossesDb = [];
    private readonly Dictionary<int, BitSet> links = [];
    private readonly Dictionary<Vec2, BitSet> hearers = [];
    private readonly double linkM,
        accessM;
    private InterferenceMap interference = new(0, []);
    private ZoneMap zones;
    private BitSet? gateways;

    public StationGraph(Site site, EnergyEstimator energy, GraphParameters parameters)
    {
        (this.site, this.parameters, zones) = (site, parameters, site.Zones);
        Grid = new CandidateGrid(site, energy, parameters);
        Bases = [.. site.Scenario.Bases.Select(site.Links.BaseAntenna)];
        var longestM = parameters.LongestLinkSpacings * Grid.SpacingM;
        var usualM = parameters.LongestLinkSpacings * parameters.SpacingM;
        var fineM = Math.Min(usualM, parameters.LongestFineLinkSpacings * Grid.SpacingM);
        linkM = Math.Min(Math.Max(longestM, fineM), site.Links.Backbone.MaxRangeM);

        // A beam from high ground is wider than over level ground, and up to twice as wide is planned for.
        accessM = Math.Min(longestM, Math.Min(site.Links.Access.MaxRangeM, 2 * Grid.FootprintM));
    }

    public CandidateGrid Grid { get; }

    /// <summary>The antennas of the bases that are heard.</summary>
    public Vec3[] Bases { get; private set; }

    /// <summary>The candidates that link to a base.</summary>
    public BitSet Gateways =>
        gateways ??= Bases.Aggregate(new BitSet(), (all, home) => all.UnionWith(GatewaysOf(home)));

    /// <summary>
    /// Takes in the zones, bases and interference of a snapshot, and forgets the rows that they change.
    /// </summary>
    public void Update(Snapshot world)
    {
        Vec3[] bases = [.. world.Bases.Select(home => site.Links.BaseAntenna(home.At))];
        var isStale = world.Zones != zones;
        if (isStale)
        {
            Grid.Reroute();
            hearers.Clear();
        }
        if (world.Reception != interference && !(world.Reception.IsClear && interference.IsClear))
        {
            (interference, gateways) = (world.Reception, null);
            for (var node = 0; node < lossesDb.Count; node++)
            {
                var lossDb = InterferenceDb(Grid[node].XY);
                (isStale, lossesDb[node]) = (isStale || lossDb != lossesDb[node], lossDb);
            }
        }
        if (isStale || !bases.SequenceEqual(Bases))
            gateways = null;
        if (isStale || (long)links.Count * Grid.Count > MostBits)
            links.Clear();
        if ((long)hearers.Count * Grid.Count > MostBits)
            hearers.Clear();
        (zones, Bases) = (world.Zones, bases);
    }

    /// <summary>The candidates that link to one.</summary>
    public BitSet Links(int node)
    {
        if (!links.ContainsKey(node))
            PrepareLinks([node]);
        return links[node];
    }

    /// <summary>The same answer as <see cref="Links"/> gives, without working out a whole row.</summary>
    public bool AreLinked(int a, int b) =>
        links.TryGetValue(a, out var row) ? row.Contains(b)
        : links.TryGetValue(b, out row) ? row.Contains(a)
        : IsLink(a, b);

    /// <summary>The candidates that hear a sensor at a place which has been prepared.</summary>
    public BitSet Hearers(Vec2 ground) => hearers[ground];

    public IEnumerable<int> NodesNear(Vec2 at, double radiusM) =>
        TilesNear(at, radiusM)
            .SelectMany(first => Enumerable.Range(first, Grid.NodesPerTile))
            .Where(node => Grid.IsUsable(node) && Grid[node].XY.DistanceTo(at) <= radiusM);

    public bool IsHeardByBase(Vec2 ground)
    {
        foreach (var home in site.Links.BaseHearsSensors ? Bases : [])
        {
            if (site.Links.Access.IsUp(home, SensorAntenna(ground), parameters.MarginDb))
                return true;
        }
        return false;
    }

    public void PrepareLinks(IEnumerable<int> nodes) =>
        Prepare(links, nodes, node => TilesNear(Grid[node].XY, linkM), node => other => IsLink(node, other));

    public void PrepareHearers(IEnumerable<Vec2> ground) =>
        Prepare(
            hearers,
            ground,
            at => TilesNear(at, accessM),
            at =>
            {
                var sensor = SensorAntenna(at);
                return node =>
                    (antennas[node].XY - at).LengthSquared <= accessM * accessM
                    && site.Links.Access.IsUp(antennas[node], sensor, parameters.MarginDb);
            }
        );

    /// <summary>
    /// Works out the missing rows on all cores. Tiles are made first and in order, so numbers never vary.
    /// </summary>
    private void Prepare<TKey>(
        Dictionary<TKey, BitSet> rows,
        IEnumerable<TKey> keys,
        Func<TKey, List<int>> tiles,
        Func<TKey, Func<int, bool>> test
    )
        where TKey : notnull
    {
        var missing = keys.Where(key => !rows.ContainsKey(key))
            .Distinct()
            .Select(key => (Key: key, Tiles: tiles(key)))
            .ToList();
        var found = new BitSet[missing.Count];
        void Fill(int i) => found[i] = Row(missing[i].Tiles, test(missing[i].Key));
        if (missing.Count >= ParallelRows)
        {
            Parallel.For(0, missing.Count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, Fill);
        }
        else
        {
            for (var i = 0; i < missing.Count; i++)
                Fill(i);
        }
        for (var i = 0; i < missing.Count; i++)
            rows[missing[i].Key] = found[i];
    }

    private BitSet Row(List<int> tiles, Func<int, bool> test)
    {
        var row = new BitSet(tiles.Count == 0 ? 0 : tiles.Max() + Grid.NodesPerTile);
        foreach (var first in tiles)
        {
            for (var node = first; node < first + Grid.NodesPerTile; node++)
            {
                if (Grid.IsUsable(node) && test(node))
                    row.Add(node);
            }
        }
        return row;
    }

    private BitSet GatewaysOf(Vec3 home)
    {
        var (backbone, lossDb) = (site.Links.Backbone, InterferenceDb(home.XY));
        return Row(TilesNear(home.XY, Math.Min(backbone.MaxRangeM, 2 * linkM)), node =>
            backbone.IsUp(home, antennas[node], parameters.MarginDb + Math.Max(lossDb, lossesDb[node]))
        );
    }

    private Vec3 SensorAntenna(Vec2 at) =>
        site.Links.SensorAntenna(at) - new Vec3(0, 0, site.Terrain.IsFlat ? 0 : parameters.SensorClearanceM);

    private bool IsLink(int a, int b) =>
        !Grid.ShareCell(a, b)
        && (antennas[a].XY - antennas[b].XY).LengthSquared <= linkM * linkM
        && site.Links.Backbone.IsUp(
            antennas[Math.Min(a, b)],
            antennas[Math.Max(a, b)],
            parameters.MarginDb + Math.Max(lossesDb[a], lossesDb[b])
        );

    private List<int> TilesNear(Vec2 at, double radiusM)
    {
        var tiles = Grid.TilesNear(at, radiusM);
        for (var node = antennas.Count; node < Grid.Count; node++)
        {
            var place = Grid[node];
            var lowerM = Math.Min(place.Z / 2, parameters.ClearanceM + site.Margins.TrackingM);
            antennas.Add(site.Terrain.ToLocal(place with { Z = place.Z - lowerM }));
            lossesDb.Add(InterferenceDb(place.XY));
        }
        return tiles;
    }

    private double InterferenceDb(Vec2 at) =>
        interference.Expected(at) is < 1 and var share ? site.Links.Backbone.LossDb(share) : 0;
}
