using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.Stations;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>What can be told quickly of a mission before it is flown.</summary>
internal static class FeasibilityWarnings
{
    /// <summary>No ground sensor moves faster, so a leg that does is a wrong fix.</summary>
    private const double FastestMps = 100;

    /// <summary>
    /// A base this near the origin's degrees, when it is read as metres, was probably meant as degrees.
    /// </summary>
    private const double SameNumbersM = 0.2;

    /// <summary>For a simulation, whose pads are known.</summary>
    public static IEnumerable<string> Warnings(Scenario scenario, Site site) =>
        WhereverThePads(scenario, site).Concat(ReturnCapacity.Warning(site) is { } crowded ? [crowded] : []);

    /// <summary>For a flight, whose preflight judges the pads that the vehicles really stand on.</summary>
    public static IEnumerable<string> WhereverThePads(Scenario scenario, Site site)
    {
        var (energy, drone) = (new EnergyEstimator(site), scenario.Fleet.Standard);
        if (energy.RangeM >= 0)
        {
            return
            [
                .. Reach(scenario, site, energy),
                .. LikelyMistakes(scenario),
                .. Limits(scenario, site),
                .. MeshWarnings.Of(scenario, site),
                .. Jumps(scenario),
                .. Faults(scenario),
            ];
        }
        return
        [
            $"no drone will take off: fleet.battery_wh ({drone.BatteryJ / Figures.JoulesPerWh:0.##}) hovers for "
                + $"{drone.EnduranceS:0} s, too little to climb to {site.Band.StationM:0} m, "
                + $"stay {EnergyEstimator.ShortestStayS} s and land above the reserve",
        ];
    }

    /// <summary>The furthest that the whole fleet connects a sensor over open ground, with no spare.</summary>
    public static double ChainM(Site site) =>
        (site.Scenario.Fleet.Drones.Count * site.Ranges.LinkM()) + site.Ranges.FootprintM;

    private static IEnumerable<string> Reach(Scenario scenario, Site site, EnergyEstimator energy)
    {
        var beyond = scenario
            .Sensors.Where(s =>
                s.Track.Points.All(p => p.At.DistanceTo(energy.Home) > energy.RangeM + site.Ranges.FootprintM)
            )
            .ToList();
        bool IsTooFar(TrackPoint point) => scenario.Bases.All(at => point.At.DistanceTo(at.XY) > ChainM(site));
        if (beyond is [var first, ..])
        {
            yield return $"{first.Id}{(beyond.Count > 1 ? $" (and {beyond.Count - 1} more)" : "")} starts "
                + $"{first.Track.At(0).DistanceTo(energy.Home):0} m from the base, "
                + $"and a battery reaches {energy.RangeM:0} m and back";
        }
        else if (
            scenario.Sensors.Where((s, i) => scenario.Relays(i) && s.Track.Points.Any(IsTooFar)).FirstOrDefault() is
            { } far
        )
        {
            yield return $"{far.Id} goes beyond the {ChainM(site):0} m that all "
                + $"{Figures.Count(scenario.Fleet.Drones.Count, "drone")} reach in a line";
        }
    }

    private static IEnumerable<string> Limits(Scenario scenario, Site site)
    {
        if (
            scenario.Charging is not null
            && ChargingDispatcher.FieldOf(site) is { Unreached: [var first, ..] unreached } field
        )
        {
            yield return $"no position from {site.Band.FloorM} to {site.Band.CeilingM} m up charges "
                + $"{scenario.Sensors[first].Id}{(unreached.Length > 1 ? $", or {unreached.Length - 1} more" : "")}"
                + field.TerrainAdvice(first);
        }

        if (scenario.Radio is DiscRadio { BeamDeg: null, SensorRangeM: null })
        {
            yield return "radio has neither beam_deg nor sensor_range_m, so one drone covers every sensor "
                + (scenario.Terrain.IsFlat ? "at any distance" : "in its sight");
        }
        if (
            !scenario.Terrain.IsFlat
            && scenario.Airspace.MaxAltM - scenario.Airspace.MinAltM < 2 * TerrainFollowing.HeightErrorM
        )
        {
            yield return $"a drone that follows terrain may stray {TerrainFollowing.HeightErrorM} m from its height, "
                + "which is more than the altitude band leaves; widen airspace.min_alt_m to max_alt_m";
        }
        var mayBeLarge = scenario.Fleet.Drones.Count > new BackupLinkParameters().StartStations;
        if (mayBeLarge && !site.Links.IsUniform && scenario.Relay is { Braces: true, Redundancy: 1 })
        {
            yield return "backup links (relay.braces) are planned only with a disc radio on flat ground; here, "
                + "relay.redundancy 2 guards against a lost drone, and relay.braces false ends this warning";
        }
    }

