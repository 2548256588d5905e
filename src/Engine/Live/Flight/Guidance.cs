using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// Guidance without return routes. It keeps apart the drones that hear it, and keeps them away from where a silent one
/// was last heard and from its pad.
/// </summary>
internal sealed class Guidance : IGuidance
{
    /// <summary>
    /// How long the place where a drone fell silent is avoided. By then it has fallen, or its failsafe has moved it.
    /// </summary>
    private const double LingerS = 45;

    /// <summary>How far ahead the course of a drone that we do not command is avoided.</summary>
    private const double StrayS = 4;

    private const double SkyM = 1e4;

    private readonly Site site;
    private readonly TrajectoryGenerator[] generators;
    private readonly CollisionAvoidance avoidance;
    private readonly Setpoint[] setpoints;

    public Guidance(Site site)
    {
        this.site = site;
        generators = [.. site.Scenario.Fleet.Drones.Select(spec => new TrajectoryGenerator(site, spec))];
        avoidance = new CollisionAvoidance(site, generators);
        setpoints = new Setpoint[generators.Length];
    }

    public bool IsIdle =>
        Array.TrueForAll(generators, generator => generator.Mode == SetpointMode.None && generator.Order.IsHomeward);

    public Snapshot Annotate(Snapshot world) => world;

    public void Follow(Plan plan)
    {
        for (var i = 0; i < generators.Length; i++)
            generators[i].Order = plan.Orders[i];
    }

    public ReadOnlySpan<Setpoint> Steer(double timeS, ReadOnlySpan<DroneView> drones, ZoneMap zones)
    {
        foreach (var generator in generators)
            generator.Zones = zones;
        avoidance.KeepOuts.Clear();
        avoidance.Uncommanded.Clear();

        for (var i = 0; i < generators.Length; i++)
            Observe(timeS, generators[i], drones[i]);
        avoidance.BeginTick(timeS);
        for (var i = 0; i < generators.Length; i++)
        {
            var generator = generators[i];
            if (generator.Mode == SetpointMode.Fly)
            {
                Advance(i, timeS, drones[i]);
            }
            else if (
                generator.Mode == SetpointMode.None
                && drones[i].Status == DroneStatus.Ready
                && !generator.Order.IsHomeward
            )
            {
                Launch(i);
            }

            if (generator.Mode != SetpointMode.Fly)
                generator.Leg = null;
            else if (site.Margins.LegS > 0)
                WaypointLegs.Renew(site, avoidance, i, generator, drones[i].At, timeS);
            setpoints[i] = generator.Leg is { } leg
                ? Setpoint.Over(site.Terrain, generator.Mode, leg.To, default)
                : Setpoint.Over(site.Terrain, generator.Mode, generator.At, generator.Velocity);
            if (
                generator is { Mode: SetpointMode.Fly, Order: { Task: TaskType.Charge, Goal: var spot } }
                && Math.Max(generator.At.DistanceTo(spot), drones[i].At.DistanceTo(spot)) < site.Margins.OnSpotM
            )
            {
                setpoints[i] = setpoints[i] with { Charges = true };
            }
        }
        return setpoints;
    }

