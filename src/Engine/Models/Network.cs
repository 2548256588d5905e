using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Models;

/// <summary>The radio network at one instant: which flying drones reach a base, and which sensors those cover.</summary>
internal sealed class Network
{
    /// <summary>In <see cref="Uplink"/>: the drone talks to a base directly.</summary>
    public const int Base = -1;

    /// <summary>In <see cref="Uplink"/> and from <see cref="Server"/>: there is no way to a base.</summary>
    public const int None = -2;

    private const double ToleranceM = 1e-6;

    private readonly IReadOnlyList<Vec3?> drones;
    private readonly double[] footprintM;
    private readonly double widestM;
    private readonly PointGrid linked;
    private readonly List<int> near = [];

    /// <param name="drones">Each drone's place, or null for one that is not flying.</param>
    public Network(Radio radio, IReadOnlyList<Vec3> bases, IReadOnlyList<Vec3?> drones)
    {
        this.drones = drones;
        Uplink = new int[drones.Count];
        Array.Fill(Uplink, None);
        var reachM = radio.LinkRangeM + ToleranceM;
        var flying = new PointGrid(reachM, drones.Count);
        for (var i = 0; i < drones.Count; i++)
        {
            if (drones[i] is { } at) flying.Add(i, at.XY);
        }

        footprintM = new double[drones.Count];
        var frontier = new Queue<(int Node, Vec3 At)>(bases.Select(at => (Base, at)));
        while (frontier.TryDequeue(out var here))
        {
            flying.Near(here.At.XY, reachM, near);
            foreach (var i in near)
            {
                var at = drones[i]!.Value;
                if (Uplink[i] != None || at.DistanceTo(here.At) > reachM) continue;
                Uplink[i] = here.Node;
                footprintM[i] = radio.FootprintM(at.Z) + ToleranceM;
                widestM = Math.Max(widestM, footprintM[i]);
                frontier.Enqueue((i, at));
            }
        }

        linked = new PointGrid(Math.Max(1, widestM), drones.Count);
        for (var i = 0; i < drones.Count; i++)
        {
            if (Uplink[i] != None) linked.Add(i, drones[i]!.Value.XY);
        }
    }

    /// <summary>For each drone, the next drone on a way to a base with fewest hops, or <see cref="Base"/> or <see cref="None"/>.</summary>
    public int[] Uplink { get; }

    /// <summary>A linked drone that covers a sensor, or <see cref="None"/>.</summary>
    public int Server(Vec2 sensor)
    {
        linked.Near(sensor, widestM, near);
        foreach (var i in near)
        {
            if (drones[i]!.Value.XY.DistanceTo(sensor) <= footprintM[i]) return i;
        }
        return None;
    }
}
