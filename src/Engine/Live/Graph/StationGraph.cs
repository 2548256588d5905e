using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Which candidates link to each other and to a base, and which hear a point on the ground. Each row is worked out from
/// the link model when it is first needed, with a margin, and kept. What measured links have shown is applied on top.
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
    private readonly Dictionary<int, LinkRow> links = [];
    private readonly Dictionary<int, BitSet> correctedLinks = [];
    private readonly RowCorrection backbone,
        access;
    private readonly Dictionary<Vec2, LinkRow> hearers = [];
    private readonly double linkM,
        accessM;
    private InterferenceMap interference = new(0, []);
    private ZoneMap zones;
    private LinkRow[]? gatewayRows;
    private BitSet? gateways;

    public StationGraph(Site site, EnergyEstimator energy, GraphParameters parameters)
    {
        (this.site, this.parameters, zones) = (site, parameters, site.Zones);
        Grid = new CandidateGrid(site, energy, parameters);
        var keptDb = (site.Scenario.Radio as BudgetRadio)?.KeptDb ?? default;
        var relaxedDb = parameters.RelaxedMarginShare * keptDb.Access;
        backbone = new RowCorrection(keptDb.Backbone, relaxedDb: 0, antennas, parameters);
        access = new RowCorrection(keptDb.Access, relaxedDb, antennas, parameters);
        Bases = [.. site.Scenario.Bases.Select(site.Links.BaseAntenna)];
        var longestM = parameters.LongestLinkSpacings * Grid.SpacingM;
        var usualM = parameters.LongestLinkSpacings * parameters.SpacingM;
        var fineM = Math.Min(usualM, parameters.LongestFineLinkSpacings * Grid.SpacingM);
        linkM = Math.Min(Math.Max(longestM, fineM), site.Links.Backbone.MaxRangeM);

        // A beam from high ground is wider than over level ground, and up to twice as wide is planned for.
        accessM = Math.Min(longestM, Math.Min(site.Links.Access.MaxRangeWith(relaxedDb), 2 * Grid.FootprintM));
    }

    public CandidateGrid Grid { get; }

    public MeshSettings Mesh => site.Mesh;

    /// <summary>The antennas of the bases that are heard.</summary>
    public Vec3[] Bases { get; private set; }

    /// <summary>
    /// Whether measured links have shown a region where they reach less far than the grid was made for.
    /// </summary>
    public bool HasShortenedLinks { get; private set; }

    /// <summary>The candidates that link to a base.</summary>
    public BitSet Gateways =>
        gateways ??= (gatewayRows ??= Array.ConvertAll(Bases, GatewaysOf)).Aggregate(new BitSet(), (all, row) =>
            all.UnionWith(backbone.Of(row))
        );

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
            (interference, gatewayRows) = (world.Reception, null);
            for (var node = 0; node < lossesDb.Count; node++)
            {
                var lossDb = InterferenceDb(Grid[node].XY);
                (isStale, lossesDb[node]) = (isStale || lossDb != lossesDb[node], lossDb);
            }
        }
        if (isStale || !bases.SequenceEqual(Bases))
            gatewayRows = null;
        if (isStale || (long)links.Count * Grid.Count > MostBits)
            links.Clear();
        if ((long)hearers.Count * Grid.Count > MostBits)
            hearers.Clear();
        (zones, Bases, gateways) = (world.Zones, bases, null);
        backbone.Update(world.Learned.Backbone);
        access.Update(world.Learned.Access);
        correctedLinks.Clear();
        HasShortenedLinks = world.Learned.Backbone.Region != RegionalLoss.None;
    }

    /// <summary>The candidates that link to one.</summary>
    public BitSet Links(int node)
    {
        if (correctedLinks.TryGetValue(node, out var row))
            return row;
        if (!links.ContainsKey(node))
            PrepareLinks([node]);
        return correctedLinks[node] = backbone.Of(links[node]);
    }

    /// <summary>The same answer as <see cref="Links"/> gives, without working out a whole row.</summary>
    public bool AreLinked(int a, int b) =>
        links.ContainsKey(a) ? Links(a).Contains(b)
        : links.ContainsKey(b) ? Links(b).Contains(a)
        : IsLink(a, b, backbone.NeededDb(antennas[a], antennas[b]));

    /// <summary>The candidates that hear a sensor at a place which has been prepared.</summary>
    public BitSet Hearers(GroundPoint point) => access.Of(hearers[point.At], point.Demand);

    public IEnumerable<int> NodesNear(Vec2 at, double radiusM) =>
        TilesNear(at, radiusM)
            .SelectMany(first => Enumerable.Range(first, Grid.NodesPerTile))
            .Where(node => Grid.IsUsable(node) && Grid[node].XY.DistanceTo(at) <= radiusM);

    public bool IsHeardByBase(Vec2 ground, LinkDemand demand = default)
    {
        foreach (var home in site.Links.BaseHearsSensors ? Bases : [])
        {
            if (
                SensorAntenna(ground) is var sensor
                && site.Links.Access.IsUp(home, sensor, access.NeededDb(home, sensor, demand))
            )
            {
                return true;
            }
        }
        return false;
    }

    public void PrepareLinks(IEnumerable<int> nodes) =>
        Prepare(
            links,
            nodes,
            node => TilesNear(Grid[node].XY, linkM),
            (node, tiles) =>
                new LinkRow(antennas[node], Row(tiles, other => IsLink(node, other, backbone.LeastDb)), other =>
                    site.Links.Backbone.MarginDb(antennas[Math.Min(node, other)], antennas[Math.Max(node, other)])
                    - Math.Max(lossesDb[node], lossesDb[other])
                )
        );

    public void PrepareHearers(IEnumerable<Vec2> ground) =>
        Prepare(
            hearers,
            ground,
            at => TilesNear(at, accessM),
            (at, tiles) =>
            {
                var sensor = SensorAntenna(at);
                var possible = Row(tiles, node =>
                    (antennas[node].XY - at).LengthSquared <= accessM * accessM
                    && site.Links.Access.IsUp(antennas[node], sensor, access.LeastDb)
                );
                return new LinkRow(sensor, possible, node => site.Links.Access.MarginDb(antennas[node], sensor));
            }
        );

    /// <summary>
    /// Works out the missing rows on all cores. Tiles are made first and in order, so numbers never vary.
    /// </summary>
    private void Prepare<TKey>(
        Dictionary<TKey, LinkRow> rows,
        IEnumerable<TKey> keys,
        Func<TKey, List<int>> tiles,
        Func<TKey, List<int>, LinkRow> row
    )
        where TKey : notnull
    {
        var missing = keys.Where(key => !rows.ContainsKey(key))
            .Distinct()
            .Select(key => (Key: key, Tiles: tiles(key)))
            .ToList();
        var found = new LinkRow[missing.Count];
        void Fill(int i) => found[i] = row(missing[i].Key, missing[i].Tiles);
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

    private LinkRow GatewaysOf(Vec3 home)
    {
        var (link, homeDb) = (site.Links.Backbone, InterferenceDb(home.XY));
        double LossDb(int node) => Math.Max(homeDb, lossesDb[node]);
        var possible = Row(TilesNear(home.XY, Math.Min(link.MaxRangeM, 2 * linkM)), node =>
            link.IsUp(home, antennas[node], backbone.LeastDb + LossDb(node))
        );
        return new LinkRow(home, possible, node => link.MarginDb(home, antennas[node]) - LossDb(node));
    }

    private Vec3 SensorAntenna(Vec2 at) =>
        site.Links.SensorAntenna(at) - new Vec3(0, 0, site.Terrain.IsFlat ? 0 : parameters.SensorClearanceM);

    private bool IsLink(int a, int b, double marginDb) =>
        !Grid.ShareCell(a, b)
        && (antennas[a].XY - antennas[b].XY).LengthSquared <= linkM * linkM
        && site.Links.Backbone.IsUp(
            antennas[Math.Min(a, b)],
            antennas[Math.Max(a, b)],
            marginDb + Math.Max(lossesDb[a], lossesDb[b])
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
