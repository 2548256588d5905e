using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// Reads a scenario's events. Every random choice is made here, so that a recording holds what happened, except the
/// choice among flying drones, which is made during the run. Each event has its own random stream.
/// </summary>
internal sealed class EventSection(Scenario scenario, Places places)
{
    /// <summary>Stops a mistaken <c>per_hour</c> from filling memory.</summary>
    private const int MostEvents = 20_000;

    /// <summary>
    /// The strongest wind, as a share of the slowest drone's speed, so that every drone can fly upwind.
    /// </summary>
    private const double StrongestWindShare = 0.7;

    private static readonly Dictionary<string, string> KeysOf = new()
    {
        ["drone-failure"] = "drone area radius_m",
        ["weak-battery"] = "drone area radius_m drain",
        ["radio-down"] = "drone area radius_m for_s",
        ["lossy-uplink"] = "drone area radius_m for_s share",
        ["gps-drift"] = "drone area radius_m for_s speed_mps toward_deg",
        ["drone-added"] = "drone",
        ["wind"] = "for_s speed_mps from_deg",
        ["interference"] = "area radius_m for_s range_share loss_db",
        ["late-fixes"] = "sensor for_s delay_s",
        ["missing-fixes"] = "sensor for_s share",
        ["sensor-detour"] = "sensor for_s to speed_mps",
        ["sensor-joins"] = "sensor",
        ["sensor-leaves"] = "sensor for_s",
        ["new-zone"] = "area radius_m notice_s",
        ["base-loss"] = "base for_s",
        ["charge-need"] = "sensor needs_j",
    };

    private readonly List<Drone> drones = [.. scenario.Fleet.Drones];
    private readonly List<Sensor> sensors = [.. scenario.Sensors];
    private readonly List<Fault> faults = [];
    private readonly List<NewNeed> needs = [];

    public Scenario With(IReadOnlyList<Setting> events)
    {
        var timed = events
            .SelectMany(
                (each, i) =>
                    Times(each, i).Select((atS, n) => (Event: each, AtS: atS, Random: Stream($"{n} of event {i}")))
            )
            .Take(MostEvents + 1)
            .ToList();
        if (timed.Count > MostEvents)
            throw timed[^1].Event.Error($"makes more than {MostEvents} events in all; lower per_hour");
        // Drones are added first, so that any other event may name one.
        foreach (
            var (each, atS, random) in timed
                .OrderBy(entry => entry.Event["type"].Text != "drone-added")
                .ThenBy(entry => entry.AtS)
        )
        {
            if (Read(each, atS, random) is { } fault)
                faults.Add(fault with { ForS = each.Find("for_s")?.Number ?? fault.ForS });
        }
        return scenario with
        {
            Fleet = scenario.Fleet with { Drones = drones },
            Sensors = sensors,
            Faults = [.. faults.OrderBy(fault => fault.AtS)],
            Needs = needs,
        };
    }

    private static int Named(Setting name, string kind, List<string> ids, params string[] words) =>
        ids.IndexOf(name.Label) is >= 0 and var index
            ? index
            : throw name.Error(
                $"is \"{name.Label}\", and there is no such {kind}; "
                    + $"{Spelling.Suggest(name.Label, [.. ids.Take(50), .. words])}"
            );

    private SeededRandom Stream(string name) => new(scenario.Run.Seed, name);

