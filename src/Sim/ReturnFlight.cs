using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim;

/// <summary>
/// An autopilot's own way home: it stops, flies straight through some waypoints, and lands. It avoids nothing.
/// </summary>
internal sealed class ReturnFlight(Drone spec, Vec3[] waypoints, Vec3 pad)
{
    private SpeedProfile? profile;
    private int leg;
    private double alongM,
        speedMps,
        pauseS;

    private double CornerM { get; init; } = SpeedProfile.OvershootM;

    /// <summary>Along a stored route, from the waypoint that is nearest as it starts.</summary>
    public static ReturnFlight Along(Drone spec, ReturnRoute route, Vec3 from, Vec3 pad) =>
        new(spec, [.. route.Waypoints.Skip(route.EntryFrom(from))], pad);

    /// <summary>Up to a height, if it is below that, and straight home.</summary>
    public static ReturnFlight Direct(Drone spec, double heightM, Vec3 from, Vec3 pad) =>
        new(spec, [from.XY.AtHeight(Math.Max(from.Z, heightM)), pad.XY.AtHeight(Math.Max(from.Z, heightM))], pad);

    /// <summary>The same way at a firmware's pace, which ends with a pause and a slow descent.</summary>
    public ReturnFlight As(FirmwareProfile firmware, Vec3 from)
    {
        var top = pad with { Z = Math.Min(from.Z, pad.Z + FirmwareProfile.SlowDescentM) };
        return new(firmware.OnRoute(spec), [.. waypoints.Where(at => at.XY != pad.XY || at.Z > top.Z)], top)
        {
            CornerM = firmware.CornerM,
            pauseS = firmware.RoutePauseS,
        };
    }

    /// <summary>Its setpoint for the next tick.</summary>
    public Setpoint Next(Vec3 at, Vec3 velocity, Vec2 windMps)
    {
        if (profile is null && velocity != default)
            return default;
        profile ??= SpeedProfile.Home(spec, at, waypoints, pad, CornerM);
        var points = profile.Points;
        if (leg + 1 >= points.Count)
            return new Setpoint((pauseS -= Timing.TickS) > 0 ? SetpointMode.Fly : SetpointMode.Land, pad, default);

        var (direction, legM) = (profile.Direction(leg), points[leg].DistanceTo(points[leg + 1]));
        var topMps = profile.TopMps(leg, Math.Min(spec.HomingSpeedMps, spec.TopSpeedMps(direction.XY.Unit, windMps)));
        var from = points[leg] + (direction * alongM);
        speedMps = Math.Min(
            Math.Min(topMps, profile.BrakingMps(leg, Math.Max(0, legM - alongM - (speedMps * Timing.TickS / 2)))),
            speedMps + (profile.AccelMps2 * Timing.TickS)
        );
        alongM += Math.Max(speedMps, profile.AccelMps2 * Timing.TickS) * Timing.TickS;
        if (alongM >= legM)
            (leg, alongM) = (leg + 1, alongM - legM);
        var to = leg + 1 < points.Count ? points[leg] + (profile.Direction(leg) * alongM) : pad;
        return new Setpoint(SetpointMode.Fly, to, (to - from) * (1 / Timing.TickS));
    }
}
