using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>What was understood of a scenario, in words.</summary>
internal static class ScenarioDescription
{
    /// <summary>
    /// The most zones, sensors or stretches that are listed, so that the whole fits on a screen or two.
    /// </summary>
    public const int MostShown = 20;

    /// <summary>A range beyond this stands for no limit, and is not shown.</summary>
    private const double UnlimitedM = 1e6;

    /// <param name="site">Null for a scenario that is only for the offline solvers.</param>
    public static IEnumerable<(string Topic, string Text)> Of(Scenario scenario, Site? site)
    {
        var (run, home) = (scenario.Run, scenario.Bases[0]);
        if (scenario.Origin is { } at)
        {
            var altitude = at.AmslM is { } amsl ? $"{amsl:0.##} m above sea level" : "altitude not given";
            yield return ("Origin", $"{at.LatDeg:0.######}, {at.LonDeg:0.######}, {altitude}");
        }
        yield return ("Base", $"{home.X:0.#} m east, {home.Y:0.#} m north, {home.Z:0.#} m up");
        yield return ("Fleet", Fleet(scenario.Fleet));
        foreach (var row in Ground(scenario).Concat(Radios(scenario, site)))
            yield return row;
        if (!scenario.Mesh.IsIdeal)
            yield return ("Mesh", Mesh(scenario.Mesh));
        if (site is not null)
        {
            var (rangeM, chainM) = (Math.Max(0, new EnergyEstimator(site).RangeM), FeasibilityWarnings.ChainM(site));
            yield return (
                "Reach",
                $"{rangeM:0} m from the base and back on one battery"
                    + (chainM < UnlimitedM ? $"; {chainM:0} m with every drone in one line" : "")
                    + (scenario.Terrain.IsFlat ? "" : ", if the ground were level")
            );
        }
        if (scenario.Positions.Count > 0)
            yield return ("Positions", $"{scenario.Positions.Count}");
        if (scenario.Charging is { } charging)
            yield return ("Charging", $"{charging.P0W} W at one metre, up to {charging.RangeM} m");
        yield return (
            "Run",
            $"{Figures.Clock(run.DurationS)}, scored from {Figures.Clock(run.WarmupS)}, seed {run.Seed}, "
                + $"fixes to {run.FixNoiseM} m, routes {(run.Foresight == Foresight.Route ? "known" : "unknown")}, "
                + Figures.Count(scenario.Faults.Count, "fault")
        );
    }

    public static string Of(Sensor sensor, Scenario scenario)
    {
        var points = sensor.Track.Points;
        var lengthM = points.Zip(points.Skip(1), (a, b) => a.At.DistanceTo(b.At)).Sum();
        var times = $"between {points[0].TimeS:0.#} and {points[^1].TimeS:0.#} s";
        var motion = points.Count == 1 ? "stays at" : $"{points.Count} fixes, {lengthM:0} m {times}, from";
        var furthestM = points.Max(point => point.At.DistanceTo(scenario.Bases[0].XY));
        return $"{motion} {points[0].At.X:0.#}, {points[0].At.Y:0.#}; within {furthestM:0} m of the base"
            + (sensor.Priority == 1 ? "" : $"; priority {sensor.Priority}")
            + (sensor.RateKbps == 0 ? "" : $"; {sensor.RateKbps} kbps");
    }

    public static IEnumerable<(string Topic, string Text)> Of(CoverageForecast forecast, Scenario scenario)
    {
        yield return ("Stations", $"{forecast.MeanStations:0.#} on average and {forecast.MostStations} at most");
        yield return (
            "Drones",
            forecast.Drones == 0
                ? "none would serve any sensor that the base does not hear"
                : $"about {forecast.Drones}, with reliefs, swaps and two spares; "
                    + $"the fleet has {scenario.Fleet.Drones.Count}"
        );
        if (forecast.Unserved.Count == 0)
            yield return ("Unserved", "no stretch of any track");
        foreach (var stretch in forecast.Unserved.Take(MostShown))
        {
            var when =
                stretch.FromS == stretch.ToS
                    ? $"at {Figures.Clock(stretch.FromS)}"
                    : $"from {Figures.Clock(stretch.FromS)} to {Figures.Clock(stretch.ToS)}";
            var where = $"starting at {stretch.At.X:0}, {stretch.At.Y:0}";
            yield return (
                "Unserved",
                $"{scenario.Sensors[stretch.Sensor].Id} {when}, {where}: {stretch.Cause.InWords()}"
            );
        }
        if (forecast.Unserved.Count > MostShown)
            yield return ("Unserved", $"and {forecast.Unserved.Count - MostShown} more");
    }

