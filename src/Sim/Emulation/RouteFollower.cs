using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// An emulated vehicle's return by its mission. It picks the nearest entry at once, comes to rest, and then follows a
/// point that moves along straight legs and slows for corners. A mission that is replaced meanwhile is flown on from
/// the same index, as on both firmwares. With no mission that it will fly, it hovers.
/// </summary>
internal sealed class RouteFollower
{
    /// <summary>The point uses these shares of the limits, and leaves the rest for the vehicle to catch up.</summary>
    private const double SpeedShare = 0.95,
        AccelShare = 0.6;

    /// <summary>A corner is taken at the speed that carries the vehicle about this far wide.</summary>
    private const double OvershootM = 0.7;

    private const double AtRestMps = 0.5;

    /// <summary>Both firmwares slow to their landing speed at this height by default.</summary>
    private const double SlowBelowM = 10;

    private readonly EmulatedVehicle vehicle;
    private Vec3 point;
    private double speedMps;
    private bool hasStopped;
    private int index;

    /// <param name="restsAt">Where the vehicle comes to rest.</param>
    public RouteFollower(EmulatedVehicle vehicle, Vec3 restsAt)
    {
        (this.vehicle, point) = (vehicle, restsAt);
        var entries = Enumerable
            .Range(0, Items.Count)
            .Where(i => vehicle.Dialect == Autopilot.Px4 ? IsPlace(i) : Items[i].Command == ArduPilot.LandStart);
        index = entries.OrderBy(i => Place(i).DistanceTo(vehicle.Body.At)).FirstOrDefault(int.MaxValue);
    }

    private IReadOnlyList<MissionItemInt> Items => vehicle.Lists[ListKind.Mission];

    private double AccelMps2 => AccelShare * vehicle.Limits.MaxAccelMps2;

    /// <summary>The target for one tick, and its velocity.</summary>
    public (Vec3 At, Vec3 Velocity) Next()
    {
        while (index < Items.Count && !IsPlace(index))
            index++;
        hasStopped |= vehicle.Body.Velocity.Length < AtRestMps && vehicle.Body.At.DistanceTo(point) < 1;
        if (!hasStopped || index >= Items.Count || !vehicle.Lists.IsMissionValid)
            return (point, default);

        var isLanding = Items[index].Command == Command.Land;
        var goal = isLanding ? Place(index) with { Z = point.Z } : Place(index);
        if (isLanding && goal == point)
            return Descend();
        speedMps = Math.Min(speedMps + (AccelMps2 * EmulatedVehicle.TickS), SpeedFor(goal));
        var (from, leftM, stepM) = (point, point.DistanceTo(goal), speedMps * EmulatedVehicle.TickS);
        point = leftM <= stepM ? goal : point + ((goal - point) * (stepM / leftM));
        if (point == goal && !isLanding)
            index++;
        return (from, (point - from) * (1 / EmulatedVehicle.TickS));
    }

    private (Vec3 At, Vec3 Velocity) Descend()
    {
        var aboveM = Math.Max(0, vehicle.Body.HeightM - SlowBelowM);
        var sinkMps = Math.Min(vehicle.Limits.MaxClimbMps, vehicle.LandingMps + Math.Sqrt(AccelMps2 * aboveM));
        return (point with { Z = vehicle.Body.At.Z }, new Vec3(0, 0, -sinkMps));
    }

    /// <summary>The greatest speed from which every corner and slower leg ahead can still be taken.</summary>
    private double SpeedFor(Vec3 goal)
    {
        List<Vec3> path =
        [
            point,
            goal,
            .. Enumerable
                .Range(index + 1, Items.Count - index - 1)
                .Where(i => Items[i].Command == Command.Waypoint)
                .Take(3)
                .Select(Place),
        ];
        var (mostMps, aheadM) = (LegSpeed(goal - point), 0.0);
        for (var i = 1; i < path.Count; i++)
        {
            var (leg, next) = (path[i] - path[i - 1], i + 1 < path.Count ? path[i + 1] - path[i] : default);
            aheadM += leg.Length;
            var turn = (Unit(next) - Unit(leg)).Length;
            var cornerMps =
                next == default ? 0 : Math.Min(LegSpeed(next), Math.Sqrt(2 * AccelMps2 * OvershootM) / turn);
            mostMps = Math.Min(mostMps, Math.Sqrt((cornerMps * cornerMps) + (2 * AccelMps2 * aheadM)));
        }
        return mostMps;
    }

    private double LegSpeed(Vec3 leg) =>
        SpeedShare
        * Math.Min(
            vehicle.Limits.MaxSpeedMps / Math.Max(Unit(leg).XY.Length, 0.01),
            vehicle.Limits.MaxClimbMps / Math.Abs(Unit(leg).Z)
        );

    private static Vec3 Unit(Vec3 leg) => leg == default ? default : leg * (1 / leg.Length);

    private bool IsPlace(int i) =>
        i >= vehicle.Dialect.FirstItem && Items[i].Command is Command.Waypoint or Command.Land;

    private Vec3 Place(int i) => vehicle.Local(Items[i].X, Items[i].Y, Items[i].Z, Items[i].Frame.IsAboveHome());
}
