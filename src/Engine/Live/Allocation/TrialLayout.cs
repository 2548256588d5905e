using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// What some stations would deliver, if each had its drone and every sensor that they hear were sending.
/// </summary>
internal sealed class TrialLayout
{
    private readonly Site site;
    private readonly List<AglVec3> places;
    private readonly MeshGraph graph;
    private readonly MeshRoutes routes;

    public TrialLayout(Site site, Snapshot world, RadioLinks links, List<AglVec3> places)
        : this(site, places, Graph(site, world, links, places)) { }

    private TrialLayout(Site site, List<AglVec3> places, MeshGraph graph)
    {
        var sensors = site.Scenario.Sensors;
        (this.site, this.places, this.graph, routes) = (site, places, graph, new MeshRoutes(graph, site.Mesh));
        Load = new ChannelLoad(site.Scenario.Radio!, graph, routes, s => sensors[s].RateKbps);
        Worth = routes
            .Senders.Where(graph.IsSensor)
            .Sum(node => sensors[node - graph.NodeOf(0)].Priority * Load.Carried(node));
    }

    public ChannelLoad Load { get; }

    /// <summary>The priority that it delivers.</summary>
    public double Worth { get; }

    public bool Serves(int sensor) =>
        routes.Hops[graph.NodeOf(sensor)] != MeshRoutes.NoRoute && !routes.IsTooFar(graph.NodeOf(sensor));

    /// <summary>The layouts with one station fewer, the outermost first.</summary>
    public IEnumerable<TrialLayout> Cuts() =>
        Enumerable
            .Reverse(routes.Senders)
            .Where(node => node < graph.Drones)
            .Select(cut => new TrialLayout(
                site,
                places,
                graph.With(graph.Links.Where(l => l.High != cut && l.Low != cut))
            ));

    /// <summary>
    /// With a straight chain from the nearest station or base to a group of sensors. Its links are taken to hold, since
    /// a planner would find places where they do.
    /// </summary>
    public TrialLayout Reaching(Snapshot world, RadioLinks links, List<int> group)
    {
        var (target, ranges) = (world.Sensors[group[0]]!.Value.At, site.Ranges);
        Vec2 At(int node) => node < graph.Drones ? places[node].XY : world.Bases[node - graph.Drones].At.XY;
        var start = routes
            .Senders.Where(node => node < graph.Drones)
            .Concat(Enumerable.Range(graph.Drones, world.Bases.Length))
            .MinBy(node => At(node).DistanceTo(target));
        var end = At(start).Within(target, ranges.FootprintM / 2);
        var count = Math.Max(1, (int)Math.Ceiling(At(start).DistanceTo(end) / ranges.LinkM()));
        List<AglVec3> longer =
        [
            .. places,
            .. Enumerable
                .Range(1, count)
                .Select(i => At(start).Lerp(end, (double)i / count).AboveGround(site.Band.StationM)),
        ];
        var real = Graph(site, world, links, longer);
        int Renumbered(int node) => node < graph.Drones ? node : node + count;
        int[] chain = [Renumbered(start), .. Enumerable.Range(places.Count, count)];
        var assumed = graph
            .Links.Select(link => (Renumbered(link.High), Renumbered(link.Low)))
            .Concat(chain.Zip(chain.Skip(1), MeshGraph.Link))
            .Concat(group.Select(s => (real.NodeOf(s), chain[^1])));
        return new TrialLayout(site, longer, real.With(real.Links.Union(assumed)));
    }

    private static MeshGraph Graph(Site site, Snapshot world, RadioLinks links, List<AglVec3> places) =>
        MeshMonitor.Graph(site, world, links, places.Select(at => (AglVec3?)at));
}
