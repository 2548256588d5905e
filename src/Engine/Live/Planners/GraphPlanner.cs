using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Graph;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>
/// The planner for link models that are not uniform, such as any radio over terrain. It chooses stations among
/// candidates in 3D for the ground that they hear, looks as far ahead as a spare needs to arrive, and checks each move
/// along its path.
/// </summary>
internal sealed class GraphPlanner : IPlanner
{
    private readonly Site site;
    private readonly GraphParameters parameters = new();
    private readonly EnergyEstimator energy;
    private readonly StationGraph graph;
    private readonly ReachableGround ground;
    private readonly GraphRoute[] routes;
    private readonly StationCrews crews;
    private readonly LinkKeeper keeper;
    private readonly LearningNotes? learning;
    private readonly MeshMonitor mesh;
    private readonly AdmissionControl admission;
    private readonly ChargingDispatcher? chargers;
    private readonly Dictionary<int, double> bannedUntilS = [];
    private readonly bool[] wasHidden;
    private double lastBanS;

    /// <param name="window">How to solve the trajectory problem over the horizon, if at all.</param>
    /// <param name="schedule">Charging tasks to do before any of its own choosing.</param>
    public GraphPlanner(Site site, WindowMethod? window = null, IEnumerable<Booking>? schedule = null)
    {
        (this.site, energy) = (site, new EnergyEstimator(site));

        graph = new StationGraph(site, energy, parameters);
        ground = new ReachableGround(site, energy, graph.Grid.FootprintM, parameters);
        routes =
        [
            .. Enumerable
                .Range(0, site.Scenario.Relay.Redundancy)
                .Select(route => new GraphRoute(site, graph, energy, window, parameters, isBackup: route > 0)),
        ];
        crews = new StationCrews(site, energy, parameters.Allocation);
        (mesh, admission) = (new(site, parameters.Allocation), new(site, parameters.Allocation));
        keeper = new LinkKeeper(site, mesh, new CommandedRoutes(site, energy, graph.Grid.SpacingM), parameters);
        chargers = site.Scenario.Charging is null ? null : new ChargingDispatcher(site, energy, schedule ?? []);
        wasHidden = new bool[site.Scenario.Sensors.Count];
        learning = site.Scenario.Radio is BudgetRadio radio ? new LearningNotes(radio) : null;
    }

    private TaskAllocation Allocation => crews.Allocation;

    private IEnumerable<GraphStation> Stations => routes.SelectMany(route => route.Layout.Stations);

    /// <summary>Why no station can serve a place.</summary>
    public static Cause WhyUnheard(EnergyEstimator energy, Vec2 at) =>
        energy.Zones.Router.Buffer.Contains(at) ? Cause.InZone
        : energy.FromHomeM(at) is var metres && double.IsFinite(metres) && metres > energy.RangeM ? Cause.OutOfRange
        : Cause.NoRoute;

