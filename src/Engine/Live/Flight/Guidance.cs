using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>Turns the latest plan into safe, flyable setpoints, every tick. It never waits for the planner.</summary>
internal sealed class Guidance
{
    /// <summary>How long the place where a drone fell silent is avoided. By then it has fallen, or its failsafe has moved it.</summary>
    private const double LingerS = 45;

    /// <summary>How far ahead the course of a drone that we do not command is avoided.</summary>
    private const double StrayS = 4;

    private const double SkyM = 1e4;

    private readonly Site site;
    private readonly Pilot[] pilots;
    private readonly Traffic traffic;
    private readonly Setpoint[] setpoints;

    public Guidance(Site site)
    {
        this.site = site;
        pilots = [.. site.Scenario.Fleet.Drones.Select(spec => new Pilot(site, spec))];
        traffic = new Traffic(site, pilots);
        setpoints = new Setpoint[pilots.Length];
    }

    /// <summary>Whether no drone is in the air under our command, or about to be.</summary>
    public bool IsIdle => Array.TrueForAll(pilots, pilot => pilot.Mode == SetpointMode.None && pilot.Order.IsHomeward);

    public void Follow(Plan plan)
    {
        for (var i = 0; i < pilots.Length; i++)
            pilots[i].Order = plan.Orders[i];
    }

    public ReadOnlySpan<Setpoint> Steer(double timeS, ReadOnlySpan<DroneView> drones)
    {
        traffic.KeepOuts.Clear();
        traffic.Strays.Clear();
        traffic.Ghosts.Clear();
        for (var i = 0; i < pilots.Length; i++)
            Observe(timeS, pilots[i], drones[i]);
        traffic.BeginTick();
        for (var i = 0; i < pilots.Length; i++)
        {
            var pilot = pilots[i];
            if (pilot.Mode == SetpointMode.Fly)
                Advance(i, timeS, drones[i]);
            else if (
                pilot.Mode == SetpointMode.None
                && drones[i].Status == DroneStatus.Ready
                && !pilot.Order.IsHomeward
            )
                Launch(i);
            if (pilot.Mode != SetpointMode.Fly)
                pilot.Leg = null;
            else if (site.Margins.LegS > 0)
                Legs.Renew(site, traffic, i, pilot, drones[i].At, timeS);
            setpoints[i] = pilot.Leg is { } leg
                ? new Setpoint(pilot.Mode, leg.To, default)
                : new Setpoint(pilot.Mode, pilot.At, pilot.Velocity, Order: pilot.Order).Over(site.Terrain);
            if (
                pilot is { Mode: SetpointMode.Fly, Order: { Errand: Errand.Charge, Goal: var spot } }
                && Math.Max(pilot.At.DistanceTo(spot), drones[i].At.DistanceTo(spot)) < site.OnSpotM
            )
            {
                setpoints[i] = setpoints[i] with { Charges = true };
            }
        }
        return setpoints;
    }

    /// <summary>Brings a pilot into line with what its drone reports.</summary>
    private void Observe(double timeS, Pilot pilot, in DroneView drone)
    {
        (pilot.Pad, pilot.WindMps, pilot.DoubtM) = (
            drone.Pad,
            drone.WindMps,
            Math.Max(0, drone.ErrorM - site.Margins.TrackingM)
        );
        switch (drone.Status)
        {
            case DroneStatus.Flying when pilot.Mode is SetpointMode.None or SetpointMode.Launch:
                (pilot.Mode, pilot.At, pilot.Velocity) = (SetpointMode.Fly, drone.At, drone.Velocity);
                pilot.Envelope = Envelope.Stopping(drone.At, drone.Velocity, drone.Spec.MaxAccelMps2);
                break;
            case DroneStatus.Launching or DroneStatus.Landing when pilot.Mode is SetpointMode.None or SetpointMode.Fly:
                (pilot.Mode, pilot.At) = (
                    drone.Status == DroneStatus.Landing ? SetpointMode.Land : SetpointMode.Launch,
                    drone.At
                );
                pilot.Envelope = Envelope.Column(
                    drone.At.XY,
                    drone.Pad.Z,
                    Math.Max(drone.At.Z, drone.Pad.Z + site.Margins.HandOverM)
                );
                break;
            case DroneStatus.Ready when pilot.Mode != SetpointMode.Launch:
            case DroneStatus.Servicing:
                (pilot.Mode, pilot.At, pilot.Velocity, pilot.Envelope) = (SetpointMode.None, drone.At, default, null);
                break;
            case DroneStatus.Overridden or DroneStatus.Lost or DroneStatus.Unheard:
                (pilot.Mode, pilot.Order, pilot.Envelope) = (SetpointMode.None, default, null);
                KeepClearOf(timeS, drone);
                break;
        }
    }

    private void KeepClearOf(double timeS, in DroneView drone)
    {
        var (at, course) = (drone.At, Envelope.Between(drone.At, drone.At + (drone.Velocity * StrayS)));
        if (drone.Status == DroneStatus.Overridden)
        {
            traffic.Strays.Add(course);
            return;
        }

        if (drone.Ghost is { } ghost)
            traffic.Ghosts.Add(ghost);
        if (drone.Status == DroneStatus.Unheard)
            return;
        // A silent drone may be falling, or climbing to return, and may then come down over its pad.
        var silentS = timeS - drone.HeardS;
        var returnS =
            (at.XY.DistanceTo(drone.Pad.XY) / (drone.Spec.HomingSpeedMps / 2))
            + (2 * site.CeilingM / drone.Spec.MaxClimbMps);
        if (silentS < LingerS)
            traffic.KeepOuts.Add(course with { LowM = -SkyM, HighM = SkyM });
        if (silentS < LingerS + returnS)
            traffic.KeepOuts.Add(Envelope.Column(drone.Pad.XY, -SkyM, SkyM));
    }

    private void Launch(int i)
    {
        var pilot = pilots[i];
        var top = pilot.Pad + new Vec3(0, 0, site.Margins.HandOverM);
        var column = Envelope.Column(top.XY, pilot.Pad.Z, top.Z);
        if (traffic.IsFree(i, column))
            (pilot.Mode, pilot.At, pilot.Envelope) = (SetpointMode.Launch, top, column);
    }

    private void Advance(int i, double timeS, in DroneView drone)
    {
        var pilot = pilots[i];
        if (pilot.HasDescended && drone.At.DistanceTo(pilot.At) < 1 + site.Margins.TrackingM)
        {
            (pilot.Mode, pilot.Velocity, pilot.Envelope) = (
                SetpointMode.Land,
                default,
                Envelope.Column(pilot.At.XY, pilot.Pad.Z, pilot.At.Z)
            );
            return;
        }

        var (wish, aim) = pilot.Wish(timeS);
        pilot.Velocity = traffic.Filter(i, wish * Leash(pilot, drone, timeS), aim);
        pilot.Envelope = Envelope.Stopping(pilot.At, pilot.Velocity, pilot.Spec.MaxAccelMps2);
        pilot.At += pilot.Velocity * Loop.TickS;
    }

    /// <summary>Slows the setpoint of a drone that is falling behind it, since the filter vouches only for setpoints.</summary>
    private double Leash(Pilot pilot, in DroneView drone, double timeS)
    {
        var ageS = timeS - drone.HeardS;
        var lagM = pilot.At.DistanceTo(drone.At + ((drone.Velocity + pilot.Velocity) * (ageS / 2)));
        return Math.Clamp(2 - (lagM / Math.Max(1, site.Margins.TrackingM + Legs.LeadM(site, pilot.Spec))), 0.1, 1);
    }
}
