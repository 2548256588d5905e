using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>Keeps a drone on each station: fills new ones, relieves tired drones, and ends deadlocks.</summary>
internal sealed class StationCrews
{
    /// <summary>A drone further than this many stand-off distances from its station is still on its way.</summary>
    private const double UnderWayStandOffs = 4;

    private readonly Assignment assignment;
    private readonly ReliefScheduler relief;
    private readonly double[] movedAtS,
        excusedUntilS;
    private readonly double overlapS;
    private HashSet<Station> filled = [];

    public StationCrews(Site site, EnergyEstimator energy, AllocationParameters parameters)
    {
        (Allocation, overlapS) = (new TaskAllocation(site.Pads.Count, parameters), site.Mesh.RerouteS);
        (assignment, relief) = (
            new Assignment(site, energy, Allocation),
            new ReliefScheduler(site, energy, Allocation)
        );
        (movedAtS, excusedUntilS) = (new double[site.Pads.Count], new double[site.Pads.Count]);
    }

    public TaskAllocation Allocation { get; }

    /// <param name="stations">In the order in which they should be filled.</param>
    public void Update(List<Station> stations, FleetAvailability fleet)
    {
        AssignDrones(stations, fleet);
        relief.Launch(stations, fleet);
    }

    /// <summary>Whether links and sensors may depend on a drone.</summary>
    public bool MayCarry(int drone, Snapshot world) =>
        Allocation.Roles[drone] != Role.LowBattery
        && world.Drones[drone].OperatorOrder is null
        && world.TimeS >= excusedUntilS[drone];

    /// <summary>
    /// Where a drone is to go, or null for home. A reliever stops short of the drone that it replaces.
    /// </summary>
    public AglVec3? Goal(int drone, Snapshot world) =>
        Allocation.Stations[drone] is not { } station ? null
        : Allocation.Roles[drone] != Role.Relieving ? station.Place
        : world
            .Zones.Router.Buffer.Outside(world.Drones[drone].At.XY.Within(station.At, relief.StandOffM))
            .AboveGround(station.HeightM);

    private void AssignDrones(List<Station> stations, FleetAvailability fleet)
    {
        var wanted = stations.ToHashSet();
        for (var i = 0; i < Allocation.Stations.Length; i++)
        {
            if (Allocation.Stations[i] is { } station && !wanted.Contains(station))
                Allocation.Release(i, fleet.Drones[i].IsGrounded ? Role.Idle : Role.Leaving);
        }
        relief.HandOver(fleet);
        var changed = stations
            .Where(station => !filled.Contains(station) || Allocation.Holder(station) is null)
            .Concat(filled.Where(station => !wanted.Contains(station)))
            .ToList();
        if (wanted.Count > 0 && changed.Count > 0)
            assignment.Run(stations, changed.Select(station => station.At), fleet);
        filled = wanted;
    }

    /// <summary>
    /// Drones can each be waiting for another to take over. A spare then takes the station of one. With no spare, one
    /// is excused from its links for a while.
    /// </summary>
    /// <param name="isBlocked">For each drone, whether the last orders could not bring it nearer its goal.</param>
    public void ResolveDeadlock(Snapshot world, FleetAvailability fleet, bool[] isBlocked)
    {
        var (all, parameters) = (Enumerable.Range(0, world.Drones.Length), Allocation.Parameters);
        var isHelpComing = all.Any(i =>
            !isBlocked[i]
            && Allocation.Stations[i] is { } station
            && world.Drones[i].At.DistanceTo(station.Place) > UnderWayStandOffs * relief.StandOffM
        );
        foreach (var i in all.Where(i => !isBlocked[i]))
            movedAtS[i] = world.TimeS;
        var patienceS = overlapS + (isHelpComing ? parameters.LongestWaitS : parameters.DeadlockS);
        foreach (
            var i in all.Where(i => world.TimeS - movedAtS[i] > patienceS)
                .OrderBy(i => Allocation.Stations[i] is null)
                .Take(1)
        )
        {
            if (Allocation.Stations[i] is { } station && relief.BestSpare(fleet, station, 0) is { } spare)
            {
                Allocation.Assign(spare, Role.Holding, station);
                Allocation.Notes.Add(
                    $"{world.Drones[spare].Spec.Id} launches to a station that {world.Drones[i].Spec.Id} "
                        + "cannot reach without breaking a link"
                );
            }
            else
            {
                excusedUntilS[i] = world.TimeS + (2 * parameters.DeadlockS);
            }
            for (var other = 0; other < movedAtS.Length; other++)
            {
                movedAtS[other] = Math.Max(
                    movedAtS[other],
                    world.TimeS - parameters.LongestWaitS + parameters.DeadlockS
                );
            }
            movedAtS[i] = world.TimeS;
        }
    }
}
