using System.Collections;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>
/// The radio network at one instant: which flying drones reach a base, and which sensors those cover.
/// </summary>
internal sealed class Network
{
    /// <summary>In <see cref="Uplink"/> and from <see cref="Server"/>: it talks to a base directly.</summary>
    public const int Base = -1;

    /// <summary>In <see cref="Uplink"/> and from <see cref="Server"/>: there is no way to a base.</summary>
    public const int None = -2;

    private readonly IReadOnlyList<Vec3?> drones;
    private readonly RadioLinks links;
    private readonly Vec3[] bases;
    private readonly double widestM;
    private readonly PointGrid linked;
    private readonly List<int> near = [];

    /// <summary>For each drone, the drones and bases that reach it.</summary>
    private readonly List<int>?[] neighbours;

    private BitArray?[]? dominators;

    /// <param name="drones">Each drone's place, or null for one that is not flying.</param>
    /// <param name="bases">The antennas of the bases that work.</param>
    public Network(RadioLinks links, IEnumerable<Vec3> bases, IReadOnlyList<Vec3?> drones)
    {
        (this.links, this.bases, this.drones, neighbours) = (links, [.. bases], drones, new List<int>?[drones.Count]);
        (Uplink, UplinkAt) = (new int[drones.Count], new Vec3[drones.Count]);
        Array.Fill(Uplink, None);
        var reachM = links.Backbone.MaxRangeM;
        var flying = new PointGrid(reachM, drones.Count);
        for (var i = 0; i < drones.Count; i++)
        {
            if (drones[i] is { } at)
                flying.Add(i, at.XY);
        }

        var frontier = new Queue<(int Node, Vec3 At)>(this.bases.Select(at => (Base, at)));
        while (frontier.TryDequeue(out var here))
        {
            flying.Near(here.At.XY, reachM, near);

            foreach (var i in near)
            {
                var at = drones[i]!.Value;
                if (i == here.Node || !links.Backbone.IsUp(here.At, at))
                    continue;
                (neighbours[i] ??= []).Add(here.Node);
                if (Uplink[i] != None)
                    continue;
                (Uplink[i], UplinkAt[i]) = here;
                widestM = Math.Max(
                    widestM,
                    links.Access.IsUniform ? links.FootprintM(at.Z) + DiscLink.ToleranceM : links.Access.MaxRangeM
                );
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

    /// <summary>What hears a sensor: <see cref="Base"/>, a linked drone, or <see cref="None"/>.</summary>
    public int Server(Vec2 sensor)
    {
        if (IsHeardByBase(sensor))
            return Base;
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
        if (IsHeardByBase(sensor))
            return [];
        dominators ??= Dominators();
        linked.Near(sensor, widestM, near);
        var common = Common(near.Where(i => Covers(i, sensor)).Select(i => dominators[i]));
        return common is null ? [] : Enumerable.Range(0, drones.Count).Where(i => common[i]);
    }

    private static BitArray? Common(IEnumerable<BitArray?> sets) =>
        sets.OfType<BitArray>().Aggregate((BitArray?)null, (all, set) => all?.And(set) ?? new BitArray(set));

    private bool Covers(int i, Vec2 sensor) => links.Hears(drones[i]!.Value, sensor);

    private bool IsHeardByBase(Vec2 sensor)
    {
        foreach (var antenna in bases)
        {
            if (links.BaseHears(antenna, sensor))
                return true;
        }
        return false;
    }

    /// <summary>
    /// For each linked drone, its dominators: the drones on every way from it to a base, itself among them.
    /// </summary>
    private BitArray?[] Dominators()
    {
        var (sets, none) = (new BitArray?[drones.Count], new BitArray(drones.Count));
        var isSettled = false;
        while (!isSettled)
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
