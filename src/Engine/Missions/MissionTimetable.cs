using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Missions;

/// <summary>One leg of a mission, with what makes it end on time.</summary>
/// <param name="SpeedMps">Over the ground.</param>
/// <param name="HoldS">The wait at its end, in whole seconds, which is all that ArduCopter keeps.</param>
/// <param name="LateS">How late it is expected to end, where the drone's limits leave no way to be on time.</param>
internal readonly record struct TimedLeg(double SpeedMps, double HoldS, double LateS);

/// <summary>
/// Chooses a mission's start, and each leg's speed and hold, so that a firmware passes each corner at the plan's time.
/// What one leg loses, the next ones make up.
/// </summary>
/// <param name="corners">From the top of the climb, with heights above the pad.</param>
internal sealed class MissionTimetable(Drone drone, MissionPace pace, IReadOnlyList<Waypoint> corners)
{
    /// <summary>A slower leg is flown at this speed, and its spare time is spent in a hold.</summary>
    private const double SlowestMps = 0.6;

    /// <summary>The step in which speeds are written.</summary>
    private const double SpeedStepMps = 0.01;

    /// <summary>A shorter hold would cost more in the stop than it is worth.</summary>
    private const double ShortestHoldS = 2;

    /// <summary>
    /// A mission starts early by what it would be late at its first station, up to this. More would spend battery that
    /// the plan did not allow for.
    /// </summary>
    private const double MostLeadS = 20;

    /// <summary>
    /// A leg that the plan flew below this share of the top speed is on station, and can make up time.
    /// </summary>
    private const double OnStationShare = 0.5;

    /// <summary>
    /// The share of the drone's top speed that a leg may ask for. Both firmwares overshoot by up to 6 %.
    /// </summary>
    private const double TopShare = 0.94;

    /// <summary>A leg is much slower than the one before it below this share of that one's speed.</summary>
    private const double MuchSlowerShare = 0.6;

    private double TopMps => TopShare * drone.MaxSpeedMps;

    private double ClimbMps => MissionPace.LimitShare * drone.MaxClimbMps;

    private double AccelMps2 => pace.AccelShare * drone.MaxAccelMps2;

    /// <summary>The start, on the plan's clock, and a leg for each corner after the first.</summary>
    /// <param name="launchS">When the plan's drone left the ground.</param>
    public (double StartS, List<TimedLeg> Legs) From(double launchS)
    {
        var legs = Legs(launchS);
        var transit = legs.TakeWhile(
            (_, i) => i == 0 || corners[i].At.Z < corners[i + 1].At.Z - 1 || PlannedMps(i) > OnStationShare * TopMps
        );
        var leadS = Math.Clamp(
            transit.Select(leg => leg.LateS).DefaultIfEmpty().Max(),
            0,
            Math.Min(launchS, MostLeadS)
        );
        return (launchS - leadS, Legs(launchS - leadS));
    }

    private List<TimedLeg> Legs(double startS)
    {
        List<TimedLeg> legs = [];
        var before = (NowS: startS + pace.TakeOffS + (corners[0].At.Z / ClimbMps), SpeedMps: 0.0);
        for (var i = 0; i + 1 < corners.Count; i++)
        {
            var (leg, exitMps) = Leg(i, before.NowS, before.SpeedMps, leastHoldS: 0);
            if (
                pace.StopsToSlow
                && leg.HoldS == 0
                && i + 2 < corners.Count
                && Leg(i + 1, corners[i + 1].TimeS + leg.LateS, exitMps, 0).Leg.SpeedMps
                    < MuchSlowerShare * leg.SpeedMps
            )
            {
                (leg, exitMps) = Leg(i, before.NowS, before.SpeedMps, leastHoldS: 1);
            }
            legs.Add(leg);
            before = (corners[i + 1].TimeS + leg.LateS, exitMps);
        }
        return legs;
    }

    /// <summary>The slowest way to end a leg on time, or else the fastest that there is.</summary>
    private (TimedLeg Leg, double ExitMps) Leg(int i, double nowS, double entryMps, double leastHoldS)
    {
        var leftS = corners[i + 1].TimeS - nowS;
        var (speedMps, holdS) = (SlowestMps, Math.Round(leftS - Fly(i, entryMps, SlowestMps, stops: true).Seconds));
        if (corners[i].IsCharging && corners[i + 1].IsCharging)
        {
            // A charge is never cut short. Frames are a second apart, so it may have run that much longer at each end.
            holdS = Math.Ceiling(corners[i + 1].TimeS - corners[i].TimeS + 2);
        }
        else if (holdS < ShortestHoldS)
        {
            holdS = leastHoldS;
            while (speedMps + SpeedStepMps <= TopMps && Fly(i, entryMps, speedMps, holdS > 0).Seconds > leftS - holdS)
                speedMps = Math.Round(speedMps + SpeedStepMps, 2);
        }
        var (seconds, exitMps) = Fly(i, entryMps, speedMps, stops: holdS > 0);
        return (new TimedLeg(speedMps, holdS, seconds + holdS - leftS), exitMps);
    }

    /// <summary>How long a leg takes at a speed over the ground, and the speed along it at its end.</summary>
    private (double Seconds, double ExitMps) Fly(int i, double entryMps, double speedMps, bool stops)
    {
        var (metres, topMps) = (corners[i].At.DistanceTo(corners[i + 1].At), Along(i, speedMps));
        var (seconds, exitMps) = Trapezoid.Leg(metres, entryMps, topMps, stops ? 0 : CornerMps(i + 1), AccelMps2);
        return (Math.Max(0, double.Lerp(pace.SlowLegS, pace.FastLegS, speedMps / TopMps) + seconds), exitMps);
    }

    /// <summary>The greatest speed through a corner, for its turn and for the leg after it.</summary>
    private double CornerMps(int i)
    {
        if (i + 1 == corners.Count)
            return 0;
        return Math.Min(
            Trapezoid.CornerMps(Direction(i - 1), Direction(i), drone.MaxAccelMps2, pace.CornerM),
            Along(i, Math.Clamp(PlannedMps(i), SlowestMps, TopMps))
        );
    }

    /// <summary>The speed along a leg, which its climb may hold below that over the ground.</summary>
    private double Along(int i, double speedMps) =>
        Math.Min(
            speedMps / Math.Max(1e-6, Direction(i).XY.Length),
            (Direction(i).Z < 0 ? pace.DescentShare : 1) * ClimbMps / Math.Max(1e-6, Math.Abs(Direction(i).Z))
        );

    private Vec3 Direction(int i) => (corners[i + 1].At - corners[i].At).Unit;

    private double PlannedMps(int i) =>
        corners[i].At.XY.DistanceTo(corners[i + 1].At.XY) / Math.Max(0.1, corners[i + 1].TimeS - corners[i].TimeS);
}
