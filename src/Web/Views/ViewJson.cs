using System.Text.Json;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Web.Views;

/// <summary>
/// The JSON that the console's API and the report share; docs/console.md describes it, and Front/types.ts mirrors it.
/// Rows are arrays, because names would be most of a large fleet's stream. The default encoder makes it safe inside a
/// page.
/// </summary>
internal static class ViewJson
{
    private const int Format = 1;

    /// <summary>A drone that is nearer to its goal has no path drawn.</summary>
    private const double ShortestPathM = 30;

    /// <summary>The most cut-off sensors whose cause and place a scene gives.</summary>
    private const int MostExplained = 5;

    private static readonly JsonSerializerOptions Options = new() { Converters = { new RowsConverter() } };

    public static string Write(object value) => JsonSerializer.Serialize(value, Options);

    public static object Site(Scenario scenario) =>
        new
        {
            format = Format,
            name = scenario.Name,
            origin = scenario.Origin is { } at ? new { lat = at.LatDeg, lon = at.LonDeg } : null,
            duration_s = scenario.Run.EndsWhenCharged ? (double?)null : scenario.Run.DurationS,
            bases = scenario.Bases.Select(home => new[] { home.X, home.Y, home.Z }),
            zones = scenario.Airspace.NoFly.Select(Line),
            keep_in = scenario.Airspace.KeepIn is { } ring ? Line(ring) : null,
            relief = scenario.Terrain.IsFlat ? null : TerrainJson.Relief(scenario.Terrain),
            drones = scenario.Fleet.Drones.Select(drone => drone.Id),
            sensors = scenario.Sensors.Select(sensor => sensor.Id),
            target = ConnectionTarget.Default,
            radio = new
            {
                circles = TrueNetwork.CoversCircles(scenario),
                antenna_m = scenario.TrueLinks().AntennaM,
                backbone_mhz = TrueNetwork.Frequencies(scenario).BackboneMhz,
                access_mhz = TrueNetwork.Frequencies(scenario).AccessMhz,
                much_worse_db = ComparedLink.MuchWorseDb,
            },
            radio_causes = Array.ConvertAll(Enum.GetValues<RadioCause>(), cause => cause.InWords()),
            planner_causes = Array.ConvertAll(Enum.GetValues<Cause>(), cause => cause.InWords()),
        };

    public static double?[] Row(Moment m) =>
        new double?[] { m.TimeS, m.Connected, m.Wanted, m.Airborne, m.ReplanMs is { } ms ? Math.Round(ms, 2) : null };

    public static object Row(LogLine line) => new object[] { line.TimeS, line.Text };

    /// <param name="coverage">Gives the map of covered ground, or null for a scene that has none.</param>
    /// <param name="mostMeasured">How many measured links to list, the worst first.</param>
    public static object Scene(
        Scenario scenario,
        Scene scene,
        Func<TrueNetwork, CoverageMap?> coverage,
        int mostMeasured = int.MaxValue
    )
    {
        var frame = scene.Frame;
        var network = new TrueNetwork(scenario, frame);
        var now = network.Conditions;
        var connected = frame.Connected(scenario, network.Network);
        var droneLinks = scenario.Radio is null ? [] : network.DroneLinks().ToList();
        var sensorLinks = connected.Select((isUp, s) => isUp is null ? null : network.SensorLink(s)).ToList();
        var plannerCauses = scene.PlannerCauses();
        object[] Explained(int s) =>
            [
                s,
                (int)network.CauseOf(s, sensorLinks[s]),
                (int)plannerCauses[s],
                Places.InWords(scenario, frame.Sensors[s]),
            ];
        return new
        {
            t = frame.TimeS,
            drones = frame.Drones.Select((_, i) => DroneRow(scenario, scene, network, i)),
            sensors = frame.Sensors.Select(
                (at, s) =>
                    at.IsKnown && now.IsPresent(s)
                        ? new[] { Round(at.X), Round(at.Y), Flag(connected[s]), Charge(scenario, frame, s) }
                        : null
            ),
            links = droneLinks.Where(link => link.Cause == RadioCause.None).Select(RangeRow),
            drone_links = droneLinks.Select(Row),
            sensor_links = sensorLinks.OfType<LinkView>().Select(Row),
            measured = scene.Measured.Take(mostMeasured).Select(Row),
            measured_count = scene.MeasuredCount,
            cut_off = Enumerable
                .Range(0, connected.Length)
                .Where(s => connected[s] == false)
                .Take(MostExplained)
                .Select(Explained),
            covered = coverage(network) is { } map ? TerrainJson.Coverage(map) : null,
            paths = Paths(scene),
            zones = scene.NewZones.Select(Line),
            weak = now.On<Interference>().Select(noise => Line(noise.Ring)),
            bases_down = Enumerable.Range(0, scenario.Bases.Count).Where(b => !now.IsUp(b)),
        };
    }

