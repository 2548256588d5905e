using System.Collections;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>
/// The radio network at one instant: which flying drones reach a base, and which sensors those cover.
/// </summary>
internal sealed class Network
{
    /// <summary>In <see cref="Uplink"/>: the drone talks to a base directly.</summary>
    public const int Base = -1;

    /// <summary>In <see cref="Uplink"/> and from <see cref="Server"/>: there is no way to a base.</summary>
    public const int None = -2;

    private const double ToleranceM = 1e-6,
        AnywhereM = 1e6;

    private readonly IReadOnlyList<Vec3?> drones;
    private readonly Radio radio;
    private readonly Terrain ground;
    private readonly double[] footprintM;
    private readonly double widestM;
    private readonly PointGrid linked;
    private readonly List<int> near = [];

    /// <summary>For each drone, the drones and bases that reach it.</summary>
    private readonly List<int>?[] neighbours;

    private BitArray?[]? dominators;

    /// <param name="drones">Each drone's place, or null for one that is not flying.</param>
    /// <param name="rangeShare">What is left of the range at a place. A link has the lesser of its ends'.</param>
    public Network(
        Radio radio,
        IEnumerable<Vec3> bases,
        IReadOnlyList<Vec3?> drones,
        Func<Vec2, double>? rangeShare = null,
        Terrain? terrain = null
    )
    {
        (this.drones, neighbours) = (drones, new List<int>?[drones.Count]);
        (this.radio, ground) = (radio, terrain ?? Terrain.Flat);
        var shares = drones
            .Select(at => at is { } place && rangeShare is not null ? rangeShare(place.XY) : 1)
            .ToArray();
        (Uplink, UplinkAt) = (new int[drones.Count], new Vec3[drones.Count]);
        Array.Fill(Uplink, None);
        var reachM = radio.LinkRangeM + ToleranceM;
        var flying = new PointGrid(reachM, drones.Count);
        for (var i = 0; i < drones.Count; i++)
        {
            if (drones[i] is { } at)
                flying.Add(i, at.XY);
        }

        footprintM = new double[drones.Count];
        var frontier = new Queue<(int Node, Vec3 At)>(bases.Select(at => (Base, at)));
        while (frontier.TryDequeue(out var here))
        {
            flying.Near(here.At.XY, reachM, near);
            var share = here.Node == Base ? rangeShare?.Invoke(here.At.XY) ?? 1 : shares[here.Node];
            foreach (var i in near)
            {
                var at = drones[i]!.Value;
                if (
                    i == here.Node
                    || at.DistanceTo(here.At) > reachM * Math.Min(share, shares[i])
                    || !ground.HasLineOfSight(here.At, at)
                )
                    continue;
                (neighbours[i] ??= []).Add(here.Node);
                if (Uplink[i] != None)
                    continue;
                (Uplink[i], UplinkAt[i]) = here;
                footprintM[i] = ground.IsFlat ? radio.FootprintM(at.Z) + ToleranceM : AnywhereM;
                widestM = Math.Max(widestM, footprintM[i]);
                frontier.Enqueue((i, at));
            }
        }

        linked = new PointGrid(Math.Max(1, widestM), drones.Count);
        for (var i = 0; i < drones.Count; i++)
        {
            if (Uplink[i] != None)
                linked.Add(i, drones[i]!.Value.XY);
        }
    }

    /// <summary>
    /// For each drone, the next drone on a way to a base with fewest hops, or <see cref="Base"/> or <see cref="None"/>.
    /// </summary>
    public int[] Uplink { get; }

    /// <summary>For each linked drone, where that drone or base is.</summary>
    public Vec3[] UplinkAt { get; }

    /// <summary>A linked drone that covers a sensor, or <see cref="None"/>.</summary>
    public int Server(Vec2 sensor)
    {
        linked.Near(sensor, widestM, near);
        foreach (var i in near)
        {
            if (Covers(i, sensor))
                return i;
        }
        return None;
    }

    /// <summary>
    /// The drones whose loss alone would cut a sensor off. A connected sensor with none has two routes with no drone in
    /// common.
    /// </summary>
    public IEnumerable<int> SinglePoints(Vec2 sensor)
    {
        dominators ??= Dominators();
        linked.Near(sensor, widestM, near);
        var common = Common(near.Where(i => Covers(i, sensor)).Select(i => dominators[i]));
        return common is null ? [] : Enumerable.Range(0, drones.Count).Where(i => common[i]);
    }

    private static BitArray? Common(IEnumerable<BitArray?> sets) =>
        sets.OfType<BitArray>().Aggregate((BitArray?)null, (all, set) => all?.And(set) ?? new BitArray(set));

    private bool Covers(int i, Vec2 sensor) =>
        ground.IsFlat
            ? drones[i]!.Value.XY.DistanceTo(sensor) <= footprintM[i]
            : radio.Covers(drones[i]!.Value, sensor, ground, ToleranceM);

    /// <summary>
    /// For each linked drone, its dominators: the drones on every way from it to a base, itself among them.
    /// </summary>
    private BitArray?[] Dominators()
    {
        var (sets, none) = (new BitArray?[drones.Count], new BitArray(drones.Count));
        for (var isSettled = false; !isSettled; )
        {
            isSettled = true;
            for (var i = 0; i < sets.Length; i++)
            {
                if (Common(neighbours[i]?.Select(other => other == Base ? none : sets[other]) ?? []) is not { } set)
                    continue;
                set[i] = true;
                isSettled &= sets[i]?.Xor(set).HasAnySet() == false;
                sets[i] = set;
            }
        }
        return sets;
    }
}
