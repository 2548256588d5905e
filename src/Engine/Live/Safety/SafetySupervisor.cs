using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Safety;

/// <summary>
/// Stands between any planner and guidance. It owns the return for the battery, the recall, the operator's orders, the
/// altitude band and the zones, and it outlives a planner that throws or hangs. Separation is kept below it, by
/// guidance, which no planner can reach. All but <see cref="Propose"/> runs on the loop's thread.
/// </summary>
internal sealed class SafetySupervisor(Site site, IPlanner planner)
{
    /// <summary>
    /// No goal is further than this from the base. It is beyond any battery, and keeps arithmetic finite.
    /// </summary>
    private const double FurthestGoalM = 1e6;

    private readonly BatteryReturn batteries = new(site);
    private readonly OperatorOverride operatorOverride = new(site);
    private readonly bool[] wasOverruled = new bool[site.Pads.Count];
    private readonly bool[] hadNoRoute = new bool[site.Pads.Count];
    private volatile Exception? plannerFault;
    private Snapshot? latest;
    private Plan lastProposal = NoProposal(0);
    private double? askedAtS;

    /// <summary>What the planner threw, if it did. It is not asked again.</summary>
    public Exception? PlannerFault => plannerFault;

    /// <summary>Adds each battery's deadline to a snapshot that is about to go to <see cref="Propose"/>.</summary>
    public Snapshot Assess(Snapshot world)
    {
        askedAtS = world.TimeS;
        return latest = batteries.Assess(world);
    }

    /// <summary>Asks the planner, on the planning thread. It gets copies, so it cannot change what is judged.</summary>
    public Plan Propose(Snapshot world)
    {
        if (world.Recalled || plannerFault is not null)
            return NoProposal(world.TimeS);
        try
        {
            var proposal = planner.Replan(
                world with
                {
                    Drones = [.. world.Drones],
                    Bases = [.. world.Bases],
                    NeedsJ = [.. world.NeedsJ],
                }
            );
            return proposal with
            {
                TimeS = world.TimeS,
                Orders = [.. proposal.Orders],
                Stations = Array.FindAll(proposal.Stations, IsFinite),
                CutOff = Array.FindAll(proposal.CutOff, cut => (uint)cut.Sensor < world.Sensors.Length),
                Notes = [.. proposal.Notes],
            };
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            plannerFault = fault;
            return NoProposal(world.TimeS) with
            {
                Notes = [$"The planner failed, so every drone flies home: {fault.Message}"],
            };
        }
    }

    /// <summary>The plan that is flown: the proposal, with every unsafe order corrected.</summary>
    public Plan Approve(Plan proposal)
    {
        (lastProposal, askedAtS) = (proposal, null);
        return Correct(proposal, latest!);
    }

    /// <summary>Whether the planner has missed a whole step.</summary>
    public bool IsOverdue(double timeS) => timeS - askedAtS > site.StepS + site.Scenario.Run.PlanLatencyS;

    /// <summary>Corrects the last proposal for a later snapshot, while the planner is overdue.</summary>
    public Plan Review(Snapshot world) =>
        Correct(
            lastProposal with
            {
                TimeS = world.TimeS,
                Notes = [],
                Window = default,
            },
            latest = batteries.Assess(world)
        );

    private static Plan NoProposal(double timeS) => new(timeS, [], [], [], []);

    private static bool IsFinite(AglVec3 at) => double.IsFinite(at.X) && double.IsFinite(at.Y) && double.IsFinite(at.Z);

    private Plan Correct(Plan proposal, Snapshot world)
    {
        List<string> notes = [.. proposal.Notes];
        var orders = new Order[world.Drones.Length];
        for (var i = 0; i < orders.Length; i++)
        {
            var (drone, proposed) = (world.Drones[i], i < proposal.Orders.Length ? proposal.Orders[i] : default);
            var isOverruled = drone is { MustReturn: true, OperatorOrder: null } && !proposed.IsHomeward;
            if (isOverruled && !wasOverruled[i])
                notes.Add($"{drone.Spec.Id} must leave the plan: its battery has just enough to get home");
            wasOverruled[i] = drone.MustReturn && (wasOverruled[i] || isOverruled);
            if (drone.HasNoRoute && !hadNoRoute[i])
                notes.Add($"{drone.Spec.Id} stays on its pad for now: it could not be given a clear return route");
            hadNoRoute[i] = drone.HasNoRoute || (hadNoRoute[i] && drone.IsGrounded);
            orders[i] = operatorOverride.OrderFor(i, drone, world.Zones, notes) ?? Permitted(proposed, drone, world);
        }
        return proposal with
        {
            Orders = orders,
            Notes = [.. notes],
            SlackS = Array.ConvertAll(world.Drones, drone => (int)Math.Clamp(drone.SlackS, 0, 1e6)),
        };
    }

    private Order Permitted(Order order, in DroneView drone, Snapshot world)
    {
        var mayFly = !world.Recalled && !drone.MustReturn && !(drone.IsGrounded && drone.SlackS <= 0);
        if (!mayFly || order.IsHomeward || !IsFinite(order.Goal))
            return drone.HomewardOrder;

        var (goal, router) = (order.Goal.XY, world.Zones.Router);
        if (goal.DistanceTo(drone.Pad.XY) > FurthestGoalM)
            return drone.HomewardOrder;
        var task = order.Task switch
        {
            TaskType.Transit => TaskType.Transit,
            TaskType.Charge when site.Scenario.Charging is not null => TaskType.Charge,
            TaskType.Loiter when site.Loiter is not null => TaskType.Loiter,
            _ => TaskType.Relay,
        };
        return new Order(
            task,
            (router.Fence.Contains(goal) ? router.Buffer.Outside(goal) : goal).AboveGround(
                site.Band.Clamp(order.Goal.Z)
            ),
            order.SpeedMps > 0 ? Math.Min(order.SpeedMps, drone.Spec.MaxSpeedMps) : 0
        );
    }
}
