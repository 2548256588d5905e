using Google.OrTools.Graph;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// Matches drones to stations as a minimum-cost flow. Time counts squared, so a gap deep in the network is closed by
/// several drones each moving up one place, rather than by one long flight.
/// </summary>
internal sealed class Assignment(Site site, EnergyEstimator energy, TaskAllocation allocation)
{
    /// <summary>
    /// Costs are in metres of flight. This one outweighs any flight, and is paid only to fill a station.
    /// </summary>
    private const double SwitchRouteM = 1e5;

    /// <summary>The cost of an empty station, which outweighs all others.</summary>
    private const double UnfilledM = 1e7;

    /// <summary>
    /// Spares of one make count as alike when their batteries are in the same one of this many bands.
    /// </summary>
    private const int BatteryBands = 20;

    private readonly AllocationParameters parameters = allocation.Parameters;

    private readonly PointCloud cloud = new();

    /// <param name="all">In the order in which they should be filled.</param>
    /// <param name="changes">
    /// Where a station is new, gone or empty. Only the stations nearest these are matched afresh.
    /// </param>
    public void Run(List<Station> all, IEnumerable<Vec2> changes, FleetAvailability fleet)
    {
        var stations = Near(all, changes);
        List<int> offered =
        [
            .. stations
                .Select(allocation.Holder)
                .OfType<int>()
                .Concat(Enumerable.Range(0, fleet.Drones.Length).Where(fleet.IsFree))
                .Order(),
        ];
        // Spares that are alike share one node, which keeps the graph sparse however many there are.
        var pools = offered
            .GroupBy(i => allocation.Roles[i] == Role.Idle ? Kind(fleet.Drones[i]) : i)
            .Select(pool => new Queue<int>(pool))
            .ToList();
        int[] spares = [.. Enumerable.Range(0, pools.Count).Where(p => allocation.Roles[pools[p].Peek()] == Role.Idle)];
        int[] others = [.. Enumerable.Range(0, pools.Count).Except(spares)];
        var poolOf = others.ToDictionary(p => pools[p].Peek());
        cloud.Clear();
        foreach (var p in others)
            cloud.Add(fleet.Drones[pools[p].Peek()].At.XY);
        var (found, choices) = (new int[parameters.NearestDrones], new List<int>());

        using var flow = new MinCostFlow();
        var sink = stations.Count + pools.Count;
        List<(int Arc, Station Station, int Pool)> arcs = [];
        for (var s = 0; s < stations.Count; s++)
        {
            var station = stations[s];
            flow.SetNodeSupply(s, 1);
            // Stations come root first, so what goes unfilled is the end of a branch.
            flow.AddArcWithCapacityAndUnitCost(s, sink, 1, (long)(UnfilledM * (2 - ((double)s / stations.Count))));
            choices.Clear();
            foreach (var near in cloud.Nearest(station.At, found))
                choices.Add(others[near]);
            if (allocation.Holder(station) is { } holder && !choices.Contains(poolOf[holder]))
                choices.Add(poolOf[holder]);
            choices.AddRange(spares);
            foreach (var pool in choices)
            {
                if (CostM(fleet, pools[pool].Peek(), station) is { } cost)
                {
                    arcs.Add(
                        (flow.AddArcWithCapacityAndUnitCost(s, stations.Count + pool, 1, (long)cost), station, pool)
                    );
                }
            }
        }
        for (var p = 0; p < pools.Count; p++)
            flow.AddArcWithCapacityAndUnitCost(stations.Count + p, sink, pools[p].Count, 0);
        flow.SetNodeSupply(sink, -stations.Count);
        if (flow.Solve() != MinCostFlowBase.Status.OPTIMAL)
            throw new InvalidOperationException("The assignment of drones has no solution.");

        foreach (var (_, station, pool) in arcs.Where(arc => flow.Flow(arc.Arc) > 0))
        {
            var drone = pools[pool].Dequeue();
            if (allocation.Roles[drone] == Role.Idle)
            {
                allocation.Notes.Add(
                    $"{fleet.Drones[drone].Spec.Id} launches to a station at {station.At.X:0}, {station.At.Y:0}"
                );
            }

            allocation.Assign(drone, Role.Holding, station);
        }
    }

    private static object Kind(DroneView drone) =>
        (
            drone.Spec.Make(),
            Math.Floor(drone.BatteryJ / drone.Spec.BatteryJ * BatteryBands),
            Math.Round(drone.Drain, 1)
        );

    private List<Station> Near(List<Station> all, IEnumerable<Vec2> changes)
    {
        var (isNear, found) = (new bool[all.Count], new int[parameters.NearestStations]);
        cloud.Clear();
        foreach (var station in all)
            cloud.Add(station.At);
        foreach (var change in changes)
        {
            foreach (var near in cloud.Nearest(change, found))
                isNear[near] = true;
        }
        return [.. all.Where((_, i) => isNear[i])];
    }

    /// <summary>Null when the drone's battery does not allow the station.</summary>
    private double? CostM(FleetAvailability fleet, int index, Station station)
    {
        var drone = fleet.Drones[index];
        var (trip, stays) = (energy.To(drone, station.Place), allocation.Stations[index] == station);
        if (!stays && !(drone.TakesOrders && trip.StayS >= Math.Min(EnergyEstimator.ShortestStayS, fleet.LeftS)))
            return null;

        if (!stays && allocation.Stations[index] is { CanLendDrone: false })
            return null;
        var alpha = site.Scenario.Relay.Alpha;
        var effortM = ((1 - alpha) * trip.Metres) + (alpha * drone.Spec.Power.MetresPerJoule * trip.Joules);
        var tirednessM =
            parameters.LaunchM
            * Math.Clamp(
                1
                    - (
                        trip.StayS
                        / Math.Max(1, Math.Min(fleet.LeftS, drone.Spec.EnduranceS * parameters.FitEnduranceShare))
                    ),
                0,
                1
            );
        var handOverM = !stays && allocation.Stations[index] is { CoversSensors: true } ? parameters.HandOverM : 0;
        var changeM =
            stays ? 0
            : drone.IsGrounded ? parameters.LaunchM
            : parameters.ChangeM;
        // A hole in one route is not mended from the other, which is then the only one.
        if (allocation.Stations[index] is not null && allocation.IsOnBackupRoute[index] != station.IsOnBackupRoute)
            changeM += SwitchRouteM;
        return Math.Min(
            UnfilledM / 2,
            (
                trip.Seconds
                * (station.IsBackupLink ? Math.Min(trip.Seconds, parameters.BackupLinkUrgencyS) : trip.Seconds)
            )
                + effortM
                + tirednessM
                + handOverM
                + changeM
        );
    }
}
