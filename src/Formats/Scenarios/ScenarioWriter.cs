using System.Text.Json;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// Writes a scenario that stands alone: every default spelled out, every track inline, every place in metres.
/// </summary>
internal static class ScenarioWriter
{
    public static string Write(Scenario scenario)
    {
        var (air, relay, run) = (scenario.Airspace, scenario.Relay, scenario.Run);
        var root = Keys(
            ("format", ScenarioReader.Format),
            ("name", scenario.Name),
            (
                "origin",
                scenario.Origin is { } at ? Keys(("lat", at.LatDeg), ("lon", at.LonDeg), ("alt_m", at.AmslM)) : null
            ),
            ("base", Place(scenario.Bases[0])),
            ("other_bases", scenario.Bases.Count > 1 ? List(scenario.Bases.Skip(1), Place) : null),
            ("radio", scenario.Radio is { } radio ? RadioSection.Write(radio) : null),
            ("mesh_nodes", MeshNodeSection.Write(scenario)),
            ("fleet", Fleet(scenario.Fleet)),
            (
                "airspace",
                Keys(
                    ("min_alt_m", air.MinAltM),
                    ("max_alt_m", air.MaxAltM),
                    ("max_return_alt_m", air.MaxReturnAltM),
                    ("separation_m", air.SeparationM),
                    ("no_fly", List(air.NoFly, Ring)),
                    ("keep_in", air.KeepIn is { } fence ? Ring(fence) : null),
                    ("rally_points", air.RallyPoints.Count > 0 ? Ring(air.RallyPoints) : null)
                )
            ),
            (
                "relay",
                Keys(
                    ("step_s", relay.StepS),
                    ("steps", relay.Steps),
                    ("alpha", relay.Alpha),
                    ("redundancy", relay.Redundancy),
                    ("loiter", relay.LoiterM > 0 ? relay.LoiterM : null),
                    ("carries_fixes", relay.CarriesFixes),
                    ("carries_commands", relay.CarriesCommands),
                    ("braces", relay.Braces ? null : false)
                )
            ),
            ("charging", scenario.Charging is { } charging ? Charging(charging) : null),
            (
                "run",
                Keys(
                    ("duration_s", run.DurationS),
                    ("warmup_s", run.WarmupS),
                    ("seed", run.Seed),
                    ("fix_noise_m", run.FixNoiseM),
                    ("foresight", run.Foresight == Foresight.Route ? "route" : "none"),
                    ("plan_latency_s", run.PlanLatencyS),
                    ("lost_after_s", run.LostAfterS),
                    ("until", run.EndsWhenCharged ? "charged" : "duration"),
                    ("as", run.As == FlownAs.Ideal ? null : $"{run.As}".ToLowerInvariant())
                )
            ),
            ("events", List(Events(scenario), each => each)),
            ("terrain", scenario.Terrain is { IsFlat: false } ground ? Heights(ground) : null),
            ("positions", List(scenario.Positions, Place)),
            ("placement", Placement(scenario.Placement)),
            (
                "sensors",
                List(scenario.Sensors, sensor =>
                    Keys(
                        ("id", sensor.Id),
                        ("priority", sensor.Priority),
                        ("rate_kbps", sensor.RateKbps > 0 ? sensor.RateKbps : null),
                        ("needs_j", sensor.NeedsJ),
                        ("source", $"{sensor.Source}".ToLowerInvariant()),
                        ("system_id", sensor.SystemId),
                        ("required", sensor.IsRequired ? true : null),
                        ("radios", Radios(sensor.Radios)),
                        ("relay", sensor.IsRelayed ? null : false),
                        ("drain_w", sensor.Store?.DrainW),
                        ("capacity_j", sensor.Store?.CapacityJ),
                        ("track", Track(sensor.Track)),
                        ("route", Track(sensor.Route))
                    )
                )
            )
        );
        var sections = root.Select(section =>
            $"  {JsonSerializer.Serialize(section.Key)}: {section.Value!.ToJsonString()}"
        );
        return $"{{\n{string.Join(",\n", sections)}\n}}\n";
    }

