using System.Diagnostics;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// What a solver may spend, and where it says how it is doing. When it is spent, a solver returns the best that it has.
/// </summary>
internal sealed class Budget(double seconds, Action<string>? progress = null, CancellationToken stop = default)
{
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private int solves;

    /// <summary>
    /// A limit on calls to a solver and on the nodes of each. Unlike seconds, it gives the same answer on any machine.
    /// </summary>
    public (int Solves, int Nodes)? Work { get; init; }

    public CancellationToken Stop => stop;

    public double ElapsedS => watch.Elapsed.TotalSeconds;

    public double LeftS => Math.Max(0, seconds - ElapsedS);

    public bool IsSpent => LeftS == 0 || stop.IsCancellationRequested || solves >= Work?.Solves;

    /// <summary>A part of the time that is left, or of the solves.</summary>
    public Budget Share(double share) =>
        new(LeftS * share, progress, stop) { Work = Work is var (most, nodes) ? ((int)(most * share), nodes) : null };

    public void CountSolve() => solves++;

    public void Report(string text) => progress?.Invoke(text);
}
