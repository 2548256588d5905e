using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The candidates that may link to one antenna. Their margins cost a profile each, so they are worked out once, and
/// each correction from measured links only compares them.
/// </summary>
/// <param name="possible">Those that link with the least margin that is ever asked for.</param>
/// <param name="marginDb">The margin of one of them by the planner's model.</param>
internal sealed class LinkRow(Vec3 end, BitSet possible, Func<int, double> marginDb)
{
    private (int Node, float MarginDb)[]? margins;

    public Vec3 End => end;

    public BitSet Possible => possible;

    /// <summary>The possible candidates in rising order, each with its margin.</summary>
    public ReadOnlySpan<(int Node, float MarginDb)> Margins =>
        margins ??= [.. possible.Items().Select(node => (node, (float)marginDb(node)))];

    /// <summary>Null for a candidate that is not possible.</summary>
    public double? MarginOf(int node) => possible.Contains(node) ? Margins[possible.CountBelow(node)].MarginDb : null;

    /// <summary>
    /// The last answers that no single measured link had a part in, with and without the whole fade margin.
    /// </summary>
    public (int Version, BitSet? Nodes)[] Cached { get; } = new (int, BitSet?)[2];
}
