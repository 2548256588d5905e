using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Sends one vehicle where guidance wants it: as a stream of setpoints, or as waypoints.</summary>
internal sealed class SetpointSender(Deployment deployment, GroundStation station, int index)
{
    /// <summary>
    /// Position, velocity and acceleration count, though ArduCopter discards the acceleration of a global position.
    /// Yaw and its rate are left to the autopilot.
    /// </summary>
    private const ushort IgnoreYaw = 1024 | 2048;

    private const ushort VelocityOnly = 1 | 2 | 4 | 64 | 128 | 256 | IgnoreYaw;

    private const double SameWaypointM = 0.5;

    private readonly Vehicle vehicle = deployment.Vehicles[index];
    private (Vec3 At, Vec3 Velocity) last;
    private Vec3? given;
    private long ticks = index;

    /// <summary>The mode in which the vehicle takes what this sends.</summary>
    public uint Mode =>
        deployment.Control == Control.Stream ? vehicle.Autopilot.Modes.Stream : vehicle.Autopilot.Modes.Hold;

    public bool MustLead => deployment.Control == Control.Stream && vehicle.Autopilot.NeedsStreamFirst;

    /// <summary>When it was last steered.</summary>
    public double SteeredS { get; private set; } = double.NegativeInfinity;

    private int TicksPerSetpoint =>
        Math.Min(LinkShare.MostTicksPerSetpoint, station.ShareOf(vehicle).Present.TicksPerSetpoint);

    /// <summary>Called every tick while the vehicle is ours.</summary>
    public void Steer(Vec3 at, Vec3 velocity)
    {
        var accel = (velocity - last.Velocity) * (1 / Timing.TickS);
        (last, SteeredS) = ((at, velocity), vehicle.Clock.NowS);
        if (deployment.Control == Control.Mission)
        {
            var isNew = given is not { } before || before.DistanceTo(at) > SameWaypointM;
            if (
                isNew
                && vehicle.State.Mode == Mode
                && !vehicle.Commands.IsWaiting(Command.Reposition)
                && !vehicle.Commands.IsWaiting(Command.ChangeSpeed)
            )
            {
                Clock.RunDetached(GoTo(at));
            }
        }
        else if (ticks++ % TicksPerSetpoint == 0)
        {
            accel = accel.Length < 2 * deployment.Scenario.Fleet.Drones[index].MaxAccelMps2 ? accel : default;
            Stream(at, Led(velocity, accel), accel);
        }
    }

    /// <summary>
    /// The velocity that guidance will want a moment from now, for an autopilot that discards the acceleration. It
    /// would otherwise fall behind, and pass its limits to catch up. The lead never passes a limit.
    /// </summary>
    private Vec3 Led(Vec3 velocity, Vec3 accel)
    {
        var (limits, lead) = (deployment.Scenario.Fleet.Drones[index], accel * vehicle.Autopilot.VelocityLagS);
        var (level, climbMps) = (velocity.XY + lead.XY, velocity.Z + lead.Z);
        var mostClimbMps = Math.Max(limits.MaxClimbMps, Math.Abs(velocity.Z));
        return level
            .Capped(Math.Max(limits.MaxSpeedMps, velocity.XY.Length))
            .AtHeight(Math.Clamp(climbMps, -mostClimbMps, mostClimbMps));
    }

    /// <summary>
    /// Takes back the velocity of the last setpoint, which ArduPilot would otherwise fly on for seconds.
    /// </summary>
    public void Release()
    {
        if (last.Velocity != default && vehicle.IsDoubled)
            StopInPlace();
        else if (last.Velocity != default)
            Stream(last.At, default, default);
        Stop();
    }

    /// <summary>Sends nothing more. One more setpoint would bring PX4 back from its failsafe for a moment.</summary>
    public void Stop() => (last.Velocity, given) = (default, null);

    /// <summary>It names no place, so it is safe for both of two vehicles that share an id.</summary>
    private void StopInPlace()
    {
        var stop = default(SetPositionTargetGlobalInt) with
        {
            TimeBootMs = (uint)(vehicle.Clock.NowS * 1000),
            TypeMask = VelocityOnly,
            TargetSystem = vehicle.Id,
            TargetComponent = vehicle.Address.Component,
            CoordinateFrame = MavFrame.GlobalInt,
        };
        foreach (var link in station.Links)
            link.SendFirst(null, GroundStation.Address, stop);
    }

    private void Stream(Vec3 at, Vec3 velocity, Vec3 accel)
    {
        var place = deployment.ToGeo(vehicle, at);
        vehicle.SendFirst(
            new SetPositionTargetGlobalInt(
                (uint)(vehicle.Clock.NowS * 1000),
                Degrees.ToWire(place.LatDeg),
                Degrees.ToWire(place.LonDeg),
                (float)place.AmslM,
                (float)velocity.Y,
                (float)velocity.X,
                (float)-velocity.Z,
                (float)accel.Y,
                (float)accel.X,
                (float)-accel.Z,
                0,
                0,
                IgnoreYaw,
                vehicle.Id,
                vehicle.Address.Component,
                MavFrame.GlobalInt
            )
        );
    }

    private async Task GoTo(Vec3 at)
    {
        var (isFirst, speedMps) = (given is null, deployment.Site.Scenario.Fleet.Drones[index].MaxSpeedMps);
        var result = await vehicle.Commands.Send(Autopilot.GoTo(deployment.ToGeo(vehicle, at), speedMps), () =>
            last.At == at && vehicle.State.Mode == Mode
        );
        if (result is not { } answer || !vehicle.Autopilot.TookWaypoint(answer))
            return;
        given = at;
        // ArduPilot ignores a waypoint's speed, and forgets one that is set before its first waypoint.
        if (isFirst)
            await vehicle.Commands.Send(new CommandLong(1, (float)speedMps, -1, Command: Command.ChangeSpeed));
    }
}
