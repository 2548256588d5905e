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
    private const double WorthAPathM = 30;

    public static string Write(object value) => JsonSerializer.Serialize(value);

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
            relief = scenario.Terrain.IsFlat ? null : Shading(scenario.Terrain),
            drones = scenario.Fleet.Drones.Select(drone => drone.Id),
            sensors = scenario.Sensors.Select(sensor => sensor.Id),
        };

    public static object Row(Moment m) =>
        new double?[] { m.TimeS, m.Connected, m.Wanted, m.Airborne, m.ReplanMs is { } ms ? Math.Round(ms, 2) : null };

    public static object Row(LogLine line) => new object[] { line.TimeS, line.Text };

    public static object Scene(Scenario scenario, Scene scene)
    {
        var (frame, now) = (scene.Frame, new Conditions(scenario, scene.Frame.TimeS));
        var network = frame.NetworkIn(scenario);
        var connected = frame.Connected(scenario, network);
        return new
        {
            t = frame.TimeS,
            drones = frame.Drones.Select(
                (drone, i) =>
                    new object?[]
                    {
                        Doing(scene, i, scenario.Terrain.ToAgl(drone.At).Z),
                        Round(drone.At.X),
                        Round(drone.At.Y),
                        Round(scenario.Terrain.ToAgl(drone.At).Z),
                        Math.Floor(100 * drone.BatteryJ / scenario.Fleet.Drones[i].BatteryJ),
                        drone.State == DroneState.Flying && scene.Plan?.SlackS.Length > i ? scene.Plan.SlackS[i] : null,
                        drone.State == DroneState.Flying
                        && scenario.TrueLinks().FootprintM(scenario.Terrain.ToAgl(drone.At).Z)
                            is > 0
                                and < 1e5
                                and var radiusM
                            ? Math.Round(radiusM)
                            : null,
                    }
            ),
            sensors = frame.Sensors.Select(
                (at, s) =>
                    !at.IsKnown || !now.IsPresent(s)
                        ? null
                        : new double?[]
                        {
                            Round(at.X),
                            Round(at.Y),
                            connected[s] is { } isUp
                                ? isUp
                                    ? 1
                                    : 0
                                : null,
                            Charge(scenario, frame, s),
                        }
            ),
            links = scenario.Radio is null ? [] : Links(scenario, frame, network, now),
            paths = Paths(scene),
            zones = scene.NewZones.Select(Line),
            weak = now.On<Interference>().Select(noise => Line(noise.Ring)),
            bases_down = Enumerable.Range(0, scenario.Bases.Count).Where(b => !now.IsUp(b)),
        };
    }

    public static IEnumerable<double[]> Line(IEnumerable<Vec2> points) =>
        points.Select(at => new[] { Round(at.X), Round(at.Y) });

    /// <summary>The terrain, coarse enough to shade a map with.</summary>
    private static object Shading(Terrain ground)
    {
        var every = 1 + (Math.Max(ground.Rows.Count, ground.Rows[0].Length) / 160);
        return new
        {
            south_west = new[] { ground.SouthWest.X, ground.SouthWest.Y },
            step_m = ground.StepM * every,
            heights_m = ground
                .Rows.Chunk(every)
                .Select(rows => rows[0].Chunk(every).Select(heights => (int)heights[0])),
        };
    }

    private static double Round(double metres) => double.IsFinite(metres) ? Math.Round(metres, 1) : 0;

    private static string Doing(Scene scene, int i, double heightM) =>
        (scene.Frame.Drones[i], scene.Reports[i], scene.Plan?.Orders[i].Task) switch
        {
            ({ State: DroneState.Failed }, _, _) => "lost",
            (_, DroneStatus.Overridden, _) => "not ours",
            ({ State: DroneState.Ground }, DroneStatus.Ready, _) => "ready",
            ({ State: DroneState.Ground }, _, _) => "on pad",
            ({ Flags: var trouble }, _, _) when trouble.HasFlag(DroneFlags.LinkLost) => "unheard",
            ({ IsCharging: true }, _, _) => "charging",
            (_, _, TaskType.Relay or TaskType.Loiter) when Math.Abs(heightM - scene.Plan!.Orders[i].Goal.Z) < 10 =>
                "relay",
            (_, _, TaskType.Transit or TaskType.Charge or TaskType.Relay or TaskType.Loiter) => "outbound",
            (_, _, TaskType.Hold) => "held",
            _ => "homebound",
        };

    /// <summary>Per cent of its store, or of all that it has asked for.</summary>
    private static double? Charge(Scenario scenario, Frame frame, int s) =>
        frame.Charges.Length == 0 || !scenario.Charges(s)
            ? null
            : Math.Floor(
                100
                    * (
                        1
                        - (
                            frame.Charges[s].NeedJ
                            / Math.Max(
                                1e-12,
                                scenario.Sensors[s].Store?.CapacityJ
                                    ?? frame.Charges[s].NeedJ + frame.Charges[s].ReceivedJ
                            )
                        )
                    )
            );

    /// <summary>
    /// Each linked drone's link towards a base, which is written as -1 less its index, and the per cent of range to
    /// spare.
    /// </summary>
    private static IEnumerable<double[]> Links(Scenario scenario, Frame frame, Network network, Conditions now) =>
        network
            .Uplink.Index()
            .Where(link => link.Item != Network.None)
            .Select(link =>
            {
                var (at, other) = (frame.Drones[link.Index].At, network.UplinkAt[link.Index]);
                var marginDb = scenario.TrueLinks().With(now.RangeShare).Backbone.MarginDb(at, other);
                return new[]
                {
                    link.Index,
                    link.Item == Network.Base
                        ? -1 - scenario.Antennas.Index().First(home => home.Item == other && now.IsUp(home.Index)).Index
                        : link.Item,
                    Math.Max(0, Math.Floor(100 * (1 - (DiscLink.RangeShare(marginDb))))),
                };
            });

    private static IEnumerable<IEnumerable<double[]>> Paths(Scene scene) =>
        (scene.Plan?.Orders ?? [])
            .Select(
                (order, i) =>
                    (
                        Drone: scene.Frame.Drones[i],
                        Goal: order.IsHomeward ? scene.Pads[i].XY : order.Goal.XY,
                        IsOurs: scene.Reports[i] == DroneStatus.Flying
                    )
            )
            .Where(way =>
                way
                    is {
                        IsOurs: true,
                        Drone: { State: DroneState.Flying, Flags: DroneFlags.None or DroneFlags.PositionError }
                    }
                && way.Drone.At.XY.DistanceTo(way.Goal) > WorthAPathM
            )
            .Select(way => Line(scene.Router.Value.Find(way.Drone.At.XY, way.Goal)?.Points ?? []));
}
