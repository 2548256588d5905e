using System.Collections.Concurrent;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.State;

/// <summary>A place where a radio has been, and what its links lost there.</summary>
/// <param name="LossDb">Zero where they lost no more than chance explains.</param>
/// <param name="IsGuess">
/// Whether its links were missing, so that the loss is only known to be about this or more.
/// </param>
internal readonly record struct SurveyPoint(Vec2 At, double LossDb, double Weight, bool IsGuess = false);

/// <summary>
/// The loss that one kind of link has over a region, as under interference or with a wrong budget. Such a region has an
/// edge, so a place is either in it or not, by a vote of the nearest places that radios have been. A link loses as much
/// as its worse end. Immutable.
/// </summary>
internal sealed class RegionalLoss
{
    /// <summary>Ground is taken to be quiet beyond about this distance from every lossy place.</summary>
    public const double ReachM = 2000;

    /// <summary>Losses are given on a grid of this size, which tells neighbouring candidate stations apart.</summary>
    private const double CellM = 40;

    /// <summary>A vote falls with the fourth power of distance beyond this, so the nearest few decide.</summary>
    private const double CoreM = 50;

    /// <summary>
    /// The share of the vote that makes a place lossy. A link that is too short costs less than one that fails.
    /// </summary>
    private const double LossyShare = 0.3;

    /// <summary>Between lossy places, ground is lossy unless it was found quiet within about this distance.</summary>
    private const double BetweenM = 200;

    /// <summary>
    /// The size of a loss is a mean over about this distance, so that the noise of one place does not show.
    /// </summary>
    private const double SmoothingM = 400;

    /// <summary>What a guess counts for in that mean, beside a measurement.</summary>
    private const double GuessWeight = 0.001;

    /// <summary>
    /// A map stands until a later survey differs from it by more than this, so that stations do not wander.
    /// </summary>
    private const double SameDb = 1.5;

    private readonly SurveyPoint[] lossy,
        quiet,
        quietBetween;
    private readonly LossyHull? hull;
    private readonly ConcurrentDictionary<(Vec2 Cell, bool IsBetween), double> known = new();

    private RegionalLoss(SurveyPoint[] points)
    {
        (lossy, quiet) = (
            Array.FindAll(points, point => point.LossDb > 0),
            Array.FindAll(points, point => point.LossDb == 0)
        );
        hull =
            lossy.Length == 0 ? null : new LossyHull(lossy.Select(point => point.At), quiet.Select(point => point.At));
        quietBetween = Array.FindAll(quiet, point => hull!.Surrounds(point.At));
    }

    public static RegionalLoss None { get; } = new([]);

    /// <summary>The middle of the places where a loss was measured, and its mean. Null if there are none.</summary>
    public (Vec2 At, double LossDb)? Measured =>
        Array.FindAll(lossy, point => !point.IsGuess) is [_, ..] points
            ? (
                points.Aggregate(default(Vec2), (sum, point) => sum + point.At) / points.Length,
                points.Average(point => point.LossDb)
            )
            : null;

    /// <summary>The map for a later survey. It is this one if they agree wherever either has a point.</summary>
    public RegionalLoss After(SurveyPoint[] survey)
    {
        if (!Array.Exists(survey, point => point.LossDb > 0))
            return None;
        var next = new RegionalLoss(survey);
        bool Agrees(SurveyPoint point) => Math.Abs(At(point.At) - next.At(point.At)) <= SameDb;
        var isSame =
            Array.TrueForAll(survey, point => Math.Abs(At(point.At) - point.LossDb) <= SameDb || Agrees(point))
            && (next.lossy.Length >= lossy.Length || Array.TrueForAll(lossy, Agrees));
        return this != None && isSame ? this : next;
    }

    /// <summary>What a link with an end at a place loses.</summary>
    public double At(Vec2 at) =>
        hull is null
            ? 0
            : known.GetOrAdd(
                (new Vec2(Math.Round(at.X / CellM), Math.Round(at.Y / CellM)) * CellM, hull.Touches(at)),
                static (key, map) => map.Vote(key.Cell, key.IsBetween),
                this
            );

    private static double Kernel(double squareM2) => 1 / ((squareM2 + (CoreM * CoreM)) * (squareM2 + (CoreM * CoreM)));

    private static double Votes(SurveyPoint[] points, Vec2 at)
    {
        var sum = 0.0;
        foreach (ref readonly var point in points.AsSpan())
            sum += Kernel((point.At - at).LengthSquared) * point.Weight;
        return sum;
    }

    private double Vote(Vec2 at, bool isBetween)
    {
        // Quiet places at the edge do not vote inside it, or a drone would creep in on the strength of its own trail.
        var ayes = Votes(lossy, at) + (isBetween ? Kernel(BetweenM * BetweenM) : 0);
        var noes = Votes(isBetween ? quietBetween : quiet, at) + Kernel(ReachM * ReachM);
        if (ayes <= LossyShare * (ayes + noes) && (isBetween || !hull!.MayReach(at)))
            return 0;
        double weights = 0,
            sumDb = 0;
        foreach (ref readonly var point in lossy.AsSpan())
        {
            var weight =
                Kernel((point.At - at).LengthSquared + (SmoothingM * SmoothingM))
                * point.Weight
                * (point.IsGuess ? GuessWeight : 1);
            (weights, sumDb) = (weights + weight, sumDb + (weight * point.LossDb));
        }
        return sumDb / weights;
    }
}