    public static IEnumerable<double[]> Line(IEnumerable<Vec2> points) =>
        points.Select(at => new[] { Round(at.X), Round(at.Y) });

    private static object?[] DroneRow(Scenario scenario, Scene scene, TrueNetwork network, int i)
    {
        var drone = scene.Frame.Drones[i];
        var (heightM, isFlying) = (scenario.Terrain.ToAgl(drone.At).Z, drone.State == DroneState.Flying);
        return
        [
            Activity(scene, i, heightM),
            Round(drone.At.X),
            Round(drone.At.Y),
            Round(heightM),
            Math.Floor(100 * drone.BatteryJ / scenario.Fleet.Drones[i].BatteryJ),
            isFlying && scene.Plan?.SlackS.Length > i ? scene.Plan.SlackS[i] : null,
            isFlying && network.FootprintM(i) is > 0 and < 1e5 and var radiusM ? Math.Round(radiusM) : null,
        ];
    }

    /// <summary>The margin is rounded down, so that a link that is down never reads as 0 dB.</summary>
    private static double?[] Row(LinkView link)
    {
        double? marginDb = double.IsFinite(link.MarginDb) ? Math.Floor(10 * link.MarginDb) / 10 : null;
        return link.DiffractionDb is { } lossDb
            ? [link.From, link.To, marginDb, (int)link.Cause, Math.Round(lossDb, 1)]
            : [link.From, link.To, marginDb, (int)link.Cause];
    }

    private static double?[] Row(ComparedLink link)
    {
        static int Number(RadioId radio) => radio.Kind == RadioKind.Base ? -1 - radio.Index : radio.Index;
        var measuredDb = link.MeasuredDb is { } marginDb ? Math.Round(marginDb, 1) : (double?)null;
        return [Number(link.A), Number(link.B), Flag(link.IsAccess), measuredDb, Math.Round(link.ExpectedDb, 1)];
    }

    /// <summary>A link with the per cent of range that its margin would give in free space.</summary>
    private static double?[] RangeRow(LinkView link) =>
        [link.From, link.To, Math.Max(0, Math.Floor(100 * (1 - DiscLink.RangeShare(link.MarginDb))))];

    private static double? Flag(bool? value) => value is { } known ? (known ? 1 : 0) : null;

    private static double Round(double metres) => double.IsFinite(metres) ? Math.Round(metres, 1) : 0;

    private static string Activity(Scene scene, int i, double heightM) =>
        (scene.Frame.Drones[i], scene.Reports[i], scene.Plan?.Orders[i].Task) switch
        {
            ({ State: DroneState.Failed }, _, _) => "lost",
            (_, DroneStatus.Overridden, _) => "not ours",
            ({ State: DroneState.Ground }, DroneStatus.Ready, _) => "ready",
            ({ State: DroneState.Ground }, _, _) => "on pad",
            ({ Flags: var flags }, _, _) when flags.HasFlag(DroneFlags.LinkLost) => "unheard",
            ({ IsCharging: true }, _, _) => "charging",
            (_, _, TaskType.Relay or TaskType.Loiter) when Math.Abs(heightM - scene.Plan!.Orders[i].Goal.Z) < 10 =>
                "relay",
            (_, _, TaskType.Transit or TaskType.Charge or TaskType.Relay or TaskType.Loiter) => "outbound",
            (_, _, TaskType.Hold) => "held",
            _ => "homebound",
        };

    /// <summary>Per cent of its store, or of all that it has asked for.</summary>
    private static double? Charge(Scenario scenario, Frame frame, int s)
    {
        if (frame.Charges.Length == 0 || !scenario.Charges(s))
            return null;
        var charge = frame.Charges[s];
        var fullJ = scenario.Sensors[s].Store?.CapacityJ ?? charge.NeedJ + charge.ReceivedJ;
        return Math.Floor(100 * (1 - (charge.NeedJ / Math.Max(1e-12, fullJ))));
    }

    private static IEnumerable<IEnumerable<double[]>> Paths(Scene scene) =>
        (scene.Plan?.Orders ?? [])
            .Select(
                (order, i) =>
                    (
                        Drone: scene.Frame.Drones[i],
                        Goal: order.IsHomeward ? scene.Pads[i].XY : order.Goal.XY,
                        IsControlled: scene.Reports[i] == DroneStatus.Flying
                    )
            )
            .Where(path =>
                path is { IsControlled: true, Drone.State: DroneState.Flying }
                && path.Drone.Flags is DroneFlags.None or DroneFlags.PositionError
                && path.Drone.At.XY.DistanceTo(path.Goal) > ShortestPathM
            )
            .Select(path => Line(scene.Router.Value.Find(path.Drone.At.XY, path.Goal)?.Points ?? []));
}
