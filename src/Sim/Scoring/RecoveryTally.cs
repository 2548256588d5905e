namespace SwarmControl.Sim.Scoring;

/// <summary>
/// How long after each loss of a drone it takes until no more sensors are cut off than just before it.
/// </summary>
internal sealed class RecoveryTally
{
    private readonly List<int> unrecovered = [];
    private (int Lost, int CutOff)? last;
    private double waitedS;
    private int losses;

    /// <summary>
    /// The mean time to recover. An unrecovered failure counts until scoring ends. Null when no drone was lost in the
    /// scored time.
    /// </summary>
    public double? MeanS => losses == 0 ? null : waitedS / losses;

    public void Add(int lost, int cutOff, double seconds)
    {
        if (last is var (lostBefore, cutOffBefore) && lost > lostBefore)
        {
            unrecovered.Add(cutOffBefore);
            losses++;
        }
        unrecovered.RemoveAll(level => cutOff <= level);
        waitedS += seconds * unrecovered.Count;
        last = (lost, cutOff);
    }
}