    private static IEnumerable<string> Jumps(Scenario scenario) =>
        scenario.Sensors.SelectMany(sensor =>
            sensor
                .Track.Points.Zip(sensor.Track.Points.Skip(1), (a, b) =>
                    (a.TimeS, Metres: a.At.DistanceTo(b.At), Seconds: b.TimeS - a.TimeS)
                )
                .Where(leg => leg.Metres > FastestMps * Math.Max(1, leg.Seconds))
                .Take(1)
                .Select(leg =>
                    $"{sensor.Id} jumps {leg.Metres:0} m in {leg.Seconds:0.#} s at {Figures.Clock(leg.TimeS)}; "
                    + "is that fix wrong?"
                )
        );

    private static IEnumerable<string> Faults(Scenario scenario)
    {
        var (faults, run) = (scenario.Faults, scenario.Run);
        if (SuddenCost(scenario) - 1 is var share && share > scenario.Fleet.Contingency)
        {
            yield return "a wind or weak battery that strikes a drone on its way home may take it into its reserve; "
                + $"a fleet.contingency of {Math.Ceiling(share * 10) / 10} allows for that";
        }
        if (
            scenario.Radio is not null
            && faults.OfType<DroneFault>().FirstOrDefault(fault => fault.AtS < run.WarmupS) is { } early
        )
        {
            yield return $"a fault at {Figures.Clock(early.AtS)} falls in the warm-up, which is not scored";
        }
        if (faults.FirstOrDefault(fault => fault.AtS > run.DurationS) is { } late)
        {
            yield return $"a fault at {Figures.Clock(late.AtS)} comes after the mission ends "
                + $"at {Figures.Clock(run.DurationS)}";
        }
    }

    /// <summary>What is valid, but more likely a mistake.</summary>
    private static IEnumerable<string> LikelyMistakes(Scenario scenario)
    {
        var moving = scenario.Sensors.Where(sensor => sensor.Track.Points.Count > 1).ToList();
        var (first, last) = (
            moving.MinBy(sensor => sensor.Track.EndS),
            moving.MaxBy(sensor => sensor.Track.Points[0].TimeS)
        );
        if (last?.Track.Points[0].TimeS - first?.Track.EndS > 0)
        {
            yield return $"the track of {last!.Id} starts after that of {first!.Id} has ended; "
                + "if their clocks are in different time zones, set run.align_tracks to \"start\"";
        }
        if (
            (scenario.Origin, scenario.Bases[0].XY) is ({ } origin, { Length: > 1 } home)
            && Math.Min(
                home.DistanceTo(new(origin.LatDeg, origin.LonDeg)),
                home.DistanceTo(new(origin.LonDeg, origin.LatDeg))
            ) < SameNumbersM
        )
        {
            yield return $"base is read as {home.X} m east and {home.Y} m north; "
                + "for degrees, write {\"lat\": ..., \"lon\": ...}";
        }
    }

    /// <summary>How many times more the scenario's faults can make a way home cost, once it has begun.</summary>
    private static double SuddenCost(Scenario scenario)
    {
        var drain = scenario.Faults.OfType<WeakBattery>().Select(weak => weak.Drain).Append(1).Max();
        var windMps = scenario.Faults.OfType<Wind>().Select(wind => wind.SpeedMps).Append(0).Max();
        var allowedShare = scenario.HasReturnRoutes ? ReturnEnergy.WindShare : 0;
        var windShare = Math.Max(allowedShare, windMps / scenario.Fleet.Drones.Min(drone => drone.MaxSpeedMps));
        return drain * (1 - allowedShare) / (1 - windShare);
    }
}
