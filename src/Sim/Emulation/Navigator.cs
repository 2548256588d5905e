using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// Where an emulated vehicle is flying to: a target that it was given, its mission, home, or the ground.
/// </summary>
internal sealed class Navigator(EmulatedVehicle vehicle)
{
    /// <summary>The acceptance radius of a waypoint, close to the firmwares' default of 2 m.</summary>
    private const double ReachedM = 1.5;

    /// <summary>In a descent the target is kept this far below the vehicle, which sets a slow rate.</summary>
    private const double SinkM = 1;

    /// <summary>Below this height the climb rate is reduced, as in an autopilot's take-off and landing.</summary>
    private const double NearGroundM = 6;

    private double returnAltM,
        coastUntilS;
    private double? leaveAtS;
    private bool isOverHome;
    private RouteFollower? route;

    public Vec3 Target { get; private set; }

    public Vec3 TargetVelocity { get; private set; }

    /// <summary>Set by a command or a mission item, until the mode changes.</summary>
    public double? SpeedMps { get; set; }

    /// <summary>The climb of a take-off that is not slowed near the ground, as ArduCopter's is not.</summary>
    public double? TakeOffMps { get; set; }

    /// <summary>The mission's current item. An upload does not move it.</summary>
    public int Item { get; set; }

    /// <summary>Whether it descends for lack of throttle, as in a manual mode with no pilot.</summary>
    public bool Sinks { get; set; }

    private Vec3 At => vehicle.Body.At;

    public void Enter(uint mode)
    {
        var velocity = vehicle.Body.Velocity;
        TakeOffMps = null;
        Aim(At + (velocity * (velocity.Length / (2 * vehicle.Limits.MaxAccelMps2))));
        (SpeedMps, leaveAtS, isOverHome, returnAltM) = (null, null, false, vehicle.Home.Z + vehicle.ReturnsAtM);
        route = vehicle.FliesRoute ? new RouteFollower(vehicle, Target) : null;
        if (mode == vehicle.Dialect.Modes.Return && At.XY.DistanceTo(vehicle.Home.XY) < 2 * ReachedM)
            isOverHome = true;
    }

    /// <param name="coastS">How long the target goes on moving at its velocity.</param>
    public void Aim(Vec3 target, Vec3 velocity = default, double coastS = 0) =>
        (Target, TargetVelocity, coastUntilS) = (target, velocity, vehicle.NowS + coastS);

    public void Raise(double metres) =>
        (Target, returnAltM) = (Target with { Z = Target.Z + metres }, returnAltM + metres);

    public void Fly()
    {
        var modes = vehicle.Dialect.Modes;
        if (route is not null)
            (Target, TargetVelocity) = route.Next();
        else if (vehicle.Mode == modes.Mission)
            FlyMission();
        else if (vehicle.Mode == modes.Return)
            FlyHome();
        else if (vehicle.Mode == modes.Land || Sinks)
            Descend(Target.XY);

        // Near the ground, an autopilot takes off and lands at a pace of its own.
        var limits =
            vehicle.Body.HeightM < NearGroundM && TargetVelocity == default
                ? vehicle.Limits with
                {
                    MaxClimbMps = Math.Min(1.2, 0.85 * vehicle.Limits.MaxClimbMps),
                }
                : vehicle.Limits;
        limits = TakeOffMps is { } climbMps ? limits with { MaxClimbMps = climbMps } : limits;
        limits = SpeedMps < limits.MaxSpeedMps ? limits with { MaxSpeedMps = SpeedMps.Value } : limits;
        vehicle.Body.Chase(
            vehicle.Mode == modes.Mission ? AlongTheLeg(limits) : limits,
            Target,
            TargetVelocity,
            EmulatedVehicle.TickS
        );
        if (vehicle.NowS < coastUntilS)
            Target += TargetVelocity * EmulatedVehicle.TickS;
        else
            TargetVelocity = default;
    }

    /// <summary>
    /// A mission's leg is straight in three dimensions, so the axis that would arrive first waits for the other.
    /// </summary>
    private Drone AlongTheLeg(Drone limits)
    {
        var (acrossM, riseM) = (ReachedM + At.XY.DistanceTo(Target.XY), ReachedM + Math.Abs(Target.Z - At.Z));
        var seconds = Math.Max(acrossM / limits.MaxSpeedMps, riseM / limits.MaxClimbMps);
        return limits with { MaxSpeedMps = acrossM / seconds, MaxClimbMps = riseM / seconds };
    }

    private void Descend(Vec2 over) => Aim(over.AtHeight(At.Z - (vehicle.Body.HeightM > 10 ? 3 * SinkM : SinkM)));

    private void FlyHome()
    {
        isOverHome |= At.XY.DistanceTo(vehicle.Home.XY) < ReachedM;
        if (isOverHome)
            Descend(vehicle.Home.XY);
        else
            Aim((At.Z < returnAltM - ReachedM ? Target.XY : vehicle.Home.XY).AtHeight(returnAltM));
    }

    private void FlyMission()
    {
        var items = vehicle.Lists[ListKind.Mission];
        Item = Math.Max(Item, vehicle.Dialect.FirstItem);
        if (Item >= items.Count)
            return;
        var item = items[Item];
        var place = vehicle.Local(item.X, item.Y, item.Z, item.Frame.IsAboveHome());
        switch (item.Command)
        {
            case Command.ChangeSpeed:
                (SpeedMps, Item) = (item.Param2, Item + 1);
                return;
            case Command.SetRelay or Command.SetActuator:
                Item++;
                return;
            case Command.Return:
                FlyHome();
                return;
            case Command.Land:
                if (At.XY.DistanceTo(place.XY) < ReachedM)
                    Descend(place.XY);
                else
                    Aim(place with { Z = Target.Z });
                return;
            default:
                Aim(item.Command == Command.TakeOff ? Target with { Z = place.Z } : place);
                break;
        }
        if (At.DistanceTo(Target) < ReachedM)
            leaveAtS ??= vehicle.NowS + (item.Command == Command.Waypoint ? item.Param1 : 0);
        if (vehicle.NowS >= leaveAtS)
            (Item, leaveAtS) = (Item + 1, null);
    }
}
