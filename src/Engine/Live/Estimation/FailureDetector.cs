using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// Decides whether each silent drone has failed or is only out of radio reach. One that is out of reach has stopped,
/// and hovers until its failsafe starts.
/// </summary>
internal sealed class FailureDetector(Site site)
{
    /// <summary>Within this share of the range of a radio that is heard, a working one should be heard too.</summary>
    private const double SurelyInRange = 0.99;

    /// <summary>
    /// Over terrain, a silent drone must also be in sight from this much lower, to allow for its errors.
    /// </summary>
    private const double SurelyInSightM = 10;

    private readonly double[] excusedS = new double[site.Pads.Count];

    /// <summary>Brings the silent drones up to date, and says whether any has been given up.</summary>
    public bool Update(
        double timeS,
        DroneView[] drones,
        BaseStation[] bases,
        InterferenceMap interference,
        LinkEstimator? links
    )
    {
        var (any, lostAfterS) = (false, site.Scenario.Run.LostAfterS);
        for (var i = 0; i < drones.Length; i++)
        {
            ref var drone = ref drones[i];
            if (timeS - drone.HeardS < lostAfterS || drone.Status is DroneStatus.Servicing or DroneStatus.Lost)
                continue;
            var before = drone.Status;
            if (site.Scenario.Relay.CarriesCommands && !drone.IsGrounded)
            {
                drone = drone with { At = StoppingPlace(drone), Velocity = default };
                var hasLeft = timeS - drone.HeardS > site.Scenario.Fleet.FailsafeS;
                if (
                    hasLeft
                    || links?.WasFading(i) == true
                    || !IsInRadioRange(timeS, drone.At, drones, bases, interference)
                )
                {
                    excusedS[i] = timeS;
                }
                drone = drone with
                {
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

    private AglVec3 StoppingPlace(in DroneView drone)
    {
        var level = drone.Velocity.XY;
        return drone.At
            + (level * (site.Margins.CoastS + (level.Length / (2 * drone.Spec.MaxAccelMps2)))).AboveGround(0);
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
