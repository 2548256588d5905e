using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <param name="Assumptions">What was worked out because the file does not say, in plain words.</param>
/// <param name="FileNotes">
/// Those of them that concern its tracks, zones and terrain, and so matter to every command.
/// </param>
internal sealed record ScenarioFile(
    Scenario Scenario,
    IReadOnlyList<string> Assumptions,
    IReadOnlyList<string> FileNotes
);

internal sealed class ScenarioReader
{
    public const int Format = 1;

    /// <summary>The default duration when no sensor moves: ten minutes, enough to deploy and be scored.</summary>
    private const double StillRunS = 600;

    /// <summary>A week. A longer track is more likely a mistake in its times.</summary>
    private const double LongestRunS = 7 * 24 * 3600;

    /// <summary>How far south of the first sensor a default base is, so that the two are close but distinct.</summary>
    private const double BaseOffsetM = 30;

    /// <summary>Added to the default warm-up for launch, acceleration and the first plans.</summary>
    private const double SettlingS = 20;

    /// <summary>Ends a run that lasts until every sensor is charged, if that has not happened in a day.</summary>
    private const double LongestChargeS = 24 * 3600;

    /// <summary>The default lowest altitude for charging, since received power falls quickly with distance.</summary>
    private const double LowHoverM = 2;

    /// <summary>
    /// The radius for <c>"loiter": true</c>: wide enough for a gentle turn, and small beside a link's range.
    /// </summary>
    private const double LoiterM = 15;

    private readonly Setting root;
    private readonly Places places;
    private readonly bool usesChargingFloor;
    private readonly Attachments files;
    private readonly List<string> assumptions = [];

    private ScenarioReader(Setting root, string folder)
    {
        (this.root, files) = (root, new Attachments(folder));
        if (root.Kind != JsonValueKind.Object)
            throw root.Error("must be one object in { }");
        if (root.Find("format") is { Number: > Format } format)
            throw format.Error($"is {format.Label}, and this SwarmControl reads up to {Format}; upgrade it");
        foreach (var optional in (string[])["airspace", "placement", "relay", "run"])
            root.Section(optional);
        usesChargingFloor = root.Find("charging") is not null && root["airspace"].Find("min_alt_m") is null;
        Schema.Scenario.Apply(root);
        if (root["sensors"].Kind != JsonValueKind.Array)
        {
            root.Set("sensors", SensorList.Read(root["sensors"], files));
            Schema.Scenario.Apply(root);
        }
        places = new Places(
            root.Find("origin") is { } at
                ? new Origin(at["lat"].Number, at["lon"].Number, at.Find("alt_m")?.Number)
                : null
        );
    }

    /// <param name="overrides">Each is <c>section.key=value</c>.</param>
    public static ScenarioFile Read(string path, params IEnumerable<string> overrides) =>
        Parse(TextFile.Read(path), path, overrides);

    /// <param name="path">Names the scenario in errors, and is where its relative paths start from.</param>
    public static ScenarioFile Parse(string json, string path, params IEnumerable<string> overrides)
    {
        var root = SettingParser.Parse(json, path);
        foreach (var assignment in overrides)
            SettingParser.Override(root, assignment);
        var reader = new ScenarioReader(root, Path.GetDirectoryName(path) ?? "");
        return new ScenarioFile(reader.Build(path), [.. reader.assumptions, .. reader.files.Notes], reader.files.Notes);
    }

