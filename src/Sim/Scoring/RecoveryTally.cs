namespace SwarmControl.Sim.Scoring;

/// <summary>How long after each loss of a drone it takes until as many sensors are connected as just before it.</summary>
internal sealed class RecoveryTally
{
    private readonly List<int> awaited = [];
    private (int Lost, int Connected)? last;
    private double waitedS;
    private int losses;

    /// <summary>A loss that is never made good counts until the scored time ends. Null when no drone was lost in that time.</summary>
    public double? MeanS => losses == 0 ? null : waitedS / losses;

    public void Add(int lost, int connected, double seconds)
    {
        if (last is var (lostBefore, connectedBefore) && lost > lostBefore)
        {
            awaited.Add(connectedBefore);
            losses++;
        }
        awaited.RemoveAll(level => connected >= level);
        waitedS += seconds * awaited.Count;
        last = (lost, connected);
    }
}
