using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Crews;

/// <summary>The fleet at one instant: who can still serve, and for how long.</summary>
internal sealed class Muster
{
    /// <summary>The share of the fleet that is on its way to or from a swap, when drones have to take turns.</summary>
    private const double RotationShare = 0.15;

    /// <summary>A drone on the ground that is silent this much longer than a swap takes is not counted on.</summary>
    private const double OverdueS = 180;

    private readonly Roster roster;
    private readonly double timeS,
        failsafeS;

    /// <summary>Takes every drone that can no longer serve off the roster.</summary>
    public Muster(Site site, Trips trips, Roster roster, Snapshot world)
    {
        (this.roster, Drones) = (roster, world.Drones);
        (timeS, failsafeS) = (world.TimeS, site.Scenario.Fleet.FailsafeS);
        LeftS = site.Scenario.Run.DurationS - world.TimeS;
        SlackS =
        [
            .. Drones.Select(drone =>
                drone.Status is DroneStatus.Ready or DroneStatus.Launching or DroneStatus.Flying or DroneStatus.Unheard
                    ? trips.SlackS(drone)
                    : 0
            ),
        ];
        for (var i = 0; i < Drones.Length; i++)
            Check(i);
    }

    public DroneView[] Drones { get; }

    /// <summary>How long each drone can hover where it is before it must leave for home.</summary>
    public double[] SlackS { get; }

    /// <summary>The time until the mission ends.</summary>
    public double LeftS { get; }

    /// <summary>The drones that are still ours, though some may be going home or having their batteries swapped.</summary>
    public int Usable =>
        Drones.Count(drone =>
            drone is { Bidden: null, Status: not (DroneStatus.Lost or DroneStatus.Overridden) }
            && timeS - drone.HeardS < drone.Spec.SwapS + OverdueS
        );

    /// <summary>Whether a drone without a station could be given one.</summary>
    public bool IsFree(int drone) =>
        Drones[drone] is { TakesOrders: true, ErrorM: <= DroneView.AstrayM }
        && roster.Roles[drone] is Role.Idle or Role.Leaving
        && SlackS[drone] > Math.Min(LeftS, FitS(drone));

    /// <summary>The most stations that can be manned now, less the spares that reliefs will soon need.</summary>
    public int Budget()
    {
        var all = Enumerable.Range(0, Drones.Length);
        var fit = all.Count(i => roster.Roles[i] == Role.Holding || IsFree(i));
        var tiring = all.Any(i =>
            roster.Roles[i] == Role.Holding && SlackS[i] < Math.Min(LeftS, Drones[i].Spec.EnduranceS / 2)
        );
        return Math.Min(fit, Usable - (tiring ? (int)(RotationShare * Usable) : 0));
    }

    private double FitS(int drone) =>
        Drones[drone].IsGrounded ? Trips.ShortestStayS : 0.25 * Drones[drone].Spec.EnduranceS;

    private void Check(int i)
    {
        var (drone, role) = (Drones[i], roster.Roles[i]);
        // Until its failsafe turns it home, a drone that is out of reach is taken to be at its post.
        if (drone.Status == DroneStatus.Unheard && timeS - drone.HeardS < failsafeS)
            return;
        if (!drone.TakesOrders || (drone.IsGrounded && role is Role.Leaving or Role.Spent))
        {
            if (role != Role.Idle && drone.Status == DroneStatus.Lost)
                roster.Notes.Add($"{drone.Spec.Id} has fallen silent and counts as lost");
            if (role != Role.Idle && drone.Status == DroneStatus.Unheard)
                roster.Notes.Add($"{drone.Spec.Id} is out of reach, and its failsafe will have turned it home");
            if (role != Role.Idle && drone.Status == DroneStatus.Overridden)
                roster.Notes.Add($"{drone.Spec.Id} was taken over; planning round it");
            Withdraw(i, Role.Idle);
        }
        else if (drone.IsGrounded)
        {
            if (SlackS[i] <= 0 || drone.ErrorM > DroneView.AstrayM)
                Withdraw(i, Role.Idle);
        }
        else if (SlackS[i] <= 0 && role != Role.Spent)
        {
            if (role == Role.Holding)
                roster.Notes.Add($"{drone.Spec.Id} must leave its station: its battery has just enough to get home");
            Withdraw(i, Role.Spent);
        }
        else if (drone.ErrorM > DroneView.AstrayM && role is Role.Holding or Role.Relieving)
        {
            roster.Notes.Add($"{drone.Spec.Id} is unsure of its position, and goes home once it is replaced");
            Withdraw(i, Role.Leaving);
        }
        else if (role == Role.Idle)
        {
            roster.Release(i, Role.Leaving);
        }
    }

    private void Withdraw(int drone, Role role)
    {
        Station? held = roster.Roles[drone] == Role.Holding ? roster.Posts[drone] : null;
        roster.Release(drone, role);
        if (held is not null && roster.Reliever(held) is { } next)
            roster.Post(next, Role.Holding, held);
    }
}
