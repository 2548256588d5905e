using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// How far one vehicle's altitudes are from the site's. ArduCopter takes one GPS altitude at power-up and then follows
/// its barometer, and PX4 follows GPS, so no two vehicles agree. The offset is measured while the vehicle stands
/// disarmed on its pad, whose height is known, and is held from arming to landing.
/// </summary>
internal sealed class AltitudeDatum
{
    /// <summary>
    /// The drift in one flight that the margins absorb, either way: half of a drone's tracking margin. The other half
    /// is for its autopilot's error in holding a height.
    /// </summary>
    public const double AbsorbedDriftM = 1;

    /// <summary>A disarmed vehicle that moves faster than this is being carried, or is falling.</summary>
    private const double StandingMps = 0.5;

    /// <summary>An older position may be from before it landed.</summary>
    private const double FreshS = 1.5;

    private readonly Vehicle vehicle;
    private readonly LocalFrame frame;
    private readonly Terrain ground;
    private readonly Vec3 pad;
    private bool hasFlown;
    private int reboots;

    public AltitudeDatum(Vehicle vehicle, LocalFrame frame, Terrain ground, Vec3 pad, double offsetM)
    {
        (this.vehicle, this.frame, this.ground, this.pad, OffsetM) = (vehicle, frame, ground, pad, offsetM);
        reboots = vehicle.State.Reboots;
        // A position that came before a disarmed heartbeat is on the ground. One that came after it may not be.
        vehicle.On<Heartbeat>(_ => Measure());
    }

    /// <summary>Raised when the vehicle is seen to be armed, from when the offset is held.</summary>
    public event Action? Held;

    /// <summary>Raised when it is back on its pad, with how far the offset has moved since arming.</summary>
    public event Action<double>? Drifted;

    /// <summary>The altitude that the vehicle reports, less its true altitude.</summary>
    public double OffsetM { get; private set; }

    /// <summary>What the latest landing on its pad measured.</summary>
    public double? DriftM { get; private set; }

    /// <summary>Goes on from an offset that was taken before a restart of ours.</summary>
    public void Resume(bool wasArmed, bool hasRebooted) =>
        (hasFlown, reboots) = (wasArmed && !hasRebooted, hasRebooted ? -1 : reboots);

    public Vec3 ToLocal(GeoPoint reported) => frame.ToLocal(reported with { AmslM = reported.AmslM - OffsetM });

    public GeoPoint ToGeo(Vec3 at) => frame.ToGeo(at with { Z = at.Z + OffsetM });

    private void Measure()
    {
        var state = vehicle.State;
        if (state.IsArmed)
        {
            if (!hasFlown)
                Held?.Invoke();
            (hasFlown, reboots) = (true, state.Reboots);
            return;
        }
        if (
            state.Position.Place() is not { } place
            || vehicle.IsDoubled
            || vehicle.Clock.NowS - state.PositionS > FreshS
            || state.Position.Velocity().Length > StandingMps
        )
        {
            return;
        }

        var at = frame.ToLocal(place);
        if (at.XY.DistanceTo(pad.XY) <= Deployment.OnPadM)
        {
            var driftM = at.Z - pad.Z - OffsetM;
            OffsetM += driftM;
            if (hasFlown && reboots == state.Reboots)
            {
                DriftM = driftM;
                Drifted?.Invoke(driftM);
            }
        }
        else if (reboots != state.Reboots)
        {
            // The ground's height is less sure here than at the pad, but the old offset means nothing now.
            OffsetM = at.Z - ground.HeightM(at.XY);
        }
        (hasFlown, reboots) = (false, state.Reboots);
    }
}
