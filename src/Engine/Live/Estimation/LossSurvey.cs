using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// The mean loss of the links that had an end in each cell of a grid, and whether chance explains it.
/// </summary>
internal sealed class LossSurvey
{
    /// <summary>With less shadowing than this, one reading says what a place loses.</summary>
    public const double QuietDb = 2;

    /// <summary>About half the spacing of candidate stations.</summary>
    private const double CellM = 60;

    /// <summary>A cell's weight falls to 1/e in this time, and it is forgotten after twice as long.</summary>
    private const double MemoryS = 900;

    /// <summary>
    /// Losses that no radio has confirmed for this long are forgotten, so that drones try that ground again.
    /// </summary>
    private const double UnconfirmedS = 150;

    /// <summary>The weight of the other kind of link, which decides only where this kind has not been.</summary>
    private const double OtherKindWeight = 0.3;

    /// <summary>The kinds share their losses until they disagree in this many more cells than they agree in.</summary>
    private const int MostDisagreements = 2;

    /// <summary>
    /// A loss counts when it passes this by some standard errors. Less is within any budget's accuracy.
    /// </summary>
    private const double LeastDb = 2,
        StandardErrors = 3;

    /// <summary>Cells within this distance are pooled for that test, for each decibel of shadowing.</summary>
    private const double PoolMPerDb = 70;

    /// <summary>How many times over the cells of one pool count each draw, at most.</summary>
    private const double CountsPerDraw = 3;

    /// <summary>The most draws in a cell's mean, so that it follows a change.</summary>
    private const double MostDraws = 20;

    /// <summary>Without shadowing each reading moves a cell's mean this share of the way to itself.</summary>
    private const double QuietGain = 0.2;

    /// <summary>Without shadowing, a reading this far from the mean is from across an edge, and replaces it.</summary>
    private const double EdgeDb = 6;

    private readonly Dictionary<Key, Cell> cells = [];

    /// <summary>Where a loss had been measured at the last survey.</summary>
    private List<Vec2> knownLossy = [];

    /// <param name="at">One end of the sample.</param>
    /// <param name="draws">How much of a new draw of the shadowing it is, up to 1.</param>
    public void Add(in LinkSample sample, Vec2 at, double draws, PerLink spreadDb)
    {
        // Far from any measured loss, a silent radio has more likely failed, and its relief should not be held up.
        if (sample.HasSilentEnd && !IsNearKnownLoss(at))
            return;
        var key = new Key(sample.IsAccess, (int)Math.Floor(at.X / CellM), (int)Math.Floor(at.Y / CellM));
        var fresh = new Cell(at, sample.LossDb, 1, sample.TimeS, sample.IsMissing);
        var isQuiet = spreadDb.Of(sample.IsAccess) < QuietDb;
        if (
            !cells.TryGetValue(key, out var cell)
            || (isQuiet && !sample.IsMissing && (cell.IsGuess || Math.Abs(sample.LossDb - cell.LossDb) > EdgeDb))
        )
        {
            cells[key] = fresh;
        }
        else if (isQuiet && sample.IsMissing)
        {
            // A missing link gives only a least loss, which any measured link of the moment knows better.
            if (sample.LossDb > cell.LossDb && (cell.IsGuess || sample.TimeS - cell.TimeS > 1))
                cells[key] = fresh;
        }
        else
        {
            var count = Math.Min(MostDraws, cell.Draws + draws);
            var meanDb =
                cell.LossDb + (Math.Max(draws / count, isQuiet ? QuietGain : 0) * (sample.LossDb - cell.LossDb));
            cells[key] = new Cell(at, meanDb, count, sample.TimeS, cell.IsGuess && sample.IsMissing);
        }
    }

    /// <summary>
    /// After interference began or ended near a place, forgets the cells that still show the old state. Quiet ones go
    /// everywhere, since a new loss may be of any size.
    /// </summary>
    /// <param name="wasLess">Whether those have less loss than <paramref name="betweenDb"/>, or more.</param>
    public void Outdate(Vec2 at, double betweenDb, bool wasLess, double timeS)
    {
        foreach (var (key, cell) in cells)
        {
            if (
                cell.TimeS < timeS
                && (cell.LossDb < betweenDb) == wasLess
                && (wasLess || cell.At.DistanceTo(at) < RegionalLoss.ReachM)
            )
            {
                cells.Remove(key);
            }
        }
    }

