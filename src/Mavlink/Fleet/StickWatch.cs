using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Notices a pilot's roll or pitch stick for ArduCopter, which ignores them in GUIDED. PX4 does this for itself.
/// </summary>
internal sealed class StickWatch
{
    /// <summary>The middle of a channel, in microseconds. A stick travels about 500 each way.</summary>
    private const int CentreUs = 1500;

    /// <summary>Inside ArduCopter's default dead zone for the throttle, where it neither climbs nor sinks.</summary>
    private const int CentredUs = 80;

    /// <summary>Two fifths of a stick's travel, which neither a trim nor a light touch reaches.</summary>
    private const int MovedUs = 200;

    /// <summary>ArduCopter's default FS_THR_VALUE. A receiver gives less when it has lost its transmitter.</summary>
    private const int LeastThrottleUs = 975;

    /// <summary>A stick counts when this many reports in a row show it moved.</summary>
    private const int Reports = 2;

    private const double FreshS = 1;

    private static readonly string[] Axes = ["RCMAP_ROLL", "RCMAP_PITCH", "RCMAP_THROTTLE"];

    private readonly Vehicle vehicle;
    private readonly Action<string> note;
    private (int Roll, int Pitch, int Throttle)? channels;
    private bool hasAsked,
        wasCentred,
        isThrottleCentred;
    private int moved;

    public StickWatch(Vehicle vehicle, Action<string> note)
    {
        (this.vehicle, this.note) = (vehicle, note);
        if (vehicle.Autopilot == Autopilot.ArduPilot)
            vehicle.On<RcChannels>(Hear);
    }

    /// <summary>
    /// The mode to give a pilot who has moved a stick, once for each move. LOITER obeys the throttle, which may still
    /// be at the bottom where arming needs it, so unless that is centred the vehicle only stops.
    /// </summary>
    public uint? TakeMove()
    {
        if (moved < Reports || vehicle.Clock.NowS - vehicle.State.HeardS(RcChannels.Id) > FreshS)
            return null;
        (moved, wasCentred) = (0, false);
        return isThrottleCentred ? ArduPilot.Loiter : ArduPilot.Brake;
    }

    private void Hear(RcChannels sticks)
    {
        if (sticks.Chancount > 0 && !hasAsked)
            Clock.RunDetached(FindChannels());
        if (
            channels is not var (roll, pitch, throttle)
            || sticks.Chancount <= Math.Max(throttle, Math.Max(roll, pitch))
            || sticks.Channels[throttle] < LeastThrottleUs
        )
        {
            (moved, wasCentred) = (0, false);
            return;
        }

        var offUs = Math.Max(Math.Abs(sticks.Channels[roll] - CentreUs), Math.Abs(sticks.Channels[pitch] - CentreUs));
        isThrottleCentred = Math.Abs(sticks.Channels[throttle] - CentreUs) <= CentredUs;
        // A channel that has never been seen at rest may not be a stick at all.
        wasCentred |= offUs <= CentredUs;
        moved = wasCentred && offUs >= MovedUs ? moved + 1 : 0;
    }

    private async Task FindChannels()
    {
        hasAsked = true;
        var numbers = await Task.WhenAll(Axes.Select(vehicle.Parameters.Read));
        if (numbers.All(number => number is >= 1 and <= Pulses.Length))
            channels = ((int)numbers[0]! - 1, (int)numbers[1]! - 1, (int)numbers[2]! - 1);
        else
            note("does not say which channels its sticks are on, so its pilot must use the mode switch");
    }
}