    private Scenario Build(string path)
    {
        var (run, relay) = (root["run"], root["relay"]);
        var given = root.Find("base") is { } at ? places.Read(at) : (AglVec3?)null;
        var tracks = new SensorSection(root["sensors"], run, places, files);
        var onlyCharges =
            root.Find("charging") is not null
            && root.Find("radio") is null
            && root["sensors"].Items.All(sensor => sensor.Find("drain_w") is null);
        var endsWhenCharged =
            root.Find("charging") is not null
            && (run.Find("until")?.Text ?? (onlyCharges && run.Find("duration_s") is null ? "charged" : ""))
                == "charged";
        var durationS = run.Find("duration_s")?.Number
            ?? (endsWhenCharged ? LongestChargeS : Duration(tracks.LongestS));
        var sensors = tracks.Build(durationS);
        var home = given ?? (sensors[0].Track.At(0) - new Vec2(0, BaseOffsetM)).AboveGround(0);
        if (given is null)
            assumptions.Add($"no base is given: it stands {BaseOffsetM} m south of where {sensors[0].Id} starts");
        var (fleet, airspace) = (FleetSection.Read(root["fleet"], places), ReadAirspace(root["airspace"]));
        var radio = root.Find("radio") is { } section ? RadioSection.Read(section) : null;

        // A sensor beyond the longest chain must not stretch the time that is not scored.
        var chainM = (fleet.Drones.Count + 1) * (radio?.Belief(Terrain.Flat).Backbone.RangeM(0) ?? 0);
        var furthestM = sensors
            .Select(sensor => sensor.Track.At(0).DistanceTo(home.XY))
            .Where(metres => metres < chainM)
            .DefaultIfEmpty()
            .Max();
        var warmupS = run.Find("warmup_s")?.Number
            ?? (root.Find("radio") is null ? 0 : Warmup(furthestM, fleet.Standard, airspace, durationS));
        if (warmupS >= durationS)
        {
            throw run["warmup_s"]
                .Error($"({warmupS} s) must be less than run.duration_s ({durationS} s), or nothing is scored");
        }

        var positions = PlacementSection.Positions(root.Find("positions"), places);
        if (usesChargingFloor)
        {
            airspace = airspace with
            {
                MinAltM = Math.Min(airspace.MinAltM, positions.Select(at => at.Z).DefaultIfEmpty(LowHoverM).Min()),
            };
            assumptions.Add($"no airspace.min_alt_m is given: for charging it is {airspace.MinAltM} m");
        }
        AglVec3[] bases = [home, .. root.Find("other_bases")?.Items.Select(places.Read) ?? []];

        var withoutEvents = new Scenario
        {
            Name = root.Find("name")?.Label ?? Path.GetFileNameWithoutExtension(path),
            Bases = bases,
            BaseIsGiven = given is not null,
            Radio = radio,
            Fleet = fleet,
            Airspace = airspace,
            Sensors = sensors,
            Positions = positions,
            Placement = PlacementSection.Read(root),
            Relay = new RelaySettings(
                relay["step_s"].Number,
                (int?)relay.Find("steps")?.Number,
                relay["alpha"].Number,
                (int)relay["redundancy"].Number,
                relay.Is("loiter") ? LoiterM : relay.Find("loiter")?.Number ?? 0,
                relay.Is("carries_fixes"),
                relay.Is("carries_commands"),
                relay.Find("braces") is null || relay.Is("braces")
            ),
            Charging = root.Find("charging") is { } charging ? ChargingSection.Read(charging) : null,
            Run = new RunSettings(
                durationS,
                warmupS,
                (long)run["seed"].Number,
                run["fix_noise_m"].Number,
                run["foresight"].Text == "route" ? Foresight.Route : Foresight.None,
                run["plan_latency_s"].Number,
                run["lost_after_s"].Number,
                endsWhenCharged,
                Enum.Parse<FlownAs>(run["as"].Text!, ignoreCase: true)
            ),
        };
        withoutEvents = withoutEvents with
        {
            Origin = places.Origin,
            MeshNodes = MeshNodeSection.Read(root.Find("mesh_nodes"), withoutEvents),
        };
        if (root.Find("terrain") is { } terrain)
            withoutEvents = TerrainSection.With(withoutEvents, terrain, root["airspace"], places, files);
        withoutEvents = withoutEvents with
        {
            Airspace = new ZoneSection(withoutEvents, places, files).Read(root["airspace"]),
        };
        // Events come last, and one may hold the first place that is given by latitude and longitude.
        var scenario = new EventSection(withoutEvents, places).With(root.Find("events")?.Items ?? []) with
        {
            Origin = places.Origin,
        };
        if (root.Find("origin") is null && places.Origin is { } origin)
        {
            assumptions.Add(
                $"no origin is given: it is the first place in latitude and longitude, {origin.LatDeg:0.######}, "
                    + $"{origin.LonDeg:0.######}"
            );
        }

        return scenario;
    }

    private Airspace ReadAirspace(Setting air)
    {
        var (lowM, highM) = (air["min_alt_m"].Number, air["max_alt_m"].Number);
        if (lowM > highM && !usesChargingFloor)
            throw air.Error($"has min_alt_m ({lowM} m) above max_alt_m ({highM} m)");
        return new Airspace(lowM, highM, air["separation_m"].Number, [], air.Find("max_return_alt_m")?.Number);
    }

    private double Duration(double longestTrackS)
    {
        if (longestTrackS > LongestRunS)
        {
            throw root["sensors"]
                .Error(
                    $"has a track that ends {longestTrackS / 86400:0} days in; "
                        + "a run lasts at most 7, so set run.duration_s"
                );
        }

        var seconds = longestTrackS >= 1 ? Math.Ceiling(longestTrackS) : StillRunS;
        var reason = longestTrackS >= 1 ? ", the end of the longest track" : "";
        assumptions.Add($"no run.duration_s is given: it is {seconds} s{reason}");
        return seconds;
    }

    private double Warmup(double furthestM, Drone drone, Airspace air, double durationS)
    {
        var seconds = Math.Min(
            Math.Floor(durationS / 2),
            Math.Ceiling(
                (air.MaxAltM / drone.MaxClimbMps)
                    + (furthestM / drone.MaxSpeedMps * (root.Find("terrain") is null ? 1 : 2))
                    + SettlingS
            )
        );
        assumptions.Add($"no run.warmup_s is given: the first {seconds} s are for deployment and are not scored");
        return seconds;
    }
}