    public Plan Replan(Snapshot world)
    {
        energy.Zones = world.Zones;
        Allocation.Notes.Clear();
        graph.Update(world);
        var fleet = new FleetAvailability(site, Allocation, world);
        ObserveDrones(world);

        var links = world.Learned.Apply(
            world.Reception.IsClear ? site.Links : site.Links.With(world.Reception.Measured)
        );
        var network = new Network(
            links,
            graph.Bases,
            [
                .. world.Drones.Select(drone =>
                    drone.Status == DroneStatus.Flying ? site.Terrain.ToLocal(drone.At) : (Vec3?)null
                ),
            ]
        );
        var known = world;
        mesh.Observe(known, links, Allocation.Notes);
        admission.Review(known, links, routes[0].Layout.Stations, Allocation.Notes);
        world = admission.Admitted(known);
        var points = ground.Sample(world, Hearing(world, network), AheadWorth(fleet));
        var (problem, kept) = (
            new CoverageProblem(graph, points),
            LinkKeeper.Ground(world, ground.IsHidden, parameters)
        );
        NoteSearches();
        learning?.Add(world, Allocation.Notes);

        var budget = fleet.Budget();
        var (isShort, windowUse) = (false, WindowUse.NotTried);
        foreach (var route in routes)
        {
            var others = Stations.Except(route.Layout.Stations).Select(station => station.Node).ToList();
            bool IsFree(int node) =>
                world.TimeS >= bannedUntilS.GetValueOrDefault(node)
                && !others.Exists(other => graph.Grid.ShareCell(other, node));
            var step = new GraphStep(
                world,
                links,
                problem,
                kept,
                IsFree,
                (station, place) => CanAfford(world, station, place),
                budget
            )
            {
                LeftS = fleet.LeftS,
            };
            if (route.Update(step) is not WindowUse.NotTried and var use && windowUse != WindowUse.Used)
                windowUse = use;
            budget -= route.Layout.Stations.Count;
            isShort |= route == routes[0] && budget == 0;
        }

        List<Station> stations = [.. routes.SelectMany(route => FromBaseOutwards(problem, route.Layout))];
        crews.Update(stations, fleet);
        keeper.Observe(world, crews);
        var orders = keeper.Orders(world, crews, links, graph.Bases, kept);
        chargers?.Dispatch(known, orders, stations.Count, Allocation.Notes);
        return new Plan(
            world.TimeS,
            orders,
            [.. stations.Select(station => station.Place)],
            [.. CutOffs(world, network, problem, isShort)],
            [.. Allocation.Notes]
        )
        {
            Window = windowUse,
        };
    }

    /// <summary>
    /// A loss can double the stations, and leave no drones for reliefs. The look-ahead then gives way, so that the
    /// chains that sensors need now can be kept up.
    /// </summary>
    private double AheadWorth(FleetAvailability fleet)
    {
        var (from, to) = parameters.CrowdedShares;
        var crowding = graph.HasShortenedLinks
            ? ((Stations.Count() / Math.Max(1.0, fleet.Usable)) - from) / (to - from)
            : 0;
        return double.Lerp(1, parameters.CrowdedAheadWorth, Math.Clamp(crowding, 0, 1));
    }

    /// <summary>Whether a network hears a place, even with some loss beyond the budget.</summary>
    private Func<Vec2, double, bool> Hearing(Snapshot world, Network network)
    {
        List<Vec3> antennas =
        [
            .. graph.Bases,
            .. world
                .Drones.Where((_, i) => network.Uplink[i] != Network.None)
                .Select(drone => site.Terrain.ToLocal(drone.At)),
        ];
        return (at, unknownDb) =>
            network.Server(at) != Network.None
            && (
                unknownDb == 0
                || antennas.Exists(antenna => site.Links.Access.IsUp(antenna, site.Links.SensorAntenna(at), unknownDb))
            );
    }

    private static IEnumerable<GraphStation> FromBaseOutwards(CoverageProblem problem, GraphLayout layout) =>
        problem
            .Components(layout.Nodes)
            .SelectMany(group => group)
            .Select(node => layout.Stations.First(station => station.Node == node));

