namespace SwarmControl.Sim.Scoring;

/// <summary>
/// How long after each loss of a drone it takes until no more sensors are cut off than just before it.
/// </summary>
internal sealed class RecoveryTally
{
    private readonly List<int> awaited = [];
    private (int Lost, int CutOff)? last;
    private double waitedS;
    private int losses;

    /// <summary>
    /// A loss that is never made good counts until the scored time ends. Null when no drone was lost in that time.
    /// </summary>
    public double? MeanS => losses == 0 ? null : waitedS / losses;

    public void Add(int lost, int cutOff, double seconds)
    {
        if (last is var (lostBefore, cutOffBefore) && lost > lostBefore)
        {
            awaited.Add(cutOffBefore);
            losses++;
        }
        awaited.RemoveAll(level => cutOff <= level);
        waitedS += seconds * awaited.Count;
        last = (lost, cutOff);
    }
}
