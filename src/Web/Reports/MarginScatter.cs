using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>All of a run's readings of one radio, counted in squares of measured against expected margin.</summary>
internal sealed class MarginScatter
{
    /// <summary>Margins beyond these are counted at the edge, so that a wild reading cannot stretch the plot.</summary>
    private const int LowestDb = -40,
        HighestDb = 119;

    private double squaresDb2;

    /// <summary>By the whole decibels below each margin.</summary>
    public Dictionary<(int ExpectedDb, int MeasuredDb), int> Squares { get; } = [];

    /// <summary>The links that were missing, by their expected margin.</summary>
    public Dictionary<int, int> Missing { get; } = [];

    public long Count { get; private set; }

    /// <summary>Of measured less expected.</summary>
    public double MeanDb { get; private set; }

    public double? DeviationDb => Count > 1 ? Math.Sqrt(squaresDb2 / (Count - 1)) : null;

    public void Add(ComparedLink link)
    {
        static int Whole(double marginDb) => (int)Math.Clamp(Math.Floor(marginDb), LowestDb, HighestDb);
        var column = Whole(link.ExpectedDb);
        if (link.MeasuredDb is not { } measuredDb)
        {
            Missing[column] = Missing.GetValueOrDefault(column) + 1;
            return;
        }
        var square = (column, Whole(measuredDb));
        Squares[square] = Squares.GetValueOrDefault(square) + 1;
        // Welford's running mean and variance.
        var stepDb = -link.ShortfallDb - MeanDb;
        MeanDb += stepDb / ++Count;
        squaresDb2 += stepDb * (-link.ShortfallDb - MeanDb);
    }
}
