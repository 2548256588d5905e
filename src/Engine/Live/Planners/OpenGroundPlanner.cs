using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>
/// The planner for uniform link models, whose coverage is discs. It repairs a layout of stations in continuous space,
/// gives each a drone, schedules reliefs, and moves the drones without breaking a link.
/// </summary>
internal sealed class OpenGroundPlanner : IPlanner
{
    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly LayoutSearch search;
    private readonly BackupRelays backups;
    private readonly BackupLinks backupLinks;
    private readonly LostTargetSearch sensorSearch;
    private readonly StationCrews crews;
    private readonly ConnectivityController connectivity;
    private readonly MeshMonitor mesh;
    private readonly AdmissionControl admission;
    private readonly ChargingDispatcher? chargers;
    private int exposed;

    /// <param name="window">How to re-solve the next steps of the trajectory problem, if at all.</param>
    /// <param name="schedule">Charging tasks to do before any of its own choosing.</param>
    public OpenGroundPlanner(Site site, WindowMethod? window = null, IEnumerable<Booking>? schedule = null)
    {
        var (layout, allocation) = (new LayoutParameters(), new AllocationParameters());
        (this.site, energy) = (site, new EnergyEstimator(site));
        search = new LayoutSearch(site, energy, window, layout);
        (backups, backupLinks) = (new BackupRelays(site), new BackupLinks(site, layout.BackupLinks));
        sensorSearch = new LostTargetSearch(site, energy);
        (mesh, admission) = (new MeshMonitor(site, allocation), new AdmissionControl(site, allocation));
        (crews, connectivity) = (
            new StationCrews(site, energy, allocation),
            new ConnectivityController(site, mesh, allocation)
        );
        chargers = site.Scenario.Charging is null ? null : new ChargingDispatcher(site, energy, schedule ?? []);
    }

    private TaskAllocation Allocation => crews.Allocation;

    public Plan Replan(Snapshot world)
    {
        energy.Zones = world.Zones;
        Allocation.Notes.Clear();
        var fleet = new FleetAvailability(site, Allocation, world);
        var (known, links) = (world, world.Reception.IsClear ? site.Links : site.Links.With(world.Reception.Measured));
        mesh.Observe(known, links, Allocation.Notes);
        world = sensorSearch.WithSearchPoints(admission.Admitted(known), connectivity.Connects, Allocation.Notes);

        var budget = fleet.Budget();
        var window = search.Update(world, budget);

        var layout = search.Layout;
        layout.KeepRoutes(mesh.LinksInUse(), NodeOf);
        List<Station> stations =
        [
            .. backups.Stations(layout, budget),
            .. backupLinks.Stations(layout, budget, world.TimeS, IsHeld),
        ];
        admission.Review(known, links, stations.Where(station => !station.IsOnBackupRoute), Allocation.Notes);
        crews.Update(stations, fleet);
        crews.ResolveDeadlock(world, fleet, connectivity.IsBlocked);
        NoteExposure(world);

        var orders = connectivity.Orders(
            world,
            [.. world.Drones.Select((_, i) => crews.Goal(i, world)?.XY)],
            i => crews.MayCarry(i, world),
            Allocation.IsOnBackupRoute,
            layout.Serves
        );
        chargers?.Dispatch(admission.WithRefused(world, known), orders, layout.Stations.Count, Allocation.Notes);
        return new Plan(
            world.TimeS,
            orders,
            [.. stations.Select(station => station.Place)],
            CutOffs(world),
            [.. Allocation.Notes]
        )
        {
            Window = window,
        };

        bool IsHeld(Station station) =>
            Allocation.Holder(station) is { } i
            && world.Drones[i].At.XY.DistanceTo(station.At)
                < Allocation.Parameters.ArrivedLinkShare * site.Ranges.LinkM();
    }

    /// <summary>The node of the layout's tree that stands for a node of the mesh, if one does.</summary>
    private LayoutNode? NodeOf(int node) =>
        node >= site.Pads.Count ? search.Layout.Bases[node - site.Pads.Count]
        : Allocation.Roles[node] == Role.Holding && Allocation.Stations[node] is LayoutNode { Links.Count: > 0 } held
            ? held
        : null;

    private CutOff[] CutOffs(Snapshot world) =>
        [
            .. Enumerable
                .Range(0, world.Sensors.Length)
                .Where(i =>
                    site.Scenario.Relays(i)
                    && (!connectivity.Connects(i) || LostTargetSearch.IsSilent(world.Sensors[i]))
                )
                .Select(i => new CutOff(
                    i,
                    admission.Refuses(i)
                        ? Cause.NoCapacity
                        : search.WhyUnserved(i) ?? (connectivity.Connects(i) ? Cause.NoFix : Cause.AwaitingDrone)
                )),
        ];

    private void NoteExposure(Snapshot world)
    {
        if (backups.WithoutBackup.Count == exposed)
            return;
        exposed = backups.WithoutBackup.Count;
        var names = backups.WithoutBackup.Select(each =>
            Allocation.Holder(each) is { } i ? world.Drones[i].Spec.Id : $"the station at {each.At.X:0}, {each.At.Y:0}"
        );
        Allocation.Notes.Add(
            exposed == 0
                ? "There are drones enough for two routes to every sensor"
                : $"Too few drones for two routes everywhere; single points of failure: {string.Join(", ", names)}"
        );
    }
}