    private static IEnumerable<JsonObject> Events(Scenario scenario) =>
        [
            .. scenario.Faults.Select(fault =>
                Keys([
                    ("at_s", fault.AtS),
                    .. Fault(fault, scenario),
                    ("for_s", double.IsFinite(fault.ForS) ? fault.ForS : null),
                ])
            ),
            .. scenario.Needs.Select(need =>
                Keys(
                    ("at_s", need.AtS),
                    ("type", "charge-need"),
                    ("sensor", scenario.Sensors[need.Sensor].Id),
                    ("needs_j", need.NeedsJ)
                )
            ),
        ];

    private static (string, JsonNode?)[] Fault(Fault fault, Scenario scenario)
    {
        (string, JsonNode?) Sensor(int? index) => ("sensor", index is { } s ? scenario.Sensors[s].Id : null);
        (string, JsonNode?) Targets(FaultTargets targets) =>
            targets.Area is { } ring
                ? ("area", Ring(ring))
                : (
                    "drone",
                    targets.Drone is { } i ? scenario.Fleet.Drones[i].Id
                    : targets.IsRandom ? "random"
                    : "busiest"
                );
        return fault switch
        {
            DroneFailure f => [("type", "drone-failure"), Targets(f.Targets)],
            WeakBattery f => [("type", "weak-battery"), Targets(f.Targets), ("drain", f.Drain)],
            RadioDown f => [("type", "radio-down"), Targets(f.Targets)],
            LossyUplink f => [("type", "lossy-uplink"), Targets(f.Targets), ("share", f.Share)],
            GpsDrift f =>
            [
                ("type", "gps-drift"),
                Targets(f.Targets),
                ("speed_mps", f.SpeedMps),
                ("toward_deg", f.TowardDeg),
            ],
            DroneAdded f => [("type", "drone-added"), Targets(new FaultTargets(f.Drone))],
            Wind f => [("type", "wind"), ("speed_mps", f.SpeedMps), ("from_deg", f.FromDeg)],
            Interference { LossDb: > 0 } f => [("type", "interference"), ("area", Ring(f.Ring)), ("loss_db", f.LossDb)],
            Interference f => [("type", "interference"), ("area", Ring(f.Ring)), ("range_share", f.RangeShare)],
            LateFixes f => [("type", "late-fixes"), Sensor(f.Sensor), ("delay_s", f.DelayS)],
            MissingFixes f => [("type", "missing-fixes"), Sensor(f.Sensor), ("share", f.Share)],
            SensorAbsent f => [("type", "sensor-leaves"), Sensor(f.Sensor)],
            NewZone f => [("type", "new-zone"), ("area", Ring(f.Ring)), ("notice_s", f.NoticeS)],
            BaseLoss f => [("type", "base-loss"), ("base", f.Base + 1)],
            _ => throw new ArgumentException($"{fault.GetType().Name} has no place in a scenario.", nameof(fault)),
        };
    }

    private static JsonObject Heights(Terrain ground) =>
        Keys(
            ("south_west", new JsonArray(ground.SouthWest.X, ground.SouthWest.Y)),
            ("step_m", ground.StepM),
            ("heights_m", List(ground.Rows, row => List(row, height => height)))
        );

    private static JsonArray Ring(IEnumerable<Vec2> ring) => List(ring, corner => new JsonArray(corner.X, corner.Y));

