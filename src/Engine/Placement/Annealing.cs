using System.Numerics;
using System.Runtime.CompilerServices;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>Simulated annealing on "move one drone, and stay connected", from several random starts.</summary>
internal sealed class Annealing
{
    private const int Starts = 48,
        LiftsPerDrone = 3000,
        MovesPerLift = 8;

    private readonly PlacementProblem problem;
    private readonly BitTables tables;
    private readonly SeededRandom random;
    private readonly int[] stations,
        reached;
    private readonly ulong[] once,
        twice;

    private Annealing(PlacementProblem problem, BitTables tables, int[] start, SeededRandom random)
    {
        (this.problem, this.tables, this.random, stations) = (problem, tables, random, start);
        (reached, once, twice) = (new int[start.Length], new ulong[tables.Words], new ulong[tables.Words]);
    }

    /// <summary>
    /// The number of moves is fixed, so a seed gives one answer on any machine unless the budget ends first.
    /// </summary>
    /// <param name="effort">The share of the usual number of starts to make.</param>
    public static int[] Search(PlacementProblem problem, int drones, long seed, Budget budget, double effort = 1)
    {
        var (tables, greedy) = (new BitTables(problem), new GreedyMethod(problem, drones, budget));
        var (results, done, first) = (
            new int[(int)Math.Ceiling(effort * Starts)][],
            0,
            greedy.Grow(greedy.NewlyCovered)
        );
        Parallel.For(0, results.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            if (i > 0 && budget.IsSpent)
                return;
            var random = new SeededRandom(seed, $"annealing {i}");
            results[i] = new Annealing(
                problem,
                tables,
                i == 0 ? first : Scattered(problem, drones, random) ?? [.. first],
                random
            ).Cool(budget);
            budget.Report($"start {Interlocked.Increment(ref done)} of {results.Length}");
        });
        return results.OfType<int[]>().MaxBy(problem.Score)!;
    }

    /// <summary>A connected fleet, grown at random. Null when it finds no room for them all.</summary>
    private static int[]? Scattered(PlacementProblem problem, int drones, SeededRandom random)
    {
        List<int> stations =
        [
            problem.Gateways is { } gateways
                ? gateways[random.Below(gateways.Length)]
                : random.Below(problem.Stations.Length),
        ];
        for (var tries = 0; stations.Count < drones && tries < 100 * drones; tries++)
        {
            var near =
                random.Below(stations.Count + 1) is var other && other < stations.Count
                    ? problem.Links[stations[other]]
                    : problem.Gateways ?? [];
            if (
                near.Length > 0
                && near[random.Below(near.Length)] is var station
                && !stations.Exists(taken => problem.Stations[taken].Position == problem.Stations[station].Position)
            )
            {
                stations.Add(station);
            }
        }
        return stations.Count == drones ? [.. stations] : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Cool(Budget budget)
    {
        var (best, score, lifts) = ((int[])stations.Clone(), problem.Score(stations), LiftsPerDrone * stations.Length);
        var (most, heat, cooling) = (score, tables.StartTemperature, Math.Pow(0.15, 1.0 / lifts));
        for (var lift = 0; lift < lifts && (lift % 512 != 0 || !budget.IsSpent); lift++, heat *= cooling)
        {
            var i = random.Below(stations.Length);
            CoverWithout(i);
            var held = Gain(stations[i]);
            for (var move = 0; move < MovesPerLift; move++)
            {
                var (from, to) = (stations[i], Propose(i));
                var gain = to < 0 ? double.NegativeInfinity : Gain(to);
                // Most moves lose far too much, and only the rest are worth a logarithm and a search for links.
                if (gain < held && (gain < held - (8 * heat) || gain < held + (heat * Math.Log(random.Next()))))
                    continue;
                stations[i] = to;
                if (StaysConnected(i))
                    (score, held) = (score + gain - held, gain);
                else
                    stations[i] = from;
                if (score > most + 1e-9)
                    (best, most) = ((int[])stations.Clone(), score);
            }
        }
        return best;
    }

    /// <summary>Leaves in <see cref="once"/> the sensors that one more drone would cover, with this one away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CoverWithout(int drone)
    {
        Array.Clear(once);
        Array.Clear(twice);
        for (var i = 0; i < stations.Length; i++)
        {
            if (i != drone)
                Kernels.Cover(tables.Footprints[stations[i]], once, twice);
        }
        for (var word = 0; word < once.Length; word++)
            once[word] = problem.CoverBy == 1 ? ~once[word] : once[word] & ~twice[word];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gain(int station)
    {
        var (footprint, wanted, count, gain) = (tables.Footprints[station], once, 0, 0.0);
        if (tables.IsEven)
        {
            for (var word = 0; word < footprint.Length; word++)
                count += BitOperations.PopCount(footprint[word] & wanted[word]);
            return count * tables.Worth[0];
        }
        for (var word = 0; word < footprint.Length; word++)
        {
            for (var fresh = footprint[word] & wanted[word]; fresh != 0; fresh &= fresh - 1)
                gain += tables.Worth[(64 * word) + BitOperations.TrailingZeroCount(fresh)];
        }
        return gain;
    }

    /// <summary>
    /// A station in reach of another drone or the base, or else the nearer of two in reach of this one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Propose(int drone)
    {
        if (random.Below(2) == 0 && problem.Links[stations[drone]] is { Length: > 0 } own)
        {
            var (a, b, at) = (
                own[random.Below(own.Length)],
                own[random.Below(own.Length)],
                tables.Places[stations[drone]]
            );
            return (tables.Places[a] - at).LengthSquared < (tables.Places[b] - at).LengthSquared ? a : b;
        }
        var other = random.Below(stations.Length);
        if (other == drone && problem.Gateways is null)
            return random.Below(problem.Stations.Length);
        var near = other == drone ? problem.Gateways! : problem.Links[stations[other]];
        return near.Length == 0 ? -1 : near[random.Below(near.Length)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool StaysConnected(int moved)
    {
        var (positions, taken) = (tables.Positions, tables.Positions[stations[moved]]);
        for (var i = 0; i < stations.Length; i++)
        {
            if (positions[stations[i]] == taken && i != moved)
                return false;
        }

        // The first "found" of the copy are joined to the root, and the rest wait.
        stations.CopyTo(reached, 0);
        var found = problem.Gateways is null ? 1 : 0;
        for (var next = found - 1; next < found && found < stations.Length; next++)
        {
            var near = next < 0 ? tables.Links[^1] : tables.Links[reached[next]];
            for (var i = found; i < stations.Length; i++)
            {
                if (!near[reached[i]])
                    continue;
                (reached[i], reached[found]) = (reached[found], reached[i]);
                found++;
            }
        }
        return found == stations.Length;
    }
}
