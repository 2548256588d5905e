using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Works out why a vehicle left our setpoints for its return route. Neither firmware's heartbeat names a cause, so a
/// lost link is a failsafe that nothing else in its telemetry explains.
/// </summary>
internal sealed class ReturnCause
{
    /// <summary>
    /// A fault or an order is not the cause if the vehicle followed setpoints for this long after it. It covers the
    /// time between status reports, and between heartbeats.
    /// </summary>
    private const double UnrelatedS = 5;

    /// <summary>The bits of SYS_STATUS whose faults have failsafes that return.</summary>
    private static readonly (uint Bit, string Name)[] Parts =
    [
        (SysStatus.Transmitter, "transmitter"),
        (SysStatus.Battery, "battery"),
        (SysStatus.Estimator, "estimator"),
        (SysStatus.Fence, "fence"),
    ];

    private readonly Vehicle vehicle;
    private readonly double[] healthyS = [.. Parts.Select(_ => double.NegativeInfinity)];
    private (double AtS, string Text) otherFailsafe = (double.NegativeInfinity, "");
    private double followedS = double.NegativeInfinity,
        linkFailsafeS = double.NegativeInfinity;
    private bool wasCalm;

    public ReturnCause(Vehicle vehicle)
    {
        this.vehicle = vehicle;
        vehicle.On<Heartbeat>(Hear);
        vehicle.On<SysStatus>(Hear);
        vehicle.State.Said += (_, text) => Hear(text);
    }

    /// <summary>Whether we told it to return.</summary>
    public bool IsOurOrder =>
        vehicle.Commands.LastMode is var (mode, sentS)
        && mode == vehicle.Autopilot.Modes.Route
        && sentS > followedS - UnrelatedS;

    /// <summary>Whether it is in a new failsafe, or has said that it lost us.</summary>
    public bool MayBeLostLink =>
        (wasCalm && vehicle.State.Heartbeat.SystemStatus == Autopilot.Critical) || linkFailsafeS > followedS - 1;

    /// <summary>When its health was last reported.</summary>
    public double StatusS { get; private set; } = double.NegativeInfinity;

    /// <summary>Another reason that it has to return, if one has come up since it followed setpoints.</summary>
    public string? OtherTrouble =>
        otherFailsafe.AtS > followedS - UnrelatedS
            ? $"has said \"{otherFailsafe.Text}\""
            : Parts
                .Where((_, i) => healthyS[i] < StatusS && healthyS[i] > followedS - UnrelatedS)
                .Select(part => $"reports a fault of its {part.Name}")
                .FirstOrDefault();

    private double NowS => vehicle.Clock.NowS;

    private void Hear(Heartbeat beat)
    {
        if (beat.CustomMode == vehicle.Autopilot.Modes.Stream)
            (followedS, wasCalm) = (NowS, beat.SystemStatus != Autopilot.Critical);
    }

    private void Hear(SysStatus status)
    {
        StatusS = NowS;
        foreach (var (i, (bit, _)) in Parts.Index())
        {
            if ((status.OnboardControlSensorsPresent & status.OnboardControlSensorsHealth & bit) != 0)
                healthyS[i] = NowS;
        }
    }

    /// <summary>ArduCopter names each failsafe as it begins, and some as they end.</summary>
    private void Hear(string text)
    {
        if (text.StartsWith("GCS Failsafe", StringComparison.Ordinal))
            linkFailsafeS = text.Contains("Pilot", StringComparison.Ordinal) ? linkFailsafeS : NowS;
        else if (text is "Radio Failsafe" or "Battery Failsafe")
            otherFailsafe = (NowS, text);
    }
}