    private static JsonObject Fleet(Fleet fleet)
    {
        var keys = Drone(fleet.Standard);
        keys["count"] = fleet.Drones.Count;
        (keys["contingency"], keys["failsafe_s"]) = (fleet.Contingency, fleet.FailsafeS);
        if (fleet.LostLink != LostLink.Auto)
            keys["lost_link"] = fleet.LostLink == LostLink.Routes ? "routes" : "direct";
        keys["motion"] = fleet.Motion == Motion.Ideal ? "ideal" : "flyable";
        keys["drones"] = List(fleet.Drones, drone =>
        {
            var own = drone.Make() == fleet.Standard ? [] : Drone(drone);
            own["id"] = drone.Id;
            if (drone.SystemId is { } system)
                own["system_id"] = system;
            if (drone.Pad is { } pad)
                own["pad"] = Place(pad);
            return own;
        });
        return keys;
    }

    private static JsonObject Drone(Drone drone)
    {
        var frame = drone.Power.Airframe;
        return Keys(
            ("max_speed_mps", drone.MaxSpeedMps),
            ("max_accel_mps2", drone.MaxAccelMps2),
            ("max_climb_mps", drone.MaxClimbMps),
            ("battery_wh", drone.BatteryJ / Figures.JoulesPerWh),
            ("reserve", drone.Reserve),
            ("swap_s", drone.SwapS),
            (
                "power",
                Keys(
                    ("weight_n", frame.WeightN),
                    ("air_density_kg_m3", frame.AirDensityKgM3),
                    ("rotor_area_m2", frame.RotorAreaM2),
                    ("tip_speed_mps", frame.TipSpeedMps),
                    ("rotor_solidity", frame.RotorSolidity),
                    ("profile_drag", frame.ProfileDrag),
                    ("fuselage_drag", frame.FuselageDrag),
                    ("induced_correction", frame.InducedCorrection),
                    ("induced_speed_mps", frame.InducedSpeedMps),
                    ("payload_w", frame.PayloadW)
                )
            )
        );
    }

    private static JsonObject Placement(PlacementSettings placement) =>
        Keys(
            ("cover_by", placement.CoverBy),
            ("short_links", placement.ShortLinks),
            ("payload_kg", placement.PayloadKg),
            ("power_w", placement.PowerW),
            ("base_radios", Radios(placement.BaseRadios)),
            (
                "relays",
                List(placement.Relays, kit =>
                    Keys(
                        ("name", kit.Name),
                        ("type", kit.Reach.Type),
                        ("range_m", kit.Reach.RangeM),
                        ("weight_kg", kit.WeightKg),
                        ("power_w", kit.PowerW)
                    )
                )
            )
        );

    private static JsonArray? Radios(IEnumerable<RadioReach>? radios) =>
        radios is null ? null : List(radios, reach => Keys(("type", reach.Type), ("range_m", reach.RangeM)));

    private static JsonObject Charging(ChargingSettings c) =>
        Keys(
            ("p0_w", c.P0W),
            ("loss_exponent", c.LossExponent),
            ("gain", c.Gain),
            (
                "efficiency",
                c.Efficiency is [var only]
                    ? only.Share
                    : List(c.Efficiency, point => new JsonArray(point.ReceivedW, point.Share))
            ),
            ("threshold_w", c.ThresholdW),
            ("leakage", c.Leakage),
            ("range_m", c.RangeM),
            ("alpha", c.Alpha),
            ("beam_deg", c.BeamDeg),
            ("shadowing_sigma", c.ShadowingSigma),
            ("second_source_gain", c.SecondSourceGain),
            ("share", c.Share),
            (
                "switch",
                Keys(
                    ("command", c.Switch.Command),
                    ("on", List(c.Switch.On, value => value)),
                    ("off", List(c.Switch.Off, value => value))
                )
            )
        );

    private static JsonArray? Track(Track? track) =>
        track is null ? null : List(track.Points, fix => new JsonArray(fix.TimeS, fix.At.X, fix.At.Y));

    private static JsonArray Place(AglVec3 at) => new(at.X, at.Y, at.Z);

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode> write) => [.. items.Select(write)];

    public static JsonObject Keys(params (string Key, JsonNode? Value)[] members) =>
        new(
            members
                .Where(member => member.Value is not null)
                .Select(member => KeyValuePair.Create(member.Key, member.Value))
        );
}