    /// <summary>For each kind of link, every cell with its loss. There are none if no cell has any.</summary>
    public (SurveyPoint[] Backbone, SurveyPoint[] Access) Points(double timeS, PerLink spreadDb)
    {
        var lossy = Lossy(timeS, spreadDb);
        if (lossy.Values.All(each => timeS - each.Cell.TimeS > UnconfirmedS))
        {
            foreach (var key in lossy.Keys)
                cells.Remove(key);
            lossy.Clear();
        }

        // A loss where none was known may have only just begun, so places that were quiet before it say nothing.
        foreach (var (key, (cell, _)) in lossy)
        {
            if (spreadDb.Of(key.IsAccess) < QuietDb && !IsNearKnownLoss(cell.At))
                Outdate(cell.At, LeastDb + 1, wasLess: true, cell.TimeS);
        }
        knownLossy = [.. lossy.Values.Where(each => !each.Cell.IsGuess).Select(each => each.Cell.At)];
        if (lossy.Count == 0)
            return ([], []);

        // Interference troubles both kinds of link at one place. A wrong budget troubles only its own.
        var disagreements = lossy
            .Keys.Select(key => key with { IsAccess = !key.IsAccess })
            .Where(cells.ContainsKey)
            .Sum(other => lossy.ContainsKey(other) ? -1 : 1);
        var isShared = disagreements <= MostDisagreements && lossy.Keys.Any(key => !key.IsAccess);
        SurveyPoint[] For(bool isAccess) =>
            [
                .. cells
                    .Where(entry => isShared || entry.Key.IsAccess == isAccess)
                    .Select(entry => new SurveyPoint(
                        entry.Value.At,
                        lossy.GetValueOrDefault(entry.Key).LossDb,
                        Math.Exp((entry.Value.TimeS - timeS) / MemoryS)
                            * (entry.Key.IsAccess == isAccess ? 1 : OtherKindWeight),
                        entry.Value.IsGuess
                    )),
            ];
        return (For(false), For(true));
    }

    private bool IsNearKnownLoss(Vec2 at) => knownLossy.Exists(other => other.DistanceTo(at) < RegionalLoss.ReachM);

    /// <summary>Forgets old cells, and gives those of the rest whose loss counts.</summary>
    private Dictionary<Key, (Cell Cell, double LossDb)> Lossy(double timeS, PerLink spreadDb)
    {
        Dictionary<Key, (Cell, double)> lossy = [];
        Cell[]?[] byKind = [null, null];
        foreach (var (key, cell) in cells)
        {
            if (timeS - cell.TimeS > 2 * MemoryS)
            {
                cells.Remove(key);
            }
            else if (cell.LossDb > LeastDb)
            {
                var alike = byKind[key.IsAccess ? 1 : 0] ??= [
                    .. cells.Where(other => other.Key.IsAccess == key.IsAccess).Select(other => other.Value),
                ];
                if (CountedDb(cell, alike, spreadDb.Of(key.IsAccess)) is > 0 and var lossDb)
                    lossy[key] = (cell, lossDb);
            }
        }
        return lossy;
    }

    /// <summary>A cell's loss, alone or pooled with those round it, or zero if chance explains it.</summary>
    private static double CountedDb(Cell cell, Cell[] alike, double spreadDb)
    {
        bool Counts(double meanDb, double draws) => meanDb > LeastDb + (StandardErrors * spreadDb / Math.Sqrt(draws));
        if (spreadDb < QuietDb && (cell.IsGuess || Counts(cell.LossDb, cell.Draws)))
            return cell.LossDb;
        double count = 0,
            sumDb = 0,
            radiusM = PoolMPerDb * spreadDb;
        foreach (ref readonly var other in alike.AsSpan())
        {
            if ((other.At - cell.At).LengthSquared <= radiusM * radiusM)
                (count, sumDb) = (count + other.Draws, sumDb + (other.Draws * other.LossDb));
        }

        // A draw is counted in the cells of both its ends, and again in each cell that it is first seen in.
        return Counts(sumDb / count, Math.Max(1, count / CountsPerDraw)) ? sumDb / count : 0;
    }

    private readonly record struct Key(bool IsAccess, int Column, int Row);

    /// <param name="At">Where a radio last was in it.</param>
    /// <param name="IsGuess">Whether all its links were missing.</param>
    private readonly record struct Cell(Vec2 At, double LossDb, double Draws, double TimeS, bool IsGuess);
}
