using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>Every link of a mesh at one instant. Its nodes are the drones, then the bases, then the sensors.</summary>
internal sealed class MeshGraph
{
    private readonly List<int>?[] neighbours;
    private readonly HashSet<(int High, int Low)> links = [];

    /// <param name="drones">Each drone's antenna, or null for one that is no part of the network.</param>
    /// <param name="bases">The same for the bases.</param>
    /// <param name="sensors">Each sensor's place, or null for one that sends nothing.</param>
    public MeshGraph(RadioLinks radio, Vec3?[] drones, Vec3?[] bases, Vec2?[] sensors)
        : this(drones.Length, bases.Length, sensors.Length)
    {
        Vec3?[] antennas = [.. drones, .. bases];
        var widestM = radio.Access.IsUniform
            ? antennas.OfType<Vec3>().Select(at => radio.FootprintM(at.Z) + DiscLink.ToleranceM).Append(1).Max()
            : radio.Access.MaxRangeM;
        var (backbone, access) = (
            new PointGrid(radio.Backbone.MaxRangeM, antennas.Length),
            new PointGrid(widestM, antennas.Length)
        );
        List<int> near = [];
        for (var node = 0; node < antennas.Length; node++)
        {
            if (antennas[node] is not { } at)
                continue;
            backbone.Near(at.XY, radio.Backbone.MaxRangeM, near);
            foreach (var drone in near.Where(drone => radio.Backbone.IsUp(at, antennas[drone]!.Value)))
                Add(node, drone);
            if (node < Drones)
                backbone.Add(node, at.XY);
            if (node < Drones || radio.BaseHearsSensors)
                access.Add(node, at.XY);
        }
        for (var s = 0; s < sensors.Length; s++)
        {
            if (sensors[s] is not { } at)
                continue;
            access.Near(at, widestM, near);
            foreach (var node in near.Where(node => radio.Hears(antennas[node]!.Value, at)))
                Add(NodeOf(s), node);
        }
    }

    private MeshGraph(int drones, int bases, int sensors) =>
        (Drones, Bases, Sensors, neighbours) = (drones, bases, sensors, new List<int>?[drones + bases + sensors]);

    public int Drones { get; }

    public int Bases { get; }

    public int Sensors { get; }

    public int Count => neighbours.Length;

    public IReadOnlyCollection<(int High, int Low)> Links => links;

    public static (int High, int Low) Link(int a, int b) => (Math.Max(a, b), Math.Min(a, b));

    public int NodeOf(int sensor) => Drones + Bases + sensor;

    public bool IsSensor(int node) => node >= Drones + Bases;

    public bool AreLinked(int a, int b) => links.Contains(Link(a, b));

    public IReadOnlyList<int> Neighbours(int node) => neighbours[node] ?? (IReadOnlyList<int>)[];

    /// <summary>The same nodes with other links.</summary>
    public MeshGraph With(IEnumerable<(int High, int Low)> others)
    {
        var graph = new MeshGraph(Drones, Bases, Sensors);
        foreach (var (high, low) in others)
            graph.Add(high, low);
        return graph;
    }

    private void Add(int high, int low)
    {
        links.Add((high, low));
        (neighbours[high] ??= []).Add(low);
        (neighbours[low] ??= []).Add(high);
    }
}
