using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>The fleet at one instant: who can still serve, and for how long.</summary>
internal sealed class FleetAvailability
{
    private readonly TaskAllocation allocation;
    private readonly double timeS,
        failsafeS;

    /// <summary>Releases every drone that can no longer serve from its station.</summary>
    public FleetAvailability(Site site, TaskAllocation allocation, Snapshot world)
    {
        (this.allocation, Drones) = (allocation, world.Drones);
        (timeS, failsafeS) = (world.TimeS, site.Scenario.Fleet.FailsafeS);
        LeftS = site.Scenario.Run.DurationS - world.TimeS;
        SlackS = Array.ConvertAll(Drones, drone => drone.SlackS);
        for (var i = 0; i < Drones.Length; i++)
            Check(i);
    }

    public DroneView[] Drones { get; }

    /// <summary>How long each drone can hover where it is before it must leave for home.</summary>
    public double[] SlackS { get; }

    /// <summary>The time until the mission ends.</summary>
    public double LeftS { get; }

    /// <summary>
    /// The drones that are still ours, though some may be going home or having their batteries swapped.
    /// </summary>
    public int Usable =>
        Drones.Count(drone =>
            drone is { OperatorOrder: null, Status: not (DroneStatus.Lost or DroneStatus.Overridden) }
            && timeS - drone.HeardS < drone.Spec.SwapS + allocation.Parameters.OverdueS
        );

    /// <summary>Whether a drone without a station could be given one.</summary>
    public bool IsFree(int drone) =>
        Drones[drone] is { TakesOrders: true, ErrorM: <= DroneView.MaxPositionErrorM }
        && allocation.Roles[drone] is Role.Idle or Role.Leaving
        && !allocation.IsTied[drone]
        && SlackS[drone] > Math.Min(LeftS, FitS(drone));

    /// <summary>The most stations that can be filled now, less the spares that reliefs will soon need.</summary>
    public int Budget()
    {
        var all = Enumerable.Range(0, Drones.Length);
        var fit = all.Count(i => allocation.Roles[i] == Role.Holding || IsFree(i));
        var tiring = all.Any(i =>
            allocation.Roles[i] == Role.Holding && SlackS[i] < Math.Min(LeftS, Drones[i].Spec.EnduranceS / 2)
        );
        return Math.Min(fit, Usable - (tiring ? (int)(allocation.Parameters.RotationShare * Usable) : 0));
    }

    private double FitS(int drone) =>
        Drones[drone].IsGrounded
            ? EnergyEstimator.ShortestStayS
            : allocation.Parameters.FitEnduranceShare * Drones[drone].Spec.EnduranceS;

    private void Check(int i)
    {
        var (drone, role) = (Drones[i], allocation.Roles[i]);
        // Until its failsafe turns it home, a drone that is out of reach is taken to be at its station.
        if (drone.Status == DroneStatus.Unheard && timeS - drone.HeardS < failsafeS)
            return;
        if (!drone.TakesOrders || (drone.IsGrounded && role is Role.Leaving or Role.LowBattery))
        {
            if (role != Role.Idle && drone.Status == DroneStatus.Lost)
                allocation.Notes.Add($"{drone.Spec.Id} has fallen silent and counts as lost");
            if (role != Role.Idle && drone.Status == DroneStatus.Unheard)
                allocation.Notes.Add($"{drone.Spec.Id} is out of reach, and its failsafe will have turned it home");
            if (role != Role.Idle && drone.Status == DroneStatus.Overridden)
                allocation.Notes.Add($"{drone.Spec.Id} was taken over; planning round it");
            Withdraw(i, Role.Idle);
        }
        else if (drone.IsGrounded)
        {
            if (SlackS[i] <= 0 || drone.ErrorM > DroneView.MaxPositionErrorM)
                Withdraw(i, Role.Idle);
        }
        else if (drone.MustReturn && role != Role.LowBattery)
        {
            if (role == Role.Holding)
            {
                allocation.Notes.Add(
                    $"{drone.Spec.Id} must leave its station: its battery has just enough to get home"
                );
            }

            Withdraw(i, Role.LowBattery);
        }
        else if (drone.ErrorM > DroneView.MaxPositionErrorM && role is Role.Holding or Role.Relieving)
        {
            allocation.Notes.Add($"{drone.Spec.Id} is unsure of its position, and goes home once it is replaced");
            Withdraw(i, Role.Leaving);
        }
        else if (role == Role.Idle)
        {
            allocation.Release(i, Role.Leaving);
        }
    }

    private void Withdraw(int drone, Role role)
    {
        Station? held = allocation.Roles[drone] == Role.Holding ? allocation.Stations[drone] : null;
        allocation.Release(drone, role);
        if (held is not null && allocation.Reliever(held) is { } next)
            allocation.Assign(next, Role.Holding, held);
    }
}
