using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Graph;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>A part of a sensor's track that no number of drones can serve.</summary>
/// <param name="At">Where it begins.</param>
internal sealed record UnservedStretch(int Sensor, double FromS, double ToS, Vec2 At, Cause Cause);

/// <summary>
/// What can be told before a run, from the whole tracks: where sensors cannot be served, and how many drones the rest
/// needs. It runs the graph planner's search at even times, with as many drones as it likes and no flight times.
/// </summary>
internal sealed class CoverageForecast
{
    /// <summary>With more sensors than this the forecast takes longer than a user would wait.</summary>
    public const int MostSensors = 100;

    /// <summary>
    /// The time between samples, in which a walker crosses about one cell of a public elevation grid.
    /// </summary>
    private const double ShortestStepS = 30;

    /// <summary>
    /// The most positions of sensors that are sampled in all. It keeps the forecast to a few seconds.
    /// </summary>
    private const int MostSamples = 1000;

    /// <summary>The most rounds of the search for one sample. Each adds up to four chains.</summary>
    private const int MostRounds = 30;

    /// <summary>Drones beyond the rota: one that flies ahead of a sensor, and one ready for a failure.</summary>
    private const int ExtraDrones = 2;

    private readonly List<UnservedStretch> unserved = [];

    /// <param name="scenario">The truth, whose tracks the site does not hold.</param>
    public CoverageForecast(Scenario scenario, Site site)
    {
        var (energy, parameters) = (new EnergyEstimator(site), new GraphParameters());
        var graph = new StationGraph(site, energy, parameters);
        var route = new GraphRoute(site, graph, energy, null, parameters, isBackup: false);
        int[] sensors = [.. Enumerable.Range(0, scenario.Sensors.Count).Where(scenario.Relays)];
        StepS = Math.Max(ShortestStepS, Math.Ceiling(scenario.Run.DurationS * sensors.Length / MostSamples));
        List<(int Stations, double Drones)> needs = [];
        for (var timeS = 0.0; timeS <= scenario.Run.DurationS; timeS += StepS)
        {
            var points = Array.ConvertAll(sensors, s => new GroundPoint(
                s,
                scenario.Sensors[s].Track.At(timeS),
                parameters.PresentLossS,
                0
            ));
            var problem = new CoverageProblem(graph, points);
            var world = new Snapshot(timeS, [], [], false, [], [], site.Zones, new InterferenceMap(0, []));
            Converge(route, new GraphStep(world, site.Links, problem, [], _ => true, (_, _) => true, int.MaxValue / 2));

            var heard = problem.Heard(route.Layout.Nodes).Items().Select(p => problem.Points[p]).ToHashSet();
            foreach (var point in points.Where(point => !heard.Contains(point) && !graph.IsHeardByBase(point.At)))
                NoteUnserved(point, timeS, WhyUnserved(problem, energy, point, site.Mesh));
            if (site.Mesh.CapacityKbps is not null)
                NoteLoad(site, graph.Bases, route.Layout.Stations, points, timeS);
            needs.Add(
                (
                    route.Layout.Stations.Count,
                    route.Layout.Stations.Sum(station => RotaDrones(site, energy, station, scenario.Run.DurationS))
                )
            );
        }
        var routes = scenario.Relay.Redundancy;
        (MeanStations, MostStations) = (
            routes * needs.Average(need => need.Stations),
            routes * needs.Max(need => need.Stations)
        );
        Drones = MostStations == 0 ? 0 : (int)Math.Ceiling(routes * needs.Max(need => need.Drones)) + ExtraDrones;
    }

    /// <summary>The time between samples. A stretch that is shorter may be missed.</summary>
    public double StepS { get; }

    public IReadOnlyList<UnservedStretch> Unserved => unserved;

    /// <summary>The stations that connect everyone who can be, at an instant.</summary>
    public double MeanStations { get; }

    public int MostStations { get; }

    /// <summary>About the fleet that keeps those stations filled, through reliefs and battery swaps.</summary>
    public int Drones { get; }

    /// <summary>
    /// The most that any link's channel is asked for, when, and where. Null with no limit, or no traffic.
    /// </summary>
    public (double LoadKbps, double AtS, Vec2 Near)? Busiest { get; private set; }

    private static Cause WhyUnserved(
        CoverageProblem problem,
        EnergyEstimator energy,
        GroundPoint point,
        MeshSettings mesh
    ) =>
        mesh.MaxHops is not null && problem.Points.Contains(point)
            ? Cause.TooManyHops
            : GraphPlanner.WhyUnheard(energy, point.At);

    private static void Converge(GraphRoute route, GraphStep step)
    {
        for (
            var (round, unchanged) = (0, 0);
            round < MostRounds && unchanged < Math.Clamp(route.Layout.Stations.Count, 1, 4);
            round++
        )
        {
            var before = route.Layout.Nodes;
            route.Update(step);
            unchanged = route.Layout.Nodes.SequenceEqual(before) ? unchanged + 1 : 0;
        }
    }

    /// <summary>
    /// The drones that one station keeps busy: a whole cycle of flight and swap, over the time on station.
    /// </summary>
    private static double RotaDrones(Site site, EnergyEstimator energy, Station station, double durationS)
    {
        var (spec, pad) = (site.Scenario.Fleet.Standard, site.Pads[0]);
        var trip = energy.To(
            new DroneView(spec, DroneStatus.Ready, pad, default, spec.BatteryJ, pad, 1, 0),
            station.Place
        );
        var stayS = Math.Max(EnergyEstimator.ShortestStayS, trip.StayS);
        return Math.Min(Math.Ceiling(durationS / stayS), (stayS + (2 * trip.Seconds) + spec.SwapS) / stayS);
    }

    private void NoteLoad(Site site, Vec3[] bases, List<GraphStation> stations, GroundPoint[] points, double timeS)
    {
        var mesh = new MeshGraph(
            site.Links,
            [.. stations.Select(station => (Vec3?)site.Terrain.ToLocal(station.Place))],
            [.. bases.Select(at => (Vec3?)at)],
            [.. points.Select(point => (Vec2?)point.At)]
        );
        var load = new ChannelLoad(site.Scenario.Radio!, mesh, new(mesh, site.Mesh), p =>
            site.Scenario.Sensors[points[p].Sensor].RateKbps
        );
        if (load.Bottleneck is { } link && link.LoadKbps > (Busiest?.LoadKbps ?? 0))
        {
            Busiest = (
                link.LoadKbps,
                timeS,
                link.To < stations.Count ? stations[link.To].At : bases[link.To - stations.Count].XY
            );
        }
    }

    private void NoteUnserved(GroundPoint point, double timeS, Cause cause)
    {
        var last = unserved.FindLastIndex(stretch => stretch.Sensor == point.Sensor);
        if (last >= 0 && unserved[last].Cause == cause && timeS - unserved[last].ToS < 1.5 * StepS)
            unserved[last] = unserved[last] with { ToS = timeS };
        else
            unserved.Add(new UnservedStretch(point.Sensor, timeS, timeS, point.At, cause));
    }
}
