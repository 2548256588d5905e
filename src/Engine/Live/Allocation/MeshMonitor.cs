using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// A planner's estimate of the mesh that is flying: which links have lasted long enough for routes to move to them, and
/// which link is the bottleneck. Nodes are the drones, and then the bases of the snapshot.
/// </summary>
internal sealed class MeshMonitor(Site site, AllocationParameters parameters)
{
    private readonly LinkSensing sensing = new(site.Mesh);
    private (int From, int To, bool IsOverloaded)? noted;
    private MeshGraph? last;
    private double notedAtS = double.NegativeInfinity;

    /// <summary>Whether an old link must be kept until its successor is established.</summary>
    public bool NeedsOverlap => site.Mesh.RerouteS > 0;

    public void Observe(Snapshot world, RadioLinks links, List<string> notes)
    {
        if (!NeedsOverlap && site.Mesh.CapacityKbps is null)
            return;
        var up = Graph(
            site,
            world,
            links,
            world.Drones.Select(d => d.Status is DroneStatus.Flying or DroneStatus.Unheard ? d.At : (AglVec3?)null)
        );
        if (NeedsOverlap)
            sensing.Update(world.TimeS, last = up);
        if (site.Mesh.CapacityKbps is not null && world.TimeS >= notedAtS + parameters.BottleneckNoteS)
            NoteBottleneck(world, up, notes);
    }

    /// <summary>
    /// The links from drones that packets may be crossing, outermost first. None if a new route costs nothing.
    /// </summary>
    public IEnumerable<(int From, int To)> LinksInUse()
    {
        if (last is null)
            yield break;
        var (routes, isUsed) = (new MeshRoutes(last, site.Mesh), new bool[last.Count]);
        foreach (var from in Enumerable.Reverse(routes.Senders).Where(node => isUsed[node] || last.IsSensor(node)))
        {
            foreach (var to in routes.NextHops(from))
            {
                isUsed[to] = true;
                if (!last.IsSensor(from))
                    yield return (from, to);
            }
        }
    }

    public bool IsEstablished(int node, int other) => !NeedsOverlap || sensing.IsEstablished(node, other);

    public bool HasLongHeard(int drone, int sensor) =>
        IsEstablished(drone, site.Pads.Count + site.Scenario.Bases.Count + sensor);

    /// <summary>The links that a snapshot's bases and sensors would have with drones at some places.</summary>
    public static MeshGraph Graph(Site site, Snapshot world, RadioLinks links, IEnumerable<AglVec3?> drones) =>
        new(
            links,
            [.. drones.Select(place => place is { } at ? site.Terrain.ToLocal(at) : (Vec3?)null)],
            [
                .. site.Scenario.Bases.Select(
                    (_, b) => b < world.Bases.Length ? links.BaseAntenna(world.Bases[b].At) : (Vec3?)null
                ),
            ],
            [.. world.Sensors.Select((sensor, s) => site.Scenario.Relays(s) ? sensor?.At : null)]
        );

    /// <summary>
    /// Names it while it is overloaded, whenever it is another link, and says when there is room again.
    /// </summary>
    private void NoteBottleneck(Snapshot world, MeshGraph up, List<string> notes)
    {
        var scenario = site.Scenario;
        var load = new ChannelLoad(scenario.Radio!, up, new(up, site.Mesh), s => scenario.Sensors[s].RateKbps);
        if (
            load.Bottleneck is not { } link
            || noted == (link.From, link.To, load.IsOverloaded)
            || (!load.IsOverloaded && noted is not { IsOverloaded: true })
        )
        {
            return;
        }
        (noted, notedAtS) = ((link.From, link.To, load.IsOverloaded), world.TimeS);
        var to = link.To < up.Drones ? link.To : up.Drones + world.Bases[link.To - up.Drones].Id;
        notes.Add(
            $"The mesh {(load.IsOverloaded ? "is overloaded" : "has room again")}. Its bottleneck is the link from "
                + $"{scenario.NameOfNode(link.From)} to {scenario.NameOfNode(to)}, whose channel is asked for "
                + $"{link.LoadKbps:0.#} of {site.Mesh.CapacityKbps:0.#} kbps"
        );
    }
}
