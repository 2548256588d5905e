using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// What relays must keep for a mesh, beyond <see cref="RelayDuties"/>: a route from each sensor that is within the
/// limit on hops, over links that the mesh has had time to find. Nodes are the drones, and then the bases.
/// </summary>
internal sealed class MeshDuties
{
    private readonly RadioLinks links;
    private readonly int drones,
        mostRelays;
    private readonly double overlapS;
    private readonly Vec3?[] places;
    private readonly Vec3[] sensors;

    /// <summary>For each node, its established links: to the other nodes, and then to the sensors.</summary>
    private readonly bool[][] rows;

    private MeshDuties(
        Site site,
        MeshMonitor mesh,
        RadioLinks links,
        Vec3[] bases,
        Vec3?[] relays,
        List<GroundPoint> ground
    )
    {
        (this.links, drones, mostRelays, overlapS) = (links, relays.Length, site.Mesh.MostRelays, site.Mesh.RerouteS);
        places = [.. relays, .. bases.Select(at => (Vec3?)at)];
        sensors = [.. ground.Select(point => links.SensorAntenna(point.At))];
        bool IsEstablished(int node, int end) =>
            end < places.Length
                ? mesh.IsEstablished(node, end)
                : mesh.HasLongHeard(node, ground[end - places.Length].Sensor);
        rows = [.. places.Select((at, node) => Row(node, at, end => IsEstablished(node, end)))];
    }

    /// <summary>Null when the mesh needs no more than a chain of links.</summary>
    /// <param name="relays">Each drone's place, or null for one that may not be relied on.</param>
    public static MeshDuties? For(
        Site site,
        MeshMonitor mesh,
        RadioLinks links,
        Vec3[] bases,
        IEnumerable<AglVec3?> relays,
        List<GroundPoint> ground
    ) =>
        site.Mesh is { RerouteS: 0, MaxHops: null }
            ? null
            : new(
                site,
                mesh,
                links,
                bases,
                [.. relays.Select(place => place is { } at ? site.Terrain.ToLocal(at) : (Vec3?)null)],
                ground
            );

    /// <summary>The test of whether a drone at a place keeps all that depends on it. Null if nothing does.</summary>
    /// <param name="waitedS">
    /// How long it has been held back. Once that is an overlap's time, the links that it would make on the way count at
    /// once: where one begins only as another ends, no wait gives an overlap.
    /// </param>
    public Func<Vec3, double, bool>? Of(int drone, double waitedS)
    {
        var (served, trustsNewLinks) = (Served(drone, rows[drone]), waitedS >= overlapS);
        return places[drone] is null || Served(drone, new bool[rows[drone].Length]).IsSupersetOf(served)
            ? null
            : (at, _) => Served(drone, Row(drone, at, end => trustsNewLinks || rows[drone][end])).IsSupersetOf(served);
    }

    /// <summary>Leaves a drone only the links that it will still have at a place, or none if it is let go.</summary>
    public void Send(int drone, Vec3? to)
    {
        rows[drone] = Row(drone, to, end => rows[drone][end]);
        for (var node = 0; node < places.Length; node++)
            rows[node][drone] = rows[drone][node];
        places[drone] = to;
    }

    private bool[] Row(int node, Vec3? place, Func<int, bool> counts)
    {
        var row = new bool[places.Length + sensors.Length];
        for (var end = 0; place is { } at && end < row.Length; end++)
        {
            row[end] =
                end != node
                && counts(end)
                && (
                    end < places.Length
                        ? places[end] is { } other && links.Backbone.IsUp(at, other)
                        : (node < drones || links.BaseHearsSensors)
                            && links.Access.IsUp(at, sensors[end - places.Length])
                );
        }
        return row;
    }

    /// <summary>
    /// The ground that has a route within the limit, when one drone has some links in place of its own.
    /// </summary>
    private HashSet<int> Served(int drone, bool[] own)
    {
        bool AreLinked(int node, int end) =>
            node == drone ? own[end]
            : end == drone ? own[node]
            : rows[node][end];
        List<int> layer = [.. Enumerable.Range(drones, places.Length - drones)];
        List<int> left = [.. Enumerable.Range(0, drones)];
        HashSet<int> served = [];
        for (var depth = 0; layer.Count > 0 && depth <= mostRelays; depth++)
        {
            var inner = layer;
            served.UnionWith(
                Enumerable.Range(places.Length, sensors.Length).Where(end => inner.Exists(node => AreLinked(node, end)))
            );
            layer = left.FindAll(end => inner.Exists(node => AreLinked(node, end)));
            left.RemoveAll(layer.Contains);
        }
        return served;
    }
}
