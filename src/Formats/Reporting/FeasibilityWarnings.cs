using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>What can be told of a mission before it is flown.</summary>
internal static class FeasibilityWarnings
{
    private const double FastestMps = 100;

    public static IEnumerable<string> Warnings(Scenario scenario, Site site)
    {
        var energy = new EnergyEstimator(site);
        if (energy.RangeM < 0)
        {
            yield return $"no drone will take off: fleet.battery_wh ({scenario.Fleet.Standard.BatteryJ / Figures.JoulesPerWh:0.##}) hovers for {scenario.Fleet.Standard.EnduranceS:0} s, "
                + $"too little to climb to {site.Band.StationM:0} m, stay {EnergyEstimator.ShortestStayS} s and land above the reserve";
            yield break;
        }
        var beyond = scenario
            .Sensors.Where(s =>
                s.Track.Points.All(p => p.At.DistanceTo(energy.Home) > energy.RangeM + site.Ranges.FootprintM)
            )
            .ToList();
        if (beyond.Count > 0)
        {
            yield return $"{beyond[0].Id}{(beyond.Count > 1 ? $" (and {beyond.Count - 1} more)" : "")} starts {beyond[0].Track.At(0).DistanceTo(energy.Home):0} m from the base, "
                + $"and a battery reaches {energy.RangeM:0} m and back";
        }
        if (
            beyond.Count == 0
            && scenario
                .Sensors.Where(
                    (s, i) =>
                        scenario.Relays(i)
                        && s.Track.Points.Any(p => scenario.Bases.All(at => p.At.DistanceTo(at.XY) > ChainM(site)))
                )
                .FirstOrDefault()
                is { } far
        )
        {
            yield return $"{far.Id} goes beyond the {ChainM(site):0} m that all {Figures.Count(scenario.Fleet.Drones.Count, "drone")} reach in a line";
        }
        foreach (var slip in Slips(scenario))
            yield return slip;
        if (scenario.Charging is not null && ChargingDispatcher.FieldOf(site).Unreached is [var first, ..] unreached)
            yield return $"no position from {site.Band.FloorM} to {site.Band.CeilingM} m up charges {scenario.Sensors[first].Id}{(unreached.Length > 1 ? $", or {unreached.Length - 1} more" : "")}";
        if (scenario.Radio is DiscRadio { BeamDeg: null, SensorRangeM: null })
            yield return "radio has neither beam_deg nor sensor_range_m, so one drone covers every sensor at any distance";
        foreach (var sensor in scenario.Sensors)
        {
            var legs = sensor.Track.Points.Zip(sensor.Track.Points.Skip(1), (a, b) =>
                (a.TimeS, Metres: a.At.DistanceTo(b.At), Seconds: b.TimeS - a.TimeS)
            );
            foreach (var leg in legs.Where(leg => leg.Metres > FastestMps * Math.Max(1, leg.Seconds)).Take(1))
                yield return $"{sensor.Id} jumps {leg.Metres:0} m in {leg.Seconds:0.#} s at {Figures.Clock(leg.TimeS)}; is that fix wrong?";
        }
        if (SuddenCost(scenario) - 1 is var share && share > scenario.Fleet.Contingency)
            yield return $"a wind or weak battery that strikes a drone on its way home may take it into its reserve; a fleet.contingency of {Math.Ceiling(share * 10) / 10} allows for that";
        foreach (
            var early in scenario
                .Faults.Where(fault =>
                    scenario.Radio is not null && fault is DroneFault && fault.AtS < scenario.Run.WarmupS
                )
                .Take(1)
        )
        {
            yield return $"a fault at {Figures.Clock(early.AtS)} falls in the warm-up, which is not scored";
        }

        foreach (var late in scenario.Faults.Where(fault => fault.AtS > scenario.Run.DurationS).Take(1))
            yield return $"a fault at {Figures.Clock(late.AtS)} comes after the mission ends at {Figures.Clock(scenario.Run.DurationS)}";
    }

    /// <summary>The furthest that the whole fleet connects a sensor, with no spare.</summary>
    public static double ChainM(Site site) =>
        (site.Scenario.Fleet.Drones.Count * site.Ranges.LinkM()) + site.Ranges.FootprintM;

    /// <summary>What is valid, but more likely a mistake.</summary>
    private static IEnumerable<string> Slips(Scenario scenario)
    {
        var moving = scenario.Sensors.Where(sensor => sensor.Track.Points.Count > 1).ToList();
        var (first, last) = (
            moving.MinBy(sensor => sensor.Track.EndS),
            moving.MaxBy(sensor => sensor.Track.Points[0].TimeS)
        );
        if (last?.Track.Points[0].TimeS - first?.Track.EndS > 0)
            yield return $"the track of {last!.Id} starts after that of {first!.Id} has ended; if their clocks are in different time zones, set run.align_tracks to \"start\"";
        if (
            (scenario.Origin, scenario.Bases[0].XY) is ({ } origin, { Length: > 1 } home)
            && Math.Min(
                home.DistanceTo(new(origin.LatDeg, origin.LonDeg)),
                home.DistanceTo(new(origin.LonDeg, origin.LatDeg))
            ) < 0.2
        )
        {
            yield return $"base is read as {home.X} m east and {home.Y} m north; for degrees, write {{\"lat\": ..., \"lon\": ...}}";
        }
    }

    /// <summary>How many times dearer the scenario's faults can make a way home that has already been begun.</summary>
    private static double SuddenCost(Scenario scenario) =>
        scenario.Faults.OfType<WeakBattery>().Select(weak => weak.Drain).Append(1).Max()
        / (
            1
            - (
                scenario.Faults.OfType<Wind>().Select(wind => wind.SpeedMps).Append(0).Max()
                / scenario.Fleet.Drones.Min(drone => drone.MaxSpeedMps)
            )
        );
}