    /// <summary>Brings a trajectory generator into line with what its drone reports.</summary>
    private void Observe(double timeS, TrajectoryGenerator generator, in DroneView drone)
    {
        (generator.Pad, generator.WindMps, generator.PositionErrorM) = (
            drone.Pad,
            drone.WindMps,
            Math.Max(0, drone.ErrorM - site.Margins.TrackingM)
        );
        switch (drone.Status)
        {
            case DroneStatus.Flying when generator.Mode is SetpointMode.None or SetpointMode.Launch:
                (generator.Mode, generator.At, generator.Velocity) = (SetpointMode.Fly, drone.At, drone.Velocity);
                generator.Envelope = Envelope.Stopping(drone.At, drone.Velocity, drone.Spec.MaxAccelMps2);
                break;
            case DroneStatus.Launching
            or DroneStatus.Landing when generator.Mode is SetpointMode.None or SetpointMode.Fly:
                (generator.Mode, generator.At) = (
                    drone.Status == DroneStatus.Landing ? SetpointMode.Land : SetpointMode.Launch,
                    drone.At
                );
                generator.Envelope = Envelope.Column(
                    drone.At.XY,
                    drone.Pad.Z,
                    Math.Max(drone.At.Z, drone.Pad.Z + site.Margins.HandOverM)
                );
                break;
            case DroneStatus.Ready when generator.Mode != SetpointMode.Launch:
            case DroneStatus.Servicing:
                (generator.Mode, generator.At, generator.Velocity, generator.Envelope) = (
                    SetpointMode.None,
                    drone.At,
                    default,
                    null
                );
                break;
            case DroneStatus.Overridden or DroneStatus.Lost or DroneStatus.Unheard:
                (generator.Mode, generator.Order, generator.Envelope) = (SetpointMode.None, default, null);
                KeepClearOf(timeS, drone);
                break;
        }
    }

    private void KeepClearOf(double timeS, in DroneView drone)
    {
        var (at, course) = (drone.At, Envelope.Between(drone.At, drone.At + (drone.Velocity * StrayS)));
        if (drone.Status == DroneStatus.Overridden)
        {
            avoidance.Uncommanded.Add(course);
            return;
        }

        // A silent drone may be falling, or climbing to return, and may then come down over its pad.
        var silentS = timeS - drone.HeardS;
        var returnS =
            (at.XY.DistanceTo(drone.Pad.XY) / (drone.Spec.HomingSpeedMps / 2))
            + (2 * site.Band.CeilingM / drone.Spec.MaxClimbMps);
        if (silentS < LingerS)
            avoidance.KeepOuts.Add(course with { LowM = -SkyM, HighM = SkyM });
        if (silentS < LingerS + returnS)
            avoidance.KeepOuts.Add(Envelope.Column(drone.Pad.XY, -SkyM, SkyM));
    }

    private void Launch(int i)
    {
        var generator = generators[i];
        var top = generator.Pad + new AglVec3(0, 0, site.Margins.HandOverM);
        var column = Envelope.Column(top.XY, generator.Pad.Z, top.Z);
        if (avoidance.IsFree(i, column))
            (generator.Mode, generator.At, generator.Envelope) = (SetpointMode.Launch, top, column);
    }

    private void Advance(int i, double timeS, in DroneView drone)
    {
        var generator = generators[i];
        if (generator.HasDescended && drone.At.DistanceTo(generator.At) < 1 + site.Margins.TrackingM)
        {
            (generator.Mode, generator.Velocity, generator.Envelope) = (
                SetpointMode.Land,
                default,
                Envelope.Column(generator.At.XY, generator.Pad.Z, generator.At.Z)
            );
            return;
        }

        var (preferred, aim) = generator.PreferredVelocity(timeS);
        generator.Velocity = avoidance.Filter(i, preferred * LagSpeedShare(generator, drone, timeS), aim);
        generator.Envelope = Envelope.Stopping(generator.At, generator.Velocity, generator.Spec.MaxAccelMps2);
        generator.At += generator.Velocity * Timing.TickS;
    }

    /// <summary>
    /// Slows the setpoint of a drone that is falling behind it, since the filter vouches only for setpoints.
    /// </summary>
    private double LagSpeedShare(TrajectoryGenerator generator, in DroneView drone, double timeS)
    {
        var ageS = timeS - drone.HeardS;
        var lagM = generator.At.DistanceTo(drone.At + ((drone.Velocity + generator.Velocity) * (ageS / 2)));
        return Math.Clamp(
            2 - (lagM / Math.Max(1, site.Margins.TrackingM + WaypointLegs.LeadM(site, generator.Spec))),
            0.1,
            1
        );
    }
}