    /// <summary>
    /// An event's times: its <c>at_s</c>, or a Poisson process over the scored time. Every rate scales the same random
    /// gaps, so rates are compared on common random numbers.
    /// </summary>
    private IEnumerable<double> Times(Setting each, int index)
    {
        string[] known = ["type", "at_s", "per_hour", .. KeysOf[each["type"].Text!].Split(' ')];
        foreach (var (_, unused) in each.Members.Where(member => !known.Contains(member.Key)))
            throw unused.Error($"means nothing to a {each["type"].Text}, which takes {string.Join(", ", known[3..])}");
        if ((each.Find("at_s") is null) == (each.Find("per_hour") is null))
            throw each.Error("needs either \"at_s\" or \"per_hour\", and not both");
        if (((string[])["drone", "area", "radius_m"]).Count(key => each.Find(key) is not null) > 1)
            throw each.Error("takes only one of \"drone\", \"area\" and \"radius_m\"");
        if (each.Find("at_s") is { } at)
            yield return at.Number;
        var (random, perHour) = (Stream($"event {index}"), each.Find("per_hour")?.Number ?? 0);
        for (
            var atS = scenario.Run.WarmupS;
            perHour > 0 && (atS -= 3600 / perHour * Math.Log(1 - random.Next())) < scenario.Run.DurationS;

        )
        {
            yield return Math.Ceiling(atS);
        }
    }

    private double LossDb(Setting each, Setting loss) =>
        each.Find("range_share") is not null ? throw loss.Error("cannot be used with \"range_share\"; give one of them")
        : scenario.Radio is not BudgetRadio
            ? throw loss.Error(
                "needs a link budget in radio.backbone and radio.access; for a disc, use \"range_share\""
            )
        : loss.Number;

    /// <summary>Null for an event that only changes a track, a need or an earlier fault.</summary>
    private Fault? Read(Setting each, double atS, SeededRandom random)
    {
        double Or(string key, double usual) => each.Find(key)?.Number ?? usual;
        double Bearing(string key) => Or(key, Math.Round(random.Between(0, 360)));
        int SensorIn(Setting name) =>
            name.Label == "random"
                ? random.Below(sensors.Count)
                : Named(name, "sensor", sensors.ConvertAll(sensor => sensor.Id), "random");
        int? SensorOrAll() => each.Find("sensor") is { } name ? SensorIn(name) : null;
        FaultTargets Targets() =>
            each.Find("drone") is not { } name
                ? new FaultTargets(
                    Area: each.Find("area") is null && each.Find("radius_m") is null ? null : Ring(each, atS, random)
                )
            : name.Text is "busiest" or "random" ? new FaultTargets(IsRandom: name.Text == "random")
            : new FaultTargets(Named(name, "drone", drones.ConvertAll(drone => drone.Id), "busiest", "random"));

        return each["type"].Text switch
        {
            "drone-failure" => new DroneFailure(atS, Targets()),
            "weak-battery" => new WeakBattery(atS, Targets(), Or("drain", 1.5)),
            "radio-down" => new RadioDown(atS, Targets()) { ForS = 60 },
            "lossy-uplink" => new LossyUplink(atS, Targets(), Or("share", 0.5)) { ForS = 60 },
            "gps-drift" => new GpsDrift(atS, Targets(), Or("speed_mps", 0.5), Bearing("toward_deg")) { ForS = 60 },
            "drone-added" => new DroneAdded(
                atS,
                each.Find("drone") is { } name
                    ? Named(name, "drone", drones.ConvertAll(drone => drone.Id))
                    : AddDrone(each)
            ),
            "wind" => new Wind(atS, WindSpeed(each["speed_mps"]), Bearing("from_deg")),
            "interference" => each.Find("loss_db") is { } loss
                ? new Interference(atS, Ring(each, atS, random), RangeShare: 1, LossDb(each, loss))
                : new Interference(atS, Ring(each, atS, random), Or("range_share", 0.6)),
            "late-fixes" => new LateFixes(atS, SensorOrAll(), each["delay_s"].Number),
            "missing-fixes" => new MissingFixes(atS, SensorOrAll(), Or("share", 1)),
            "sensor-leaves" => new SensorAbsent(atS, SensorIn(each["sensor"])),
            "sensor-joins" => Join(SensorIn(each["sensor"]), atS),
            "sensor-detour" => Divert(SensorIn(each["sensor"]), each, atS, random),
            "new-zone" => Zone(each, new NewZone(atS, Ring(each, atS, random), Or("notice_s", 60))),
            "base-loss" => new BaseLoss(
                atS,
                each.Find("base") is not { } number ? random.Below(scenario.Bases.Count)
                    : number.Number <= scenario.Bases.Count ? (int)number.Number - 1
                    : throw number.Error(
                        $"is {number.Label}, and the scenario has {Figures.Count(scenario.Bases.Count, "base")}; "
                            + "list the others in \"other_bases\""
                    )
            ),
            _ => Need(SensorIn(each["sensor"]), each, atS),
        };
    }

