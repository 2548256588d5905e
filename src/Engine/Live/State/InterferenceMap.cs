using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.State;

/// <summary>Where radios have lately found their range reduced. Immutable.</summary>
/// <param name="spreadM">How far round a weak reading the air is taken to be as bad.</param>
internal sealed class InterferenceMap(double spreadM, (Reading Reading, double TimeS)[] weak)
{
    private const double MemoryS = 300,
        SamePlaceM = 30;

    public bool IsClear => weak.Length == 0;

    /// <summary>The share of its range that a radio at a place can be counted on for.</summary>
    public double Expected(Vec2 at) => Least(at, spreadM);

    /// <summary>The share that a radio which has just reported from a place has.</summary>
    public double Measured(Vec2 at) => Least(at, SamePlaceM / 2);

    public InterferenceMap With(ReceptionMeasured news) =>
        new(
            spreadM,
            [
                .. weak.Where(old =>
                    news.TimeS - old.TimeS < MemoryS && !Array.Exists(news.Readings, now => Replaces(now, old.Reading))
                ),
                .. news.Readings.Where(now => now.RangeShare < 1).Select(now => (now, news.TimeS)),
            ]
        );

    /// <summary>
    /// A drone on the move must leave a trail, so a weak reading replaces only one that is very near.
    /// </summary>
    private static bool Replaces(Reading now, Reading old) =>
        now.At.DistanceTo(old.At) < (now.RangeShare < 1 ? 5 : SamePlaceM);

    private double Least(Vec2 at, double withinM)
    {
        var share = 1.0;
        foreach (var (reading, _) in weak)
            share = (reading.At - at).LengthSquared <= withinM * withinM ? Math.Min(share, reading.RangeShare) : share;
        return share;
    }
}