    private static string Mesh(MeshSettings mesh) =>
        $"reroutes in {mesh.RerouteS} s, "
        + (mesh.MaxHops is { } hops ? $"at most {Figures.Count(hops, "hop")}, " : "any number of hops, ")
        + (mesh.CapacityKbps is { } kbps ? $"{kbps} kbps on a channel" : "any amount of data");

    private static string Fleet(Fleet fleet)
    {
        var (count, drone) = (Figures.Count(fleet.Drones.Count, "drone"), fleet.Standard);
        return fleet.Motion == Motion.Ideal
            ? $"{count} with ideal motion, which cannot be flown"
            : $"{count}, {drone.MaxSpeedMps} m/s, {drone.BatteryJ / Figures.JoulesPerWh:0.#} Wh: "
                + $"{drone.EnduranceS / 60:0.#} min of hover at {drone.Power.HoverW:0} W, then {drone.SwapS} s to swap";
    }

    private static IEnumerable<(string, string)> Ground(Scenario scenario)
    {
        var air = scenario.Airspace;
        yield return (
            "Airspace",
            $"{air.MinAltM} to {air.MaxAltM} m above the ground, {air.SeparationM} m apart, "
                + Figures.Count(air.NoFly.Count, "no-fly zone")
                + (air.KeepIn is { } fence ? $", inside a fence of {fence.Count} corners" : "")
                + (air.RallyPoints.Count > 0 ? $", {Figures.Count(air.RallyPoints.Count, "rally point")}" : "")
        );
        foreach (var ring in air.NoFly.Take(MostShown))
        {
            var centre = $"{ring.Average(at => at.X):0}, {ring.Average(at => at.Y):0}";
            yield return ("Zone", $"{ring.Count} corners, {Rings.Filled(ring).Area / 1e4:0.##} ha, round {centre}");
        }
        if (scenario.Terrain is { IsFlat: false } ground)
        {
            var size = ground.NorthEast - ground.SouthWest;
            yield return (
                "Terrain",
                $"{size.X:0} by {size.Y:0} m in steps of {ground.StepM} m, "
                    + $"from {ground.LowestM:0} to {ground.HighestM:0} m above the origin"
            );
        }
    }

    private static IEnumerable<(string, string)> Radios(Scenario scenario, Site? site)
    {
        static string Budget(LinkBudget link) =>
            $"{link.FrequencyMhz} MHz, {link.TxPowerDbm} dBm, {link.AntennaGainDb} dB of gain, hears "
            + $"{link.SensitivityDbm} dBm, exponent {link.Exponent}: {link.RangeM:0} m with nothing in the way"
            + (link.ShadowingDb > 0 ? $"; {link.ShadowingDb} dB of shadowing" : "");
        if (scenario.Radio is DiscRadio disc)
        {
            var footprint = site is { Ranges.FootprintM: < UnlimitedM }
                ? $"; a station at {site.Band.StationM:0} m covers a radius of {site.Ranges.FootprintM:0} m"
                : "";
            yield return (
                "Radio",
                $"links of {disc.LinkRangeM} m{footprint}{(scenario.Terrain.IsFlat ? "" : ", in line of sight")}"
            );
        }
        else if (scenario.Radio is BudgetRadio budgets)
        {
            yield return ("Backbone", Budget(budgets.Backbone));
            yield return ("Access", Budget(budgets.Access));
            yield return (
                "Fade margin",
                $"{budgets.KeptDb.Backbone:0.#} dB on the backbone, {budgets.KeptDb.Access:0.#} dB on access links"
            );
        }
    }
}
