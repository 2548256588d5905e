using SwarmControl.Engine;
using SwarmControl.Engine.Links;

namespace SwarmControl.Sim.Calibration;

/// <summary>A radio's path loss and shadowing, fitted to measured signal.</summary>
/// <param name="Samples">Those that were fitted, nearest first.</param>
/// <param name="Plain">Least squares over every sample, which is what other tools report.</param>
/// <param name="TooNear">How many samples were left out for being within <see cref="NearestM"/>.</param>
internal sealed record RadioFit(
    IReadOnlyList<SignalSample> Samples,
    LineUncertainty Line,
    PathLossLine Plain,
    ReceiverWindow Window,
    int TooNear
)
{
    /// <summary>Nearer than this, a few metres of error in either antenna's place outweigh the distance.</summary>
    public const double NearestM = 10;

    /// <summary>Further than this, a position is more likely a mistake.</summary>
    private const double FurthestM = 200_000;

    /// <summary>Samples in one cube of this side are one place, so a long hover counts no more than a pass.</summary>
    private const double SmallestPlaceM = 5;

    /// <summary>
    /// Places grow until there are no more than this, since the work goes with the cube of their number.
    /// </summary>
    private const int MostPlaces = 120;

    /// <summary>With fewer, the correlation between places cannot be judged.</summary>
    private const int LeastPlaces = 12;

    /// <summary>The least ratio of distances. Free space loses 10 dB over it, which is twice a usual shadow.</summary>
    private const double LeastSpan = 3;

    /// <summary>
    /// An exponent that is less sure than this, either way, leaves open most of what a radio can have. A tighter limit
    /// would pass mainly the flights that happened to meet little shadow, and so understate the shadowing.
    /// </summary>
    private const double WidestExponent = 1.5;

    /// <summary>What a scenario accepts.</summary>
    private const double LeastExponent = 1.5,
        MostExponent = 6,
        MostShadowingDb = 20;

    /// <summary>
    /// Readings this close to the strongest are always taken as saturated. If they are not, that loses a little
    /// precision and biases nothing.
    /// </summary>
    private const double SaturatedWithinDb = 3;

    /// <param name="sensitivityDbm">The receiver's, if it is known.</param>
    /// <param name="refusal">Makes the error for a cause.</param>
    /// <exception cref="InputException">The samples cannot support a fit.</exception>
    public static RadioFit Of(
        IReadOnlyList<SignalSample> all,
        double? sensitivityDbm,
        Func<string, InputException> refusal
    )
    {
        if (all.Any(sample => !(sample.DistanceM <= FurthestM)))
            throw refusal($"it has readings over {FurthestM / 1000} km from the ground radio; check its place");
        var samples = all.Where(sample => sample.DistanceM >= NearestM).OrderBy(sample => sample.DistanceM).ToList();
        var places = Places(samples);
        if (places.Count < LeastPlaces)
        {
            throw refusal(
                $"it has {samples.Count} usable readings at {places.Count} places, and {LeastPlaces} places are "
                    + $"needed, {NearestM} m or more from the ground radio"
            );
        }

        var (nearestM, furthestM) = (samples[0].DistanceM, samples[^1].DistanceM);
        var span = $"{nearestM:0} to {furthestM:0} m";
        if (furthestM < LeastSpan * nearestM)
            throw refusal($"its distances are {span}; the furthest must be at least {LeastSpan} times the nearest");

        var plain = PathLossLine.Through([
            [.. samples],
        ]);
        var tried = $"A plain line over its {span} has exponent {plain.Exponent:0.00} and {plain.ScatterDb:0.0} dB rms";
        var (weakestDbm, strongestDbm) = (samples.Min(sample => sample.Dbm), samples.Max(sample => sample.Dbm));
        if (strongestDbm - weakestDbm <= SaturatedWithinDb)
        {
            throw refusal(
                $"its signal stays near {strongestDbm:0} dBm over {span}; the receiver is saturated, or "
                    + "measures nothing"
            );
        }

        var window = new ReceiverWindow(Math.Min(sensitivityDbm ?? 0, weakestDbm), strongestDbm - SaturatedWithinDb);
        var line = PathLossLine.Within(window, places)
            ?? throw refusal(
                $"its readings crowd against {weakestDbm:0} or {strongestDbm:0} dBm, the extremes; "
                    + $"fly both nearer and further, on several bearings. {tried}"
            );
        var fitted = new LineUncertainty(line, window, places);
        return Doubt(fitted) is { } doubt
            ? throw refusal($"{doubt}. {tried}")
            : new RadioFit(samples, fitted, plain, window, all.Count - samples.Count);
    }

    private static string? Doubt(LineUncertainty line) =>
        line.Exponent switch
        {
            var (value, low, high) when !(high - value <= WidestExponent) =>
                $"the exponent could be anything from {low:0.0} to {high:0.0}; "
                    + "fly both nearer and further, on several bearings",
            { Value: < LeastExponent or > MostExponent } =>
                $"its exponent would be {line.Exponent.Value:0.0}, and a radio's is {LeastExponent} to {MostExponent}; "
                    + "check the ground radio's place, the signal's scale, and that the power is not automatic",
            _ when !(line.ShadowingDb.Value <= MostShadowingDb) =>
                $"its readings scatter by {line.ShadowingDb.Value:0} dB, which is more than shadowing does",
            _ => null,
        };

    private static List<SignalSample[]> Places(List<SignalSample> samples)
    {
        var sideM = SmallestPlaceM;
        (double, double, double) Cube(SignalSample sample) =>
            (
                Math.Round(sample.Offset.X / sideM),
                Math.Round(sample.Offset.Y / sideM),
                Math.Round(sample.Offset.Z / sideM)
            );
        while (samples.DistinctBy(Cube).Skip(MostPlaces).Any())
            sideM *= 1.2;
        return [.. samples.GroupBy(Cube).Select(place => place.ToArray())];
    }
}
