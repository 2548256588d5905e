using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// Decides whether each silent drone has failed or is only out of radio reach, and estimates where it is.
/// </summary>
internal sealed class FailureDetector(Site site)
{
    /// <summary>How much of a silent drone's predicted path others keep clear of.</summary>
    private const double AheadS = 4;

    /// <summary>Within this share of the range of a radio that is heard, a working one should be heard too.</summary>
    private const double SurelyInRange = 0.99;

    /// <summary>
    /// Over terrain, a silent drone must also be in sight from this much lower, to allow for its errors.
    /// </summary>
    private const double SurelyInSightM = 10;

    private readonly EnergyEstimator energy = new(site);
    private readonly LostLinkModel?[] predictions = new LostLinkModel?[site.Pads.Count];
    private readonly Order[] orders = new Order[site.Pads.Count];
    private readonly double[] excusedS = new double[site.Pads.Count];

    /// <summary>Keeps the last order that each drone can have had.</summary>
    public void Follow(Plan plan, ReadOnlySpan<DroneView> drones)
    {
        for (var i = 0; i < orders.Length; i++)
            orders[i] = plan.TimeS - drones[i].HeardS < 1 ? plan.Orders[i] : orders[i];
    }

    /// <summary>Brings the silent drones up to date, and says whether any has been given up.</summary>
    public bool Update(
        double timeS,
        DroneView[] drones,
        BaseStation[] bases,
        ZoneMap zones,
        InterferenceMap interference
    )
    {
        energy.Zones = zones;
        var (any, lostAfterS) = (false, site.Scenario.Run.LostAfterS);
        for (var i = 0; i < drones.Length; i++)
        {
            ref var drone = ref drones[i];
            if (timeS - drone.HeardS < lostAfterS || drone.Status == DroneStatus.Servicing)
            {
                predictions[i] = null;
                continue;
            }
            var before = drone.Status;
            var reckoned = site.Margins.KeepsLastOrder && !drone.IsGrounded ? DeadReckon(timeS, i, ref drone) : null;
            if (site.Scenario.Relay.CarriesCommands && before != DroneStatus.Lost && reckoned is { } at)
            {
                excusedS[i] = IsInRadioRange(timeS, at, drones, bases, interference) ? excusedS[i] : timeS;
                drone = drone with
                {
                    At = at,
                    Status = timeS - excusedS[i] < lostAfterS ? DroneStatus.Unheard : DroneStatus.Lost,
                };
            }
            else
            {
                drone = drone with { Status = drone.IsGrounded ? DroneStatus.Servicing : DroneStatus.Lost };
            }
            any |= drone.Status != before;
        }
        return any;
    }

    private AglVec3? DeadReckon(double timeS, int i, ref DroneView drone)
    {
        var predicted = predictions[i] ??= new LostLinkModel(site, energy, drone, orders[i]);
        while (predicted.TimeS < timeS && predicted.Mode == SetpointMode.Fly)
            predicted.Tick(drone.WindMps);
        var (mode, at, velocity) = (predicted.Mode, predicted.At, predicted.Velocity);
        drone = drone with
        {
            PredictedPath =
                mode == SetpointMode.Fly
                    ? Envelope.Between(at, at + (velocity * AheadS)) with
                    {
                        RadiusM = site.ClearanceM,
                    }
                    : null,
        };
        return drone.PredictedPath is null ? null : at;
    }

    private bool IsInRadioRange(
        double timeS,
        AglVec3 at,
        DroneView[] drones,
        BaseStation[] bases,
        InterferenceMap interference
    )
    {
        var backbone = site.Links.With(interference.Expected).Backbone;
        var antenna = site.Terrain.ToLocal(
            site.Links.IsUniform ? at : at with { Z = Math.Max(0, at.Z - SurelyInSightM) }
        );
        return drones
            .Where(other => other.Status == DroneStatus.Flying && timeS - other.HeardS < 1)
            .Select(other => site.Terrain.ToLocal(other.At))
            .Concat(bases.Select(home => site.Links.BaseAntenna(home.At)))
            .Any(other => backbone.IsUp(other, antenna, backbone.LossDb(SurelyInRange)));
    }
}