    /// <summary>The given ring, or an octagon somewhere between a sensor and the base.</summary>
    private Vec2[] Ring(Setting each, double atS, SeededRandom random)
    {
        if (each.Find("area") is { } area)
            return places.ReadRing(area);
        var radiusM = each.Find("radius_m")?.Number
            ?? throw each.Error("needs \"area\", or \"radius_m\" for one that is placed at random");
        var centre = scenario
            .Sensors[random.Below(sensors.Count)]
            .Track.At(atS)
            .Lerp(scenario.Bases[0].XY, 0.7 * random.Next());
        return [.. Enumerable.Range(0, 8).Select(i => centre + (Vec2.AtAngle(i * Math.PI / 4) * radiusM))];
    }

    private int AddDrone(Setting each)
    {
        if (drones.Count >= 10_000)
            throw each.Error("makes a fleet of more than 10000");
        drones.Add(
            scenario.Fleet.Standard with
            {
                Id = Enumerable
                    .Range(drones.Count + 1, drones.Count + 1)
                    .Select(n => $"d{n}")
                    .First(id => !drones.Exists(drone => drone.Id == id)),
            }
        );
        return drones.Count - 1;
    }

    private double WindSpeed(Setting speed) =>
        StrongestWindShare * drones.Min(drone => drone.MaxSpeedMps) is var most && speed.Number > most
            ? throw speed.Error(
                $"is {speed.Label}, and the slowest drone can be flown in at most {most:0.#} m/s of wind"
            )
            : speed.Number;

    /// <summary>Ends its absence, or else makes it absent from the start.</summary>
    private SensorAbsent? Join(int sensor, double atS)
    {
        var left = faults.FindLastIndex(fault => fault is SensorAbsent absent && absent.Sensor == sensor);
        if (left < 0)
            return atS > 0 ? new SensorAbsent(0, sensor) { ForS = atS } : null;
        faults[left] = faults[left] with { ForS = Math.Min(faults[left].ForS, atS - faults[left].AtS) };
        return null;
    }

    private Fault? Divert(int s, Setting each, double atS, SeededRandom random)
    {
        var track = sensors[s].Track;
        var to = each.Find("to") is { } place
            ? places.Read(place).XY
            : track.At(atS) + (Vec2.AtAngle(random.Between(0, Math.Tau)) * 300);
        var speedMps = each.Find("speed_mps")?.Number ?? 2;
        sensors[s] = sensors[s] with
        {
            Route = sensors[s].Route ?? track,
            Track = track.Diverted(atS, to, speedMps, each.Find("for_s")?.Number),
        };
        return null;
    }

    /// <summary>
    /// A zone that would block the pads is an error if the user placed it, and is dropped if it was placed at random.
    /// </summary>
    private NewZone? Zone(Setting each, NewZone zone) =>
        !Pads.AreBarredBy(scenario with { Fleet = scenario.Fleet with { Drones = drones } }, zone.Ring) ? zone
        : each.Find("area") is { } area
            ? throw area.Error("is so near the base that it would keep drones from their pads")
        : null;

    private Fault? Need(int sensor, Setting each, double atS)
    {
        needs.Add(
            sensors[sensor].Track.Points.Count == 1
                ? new NewNeed(atS, sensor, each["needs_j"].Number)
                : throw each["sensor"].Error($"is \"{sensors[sensor].Id}\", which is not a fixed sensor")
        );
        return null;
    }
}
