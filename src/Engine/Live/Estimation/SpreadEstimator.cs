namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// The standard deviation of one kind of link's shadowing, from how much a link's loss changes between separate draws.
/// A regional loss cancels in that difference, and the median ignores the few draws that cross its edge.
/// </summary>
internal sealed class SpreadEstimator
{
    /// <summary>The least scatter that is assumed: radios report their signal in steps of about this size.</summary>
    private const double NoiseDb = 1;

    /// <summary>
    /// What is assumed at first, so that the first fades are not taken for interference: the least that flight logs
    /// show.
    /// </summary>
    private const double UsualDb = 4;

    /// <summary>The first guess counts as this many draws. A minute of one drone's flight outweighs it.</summary>
    private const int GuessDraws = 6;

    /// <summary>The draws that are kept. Their median is good to about a tenth.</summary>
    private const int MostDraws = 128;

    /// <summary>The median difference of two draws from a normal distribution, in its standard deviations.</summary>
    private const double MedianDifference = 0.954;

    private readonly Queue<double> changesDb;

    /// <param name="allowedDb">The shadowing that the fade margin is meant for.</param>
    public SpreadEstimator(double allowedDb)
    {
        SpreadDb = Math.Max(UsualDb, allowedDb);
        changesDb = new(Enumerable.Repeat(MedianDifference * SpreadDb, GuessDraws));
    }

    public double SpreadDb { get; private set; }

    /// <summary>Whether it rests on enough draws to be reported.</summary>
    public bool IsSettled => changesDb.Count >= MostDraws / 2;

    public void Add(double changeDb)
    {
        changesDb.Enqueue(Math.Abs(changeDb));
        if (changesDb.Count > MostDraws)
            changesDb.Dequeue();
        SpreadDb = Math.Max(NoiseDb, changesDb.Order().ElementAt(changesDb.Count / 2) / MedianDifference);
    }
}
