using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// A sensor's usual speed and heading over the last minutes. They outlast a rest, which its filter's velocity does not.
/// </summary>
internal sealed class SensorMotion
{
    /// <summary>
    /// Speed and heading are taken over this long, so that the noise of two fixes is small beside the way.
    /// </summary>
    private const double BaselineS = 30;

    /// <summary>A sensor that has not been seen to move is taken to walk, and that guess halves each minute.</summary>
    private const double WalkingMps = 1,
        GuessHalfLifeS = 60;

    /// <summary>The speed that a sensor has shown halves in this time. A team's rests are shorter.</summary>
    private const double SpeedHalfLifeS = 1200;

    /// <summary>The same for its heading, which says less of the way that it takes after a rest.</summary>
    private const double HeadingHalfLifeS = 120;

    /// <summary>A sensor is under way when it has more than this share of its usual speed.</summary>
    private const double MovingShare = 0.4;

    private readonly Queue<(double TimeS, Vec2 At)> recent = new();
    private double shownMps,
        guessMps = WalkingMps,
        lastS = double.NaN;

    public double SpeedMps => Math.Max(shownMps, guessMps);

    /// <summary>The direction that it goes in. Its length, up to 1, is how sure that is.</summary>
    public Vec2 Heading { get; private set; }

    public void Add(SensorView sensor)
    {
        var seconds = double.IsNaN(lastS) ? 0 : sensor.TimeS - lastS;
        double Left(double halfLifeS) => Math.Pow(0.5, seconds / halfLifeS);
        (shownMps, guessMps) = (shownMps * Left(SpeedHalfLifeS), guessMps * Left(GuessHalfLifeS));
        (Heading, lastS) = (Heading * Left(HeadingHalfLifeS), sensor.TimeS);

        recent.Enqueue((sensor.TimeS, sensor.At));
        while (sensor.TimeS - recent.Peek().TimeS > BaselineS)
            recent.Dequeue();
        var (sinceS, from) = recent.Peek();
        if (sensor.TimeS - sinceS < BaselineS / 3)
            return;
        var velocity = (sensor.At - from) / (sensor.TimeS - sinceS);
        shownMps = Math.Max(shownMps, velocity.Length);
        if (velocity.Length > MovingShare * SpeedMps)
            Heading = velocity.Unit;
    }
}