    /// <summary>
    /// Tells each station where its drone is, and gives up those that no drone can get to under command.
    /// </summary>
    private void ObserveDrones(Snapshot world)
    {
        keeper.Observe(world, crews);
        List<GraphStation> stuck = [];
        var isNetworkGrowing = false;
        foreach (var station in Stations)
        {
            var holder = Allocation.Holder(station);
            station.DroneAt =
                holder is { } relay && keeper.LastReached(relay) == station ? world.Drones[relay].At : null;
            station.ComingFrom = holder is { } flying ? world.Drones[flying].At.XY : null;
            station.NearestNode = station.IsMoving
                ? graph
                    .NodesNear(station.DroneAt!.Value.XY, 2 * graph.Grid.SpacingM)
                    .DefaultIfEmpty(station.Node)
                    .MinBy(node => graph.Grid[node].DistanceTo(station.DroneAt.Value))
                : station.Node;
            station.ArrivesInS =
                station.DroneAt?.DistanceTo(station.Place) <= parameters.ShortMoveM ? 0
                : holder is { } coming ? energy.To(world.Drones[coming], station.Place).Seconds
                : energy.SpareEtaS(station.At);
            station.IsBlocked =
                holder is { } held
                && keeper.IsBlocked[held]
                && keeper.StuckS(held, world.TimeS) > 2 * parameters.BlockedS;
            if (holder is not { } i || keeper.IsBlocked[i])
                continue;
            if (
                station.DroneAt is null
                && keeper.StuckS(i, world.TimeS) > parameters.BlockedS
                && world.Drones[i].Status != DroneStatus.Unheard
            )
            {
                stuck.Add(station);
            }
            else
            {
                isNetworkGrowing |= world.Drones[i].At.DistanceTo(station.Place) > graph.Grid.SpacingM;
            }
        }

        bool WaitsInVain(GraphStation station) =>
            !isNetworkGrowing
            || (
                keeper.StuckS(Allocation.Holder(station)!.Value, world.TimeS) > parameters.NoRouteS
                && (
                    graph.Gateways.Contains(station.Node)
                    || Stations.Any(other =>
                        other is { DroneAt: not null, IsMoving: false } && graph.AreLinked(other.Node, station.Node)
                    )
                )
            );

        // The station that replaces one is given time to be tried, before it is given up too.
        foreach (var station in world.TimeS < lastBanS + parameters.BlockedS ? [] : stuck.Where(WaitsInVain).Take(1))
        {
            lastBanS = world.TimeS;
            bannedUntilS[station.Node] = world.TimeS + parameters.BannedS;
            Allocation.Notes.Add(
                $"No route to the station at {station.At.X:0}, {station.At.Y:0} stays in reach of commands"
            );
        }
    }

    /// <summary>
    /// A move may not leave its drone less time than a relief needs, unless it already has as little.
    /// </summary>
    private bool CanAfford(Snapshot world, Station station, AglVec3 place)
    {
        if (Allocation.Holder(station) is not { } i)
            return true;
        var (trip, present) = (energy.To(world.Drones[i], place), energy.To(world.Drones[i], station.Place));
        var neededS = Math.Min(
            site.Scenario.Run.DurationS - world.TimeS,
            energy.SpareEtaS(place.XY) + parameters.Allocation.ReliefEarlyS
        );
        return trip.Seconds + trip.StayS
            >= Math.Min(neededS, present.Seconds + present.StayS - parameters.Allocation.ReliefEarlyS);
    }

    private void NoteSearches()
    {
        for (var s = 0; s < wasHidden.Length; s++)
        {
            var news = wasHidden[s] ? "is found" : "is silent; searching the hidden ground";
            if (ground.IsHidden(s) != wasHidden[s])
            {
                Allocation.Notes.Add($"{site.Scenario.Sensors[s].Id} {news}");
            }
            wasHidden[s] = ground.IsHidden(s);
        }
    }

    private IEnumerable<CutOff> CutOffs(Snapshot world, Network network, CoverageProblem problem, bool isShort)
    {
        var heard = problem.Heard(routes[0].Layout.Nodes);
        for (var s = 0; s < world.Sensors.Length; s++)
        {
            if (!site.Scenario.Relays(s))
                continue;
            if (world.Sensors[s] is not { } sensor)
            {
                yield return new CutOff(s, admission.Refuses(s) ? Cause.NoCapacity : Cause.NoFix);
                continue;
            }
            if (!ground.IsHidden(s) && network.Server(sensor.At) != Network.None)
                continue;
            var present = Enumerable
                .Range(0, problem.Points.Length)
                .Where(p => problem.Points[p] is { SoonestS: 0 } point && point.Sensor == s)
                .ToList();
            yield return new CutOff(
                s,
                present.Count == 0
                    ? graph.IsHeardByBase(sensor.At)
                        ? Cause.NoFix
                        : WhyUnheard(energy, sensor.At)
                    : present.TrueForAll(heard.Contains)
                        ? Stations.Any(station => station.DroneAt != station.Place)
                            ? Cause.AwaitingDrone
                            : Cause.NoFix
                        : isShort
                            ? Cause.TooFewDrones
                            : ground.IsHidden(s)
                                ? Cause.NoFix
                                : site.Mesh.MaxHops is not null
                                    ? Cause.TooManyHops
                                    : Cause.NoRoute
            );
        }
    }
}
