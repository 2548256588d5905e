using System.Runtime.CompilerServices;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// A cheap connected set that covers one step's sensors (Caillouet, Giroire and Razafindralambo 2018, section 2.2):
/// keep the dearest of the shortest paths to the sensors, make its positions free, and repeat. The polish is not in the
/// paper. It takes out a few neighbouring positions at a time and reconnects the set in the same way.
/// </summary>
internal sealed class ShortestPathTree(RelayGraph graph, int step, double[] cost)
{
    private readonly int[][] needs = graph.Needs[step],
        links = graph.Links;
    private readonly double[] distance = new double[graph.Count],
        price = new double[graph.Count];
    private readonly int[] before = new int[graph.Count],
        stack = new int[graph.Count];
    private readonly bool[] isIn = new bool[graph.Count],
        isLinked = new bool[graph.Count],
        isGateway = Mark(graph.Count, graph.Gateways);
    private readonly PriorityQueue<int, double> open = new();
    private readonly SeededRandom random = new(step, "tree");

    /// <param name="polishes">How many times to take positions out and reconnect.</param>
    /// <param name="start">A set to complete and to go on from, if that is cheaper than a new one.</param>
    /// <param name="most">A larger set counts as dearer than any smaller.</param>
    public int[] Find(int polishes, int[]? start = null, int most = int.MaxValue, Budget? budget = null)
    {
        double Score(List<int> set) => Cost(set) + (1e9 * Math.Max(0, set.Count - most));

        if (needs.Length == 0)
            return [];
        var best = Complete([], 0);
        if (start is not null && Complete([.. start], 0) is var warm && Score(warm) < Score(best))
            best = warm;
        var current = best;
        for (var i = 0; i < polishes && budget?.IsSpent != true; i++)
        {
            var (centre, size) = (graph.Positions[current[random.Below(current.Count)]], 1 + random.Below(5));
            var kept = new List<int>(current);
            kept.Sort(
                (a, b) =>
                    (graph.Positions[b] - centre).LengthSquared.CompareTo((graph.Positions[a] - centre).LengthSquared)
            );
            kept.RemoveRange(Math.Max(0, kept.Count - size), Math.Min(size, kept.Count));
            var next = Complete(kept, 0.5);
            if (Score(next) <= Score(current) * (1 + (0.01 * (polishes - i) / polishes)))
                current = next;
            if (Score(next) < Score(best))
                best = next;
        }
        return [.. best];
    }

    private static bool[] Mark(int count, int[] set)
    {
        var marks = new bool[count];
        foreach (var p in set)
            marks[p] = true;
        return marks;
    }

    private double Cost(List<int> set)
    {
        var total = 0.0;
        foreach (var p in set)
            total += cost[p];
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Complete(List<int> set, double noise)
    {
        Array.Clear(isIn);
        foreach (var p in set)
            isIn[p] = true;
        for (var p = 0; p < price.Length; p++)
        {
            (price[p], distance[p]) = (
                isIn[p] ? 0 : Math.Max(1e-9, cost[p]) * (1 + (noise * random.Next())),
                double.MaxValue
            );
        }
        // A position that covers several of the sensors that lost their cover is worth that much more.
        foreach (var need in needs)
        {
            if (noise == 0 || Meets(need, isIn))
                continue;
            foreach (var p in need)
                price[p] *= 0.8;
        }
        foreach (var p in graph.Gateways)
            Offer(p, -1, 0);

        while (Spread() is >= 0 and var end)
        {
            for (var p = end; p >= 0; p = before[p])
            {
                if (!isIn[p])
                    set.Add(p);
                (isIn[p], price[p]) = (true, 0);
                if (distance[p] > 0)
                    open.Enqueue(p, distance[p] = 0);
            }
        }

        set.Sort((a, b) => cost[a].CompareTo(cost[b]));
        for (var i = set.Count - 1; i >= 0; i--)
        {
            isIn[set[i]] = false;
            if (Connects(set))
                set.RemoveAt(i);
            else
                isIn[set[i]] = true;
        }
        return set;
    }

    /// <summary>
    /// Runs Dijkstra's method on, and returns the end of the dearest path that a sensor still needs, or -1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Spread()
    {
        while (open.TryDequeue(out var p, out var reached))
        {
            if (reached > distance[p])
                continue;
            foreach (var q in links[p])
                Offer(q, p, reached);
        }
        var dearest = -1;
        foreach (var need in needs)
        {
            var nearest = need[0];
            foreach (var p in need)
                nearest = distance[p] < distance[nearest] ? p : nearest;
            if (distance[nearest] > (dearest < 0 ? 0 : distance[dearest]))
                dearest = nearest;
        }
        return dearest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(int p, int from, double reached)
    {
        if (reached + price[p] >= distance[p])
            return;
        (distance[p], before[p]) = (reached + price[p], from);
        open.Enqueue(p, distance[p]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Connects(List<int> set)
    {
        foreach (var need in needs)
        {
            if (!Meets(need, isIn))
                return false;
        }
        Array.Clear(isLinked);
        var top = 0;
        foreach (var p in set)
        {
            if (isIn[p] && isGateway[p])
                isLinked[stack[top++] = p] = true;
        }
        while (top > 0)
        {
            foreach (var q in links[stack[--top]])
            {
                if (isIn[q] && !isLinked[q])
                    isLinked[stack[top++] = q] = true;
            }
        }
        foreach (var need in needs)
        {
            if (!Meets(need, isLinked))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Meets(int[] need, bool[] marks)
    {
        foreach (var p in need)
        {
            if (marks[p])
                return true;
        }
        return false;
    }
}
