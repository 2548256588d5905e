using System.Collections;
using System.Runtime.CompilerServices;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>Simulated annealing on "move one drone, and stay connected", from several random starts.</summary>
internal sealed class Annealing
{
    private const int Starts = 48,
        MovesPerDrone = 25_000;

    private readonly PlacementProblem problem;
    private readonly BitArray[] links;
    private readonly SeededRandom random;
    private readonly int[] posts,
        counts,
        reached;
    private readonly int root;
    private double score;

    private Annealing(PlacementProblem problem, BitArray[] links, int[] start, SeededRandom random)
    {
        (this.problem, this.links, this.random, posts) = (problem, links, random, start);
        (counts, reached, root) = (new int[problem.Groups.Length], new int[start.Length], problem.Posts.Length);
        foreach (var j in start)
            Enter(j);
    }

    /// <summary>The number of moves is fixed, so a seed gives one answer on any machine unless the budget ends first.</summary>
    /// <param name="effort">The share of the usual number of starts to make.</param>
    public static int[] Search(PlacementProblem problem, int drones, long seed, Budget budget, double effort = 1)
    {
        BitArray[] links =
        [
            .. problem
                .Links.Append(problem.Gateways ?? [])
                .Select(near =>
                {
                    var bits = new BitArray(problem.Posts.Length);
                    foreach (var j in near)
                        bits[j] = true;
                    return bits;
                }),
        ];
        var (greedy, results, done) = (new GreedyMethod(problem, drones, budget), new int[(int)Math.Ceiling(effort * Starts)][], 0);
        Parallel.For(
            0,
            results.Length,
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
            i =>
            {
                if (i > 0 && budget.IsSpent)
                    return;
                var random = new SeededRandom(seed, $"annealing {i}");
                results[i] = new Annealing(problem, links, greedy.Grow(greedy.NewlyCovered, i == 0 ? null : random), random).Cool(budget);
                budget.Report($"start {Interlocked.Increment(ref done)} of {results.Length}");
            }
        );
        return results.OfType<int[]>().MaxBy(problem.Score)!;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Cool(Budget budget)
    {
        var (best, most, moves) = ((int[])posts.Clone(), score, MovesPerDrone * posts.Length);
        // Chance alone makes one footprint's count differ from the next by about its square root.
        var (mean, perSensor) = (
            problem.Covers.Average(cover => cover.Sum(g => problem.Groups[g].Weight)),
            problem.Groups.Sum(g => g.Weight) / problem.Groups.Sum(g => g.Sensors.Length)
        );
        var (heat, cooling) = (0.7 * Math.Sqrt(Math.Max(mean, perSensor) * perSensor), Math.Pow(0.15, 1.0 / moves));
        for (var move = 0; move < moves && (move % 4096 != 0 || !budget.IsSpent); move++, heat *= cooling)
        {
            var (i, before) = (random.Below(posts.Length), score);
            var (from, to) = (posts[i], Propose(i));
            posts[i] = to;
            if (to < 0 || !IsSound(i))
            {
                posts[i] = from;
                continue;
            }
            Leave(from);
            if (score + Gain(to) < before + (heat * Math.Log(random.Next())))
                posts[i] = from;
            Enter(posts[i]);
            if (score > most + 1e-9)
                (best, most) = ((int[])posts.Clone(), score);
        }
        return best;
    }

    /// <summary>A post in reach of another drone or the base, or else the nearer of two in reach of this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Propose(int drone)
    {
        if (random.Below(2) == 0 && problem.Links[posts[drone]] is { Length: > 0 } own)
        {
            var (a, b, at) = (own[random.Below(own.Length)], own[random.Below(own.Length)], problem.Posts[posts[drone]].At);
            return (problem.Posts[a].At - at).LengthSquared < (problem.Posts[b].At - at).LengthSquared ? a : b;
        }
        var other = random.Below(posts.Length);
        if (other == drone && problem.Gateways is null)
            return random.Below(root);
        var near = other == drone ? problem.Gateways! : problem.Links[posts[other]];
        return near.Length == 0 ? -1 : near[random.Below(near.Length)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsSound(int moved)
    {
        for (var i = 0; i < posts.Length; i++)
        {
            if (i != moved && problem.Posts[posts[i]].Position == problem.Posts[posts[moved]].Position)
                return false;
        }
        // The first "found" of the copy are joined to the root, and the rest wait.
        posts.CopyTo(reached, 0);
        var found = problem.Gateways is null ? 1 : 0;
        for (var next = found - 1; next < found && found < posts.Length; next++)
        {
            var near = links[next < 0 ? root : reached[next]];
            for (var i = found; i < posts.Length; i++)
            {
                if (!near[reached[i]])
                    continue;
                (reached[i], reached[found]) = (reached[found], reached[i]);
                found++;
            }
        }
        return found == posts.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gain(int post)
    {
        var (gain, worth, needed) = (0.0, problem.Worth, problem.CoverBy - 1);
        foreach (var g in problem.Covers[post])
            gain += counts[g] == needed ? worth[g] : 0;
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int post)
    {
        score += Gain(post);
        foreach (var g in problem.Covers[post])
            counts[g]++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Leave(int post)
    {
        foreach (var g in problem.Covers[post])
            counts[g]--;
        score -= Gain(post);
    }
}
