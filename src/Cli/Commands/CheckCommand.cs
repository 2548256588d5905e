using System.CommandLine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim;

namespace SwarmControl.Cli.Commands;

internal sealed class CheckCommand : Subcommand
{
    private const int MostShown = 20;

    private readonly Terminal terminal;
    private readonly ScenarioInput input;

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Say what was understood of a scenario.",
            "check site.json",
            "check site.json --set radio.link_range_m=300"
        ) => (this.terminal, input) = (terminal, new ScenarioInput(this));

    protected override Exit Execute(ParseResult parsed)
    {
        var (scenario, assumptions, _) = input.Read(parsed);
        var isLive = scenario is { Radio: not null, Fleet.Motion: Motion.Flyable, Positions.Count: 0 };
        var site = isLive ? new Simulation(scenario).Site : null;
        terminal.Out.WriteLine(scenario.Name);
        terminal.Table(Describe(scenario, site));
        terminal.Out.WriteLine(
            Figures.Count(scenario.Sensors.Count, "sensor")
                + (scenario.Sensors.Count > MostShown ? $", of which the first {MostShown}" : "")
        );
        terminal.Table(scenario.Sensors.Take(MostShown).Select(sensor => (sensor.Id, Describe(sensor, scenario))));
        foreach (var assumption in assumptions)
            terminal.Out.WriteLine($"note: {assumption}");
        foreach (var warning in site is null ? [] : FeasibilityWarnings.Warnings(scenario, site))
            terminal.Warn(warning);
        return Exit.Done;
    }

    private static IEnumerable<(string, string)> Describe(Scenario scenario, Site? site)
    {
        var (drone, air, run, home) = (scenario.Fleet.Standard, scenario.Airspace, scenario.Run, scenario.Bases[0]);
        if (scenario.Origin is { } at)
        {
            yield return (
                "Origin",
                $"{at.LatDeg:0.######}, {at.LonDeg:0.######}, {(at.AmslM is { } amsl ? $"{amsl} m above sea level" : "altitude not given")}"
            );
        }

        yield return ("Base", $"{home.X:0.#} m east, {home.Y:0.#} m north, {home.Z:0.#} m up");
        yield return (
            "Fleet",
            scenario.Fleet.Motion == Motion.Ideal
                ? $"{Figures.Count(scenario.Fleet.Drones.Count, "drone")} with ideal motion, which cannot be flown"
                : $"{Figures.Count(scenario.Fleet.Drones.Count, "drone")}, {drone.MaxSpeedMps} m/s, {drone.BatteryJ / Figures.JoulesPerWh:0.#} Wh: "
                    + $"{drone.EnduranceS / 60:0.#} min of hover at {drone.Power.HoverW:0} W, then {drone.SwapS} s to swap"
        );
        yield return (
            "Airspace",
            $"{air.MinAltM} to {air.MaxAltM} m above the ground, {air.SeparationM} m apart, {Figures.Count(air.NoFly.Count, "no-fly zone")}"
                + (air.KeepIn is { } fence ? $", inside a fence of {fence.Count} corners" : "")
                + (air.RallyPoints.Count > 0 ? $", {Figures.Count(air.RallyPoints.Count, "rally point")}" : "")
        );
        foreach (var ring in air.NoFly.Take(MostShown))
        {
            yield return (
                "Zone",
                $"{ring.Count} corners, {Rings.Filled(ring).Area / 1e4:0.##} ha, round {ring.Average(at => at.X):0}, {ring.Average(at => at.Y):0}"
            );
        }

        if (scenario.Terrain is { IsFlat: false } ground)
        {
            var size = ground.NorthEast - ground.SouthWest;
            yield return (
                "Terrain",
                $"{size.X:0} by {size.Y:0} m in steps of {ground.StepM} m, from {ground.LowestM:0} to {ground.HighestM:0} m above the origin"
            );
        }
        if (scenario.Radio is DiscRadio radio)
        {
            yield return (
                "Radio",
                $"links of {radio.LinkRangeM} m{(site is { Ranges.FootprintM: < 1e6 } ? $"; a station at {site.Band.StationM:0} m covers a radius of {site.Ranges.FootprintM:0} m" : "")}"
            );
        }

        if (site is not null)
        {
            var chain = FeasibilityWarnings.ChainM(site) is < 1e6 and var chainM
                ? $"; {chainM:0} m with every drone in one line"
                : "";
            yield return (
                "Reach",
                $"{Math.Max(0, new EnergyEstimator(site).RangeM):0} m from the base and back on one battery{chain}"
            );
        }

        if (scenario.Positions.Count > 0)
            yield return ("Positions", $"{scenario.Positions.Count}");
        if (scenario.Charging is { } charging)
            yield return ("Charging", $"{charging.P0W} W at one metre, up to {charging.RangeM} m");
        yield return (
            "Run",
            $"{Figures.Clock(run.DurationS)}, scored from {Figures.Clock(run.WarmupS)}, seed {run.Seed}, fixes to {run.FixNoiseM} m, "
                + $"routes {(run.Foresight == Foresight.Route ? "known" : "unknown")}, {Figures.Count(scenario.Faults.Count, "fault")}"
        );
    }

    private static string Describe(Sensor sensor, Scenario scenario)
    {
        var points = sensor.Track.Points;
        var lengthM = points.Zip(points.Skip(1), (a, b) => a.At.DistanceTo(b.At)).Sum();
        var motion =
            points.Count == 1
                ? "stays at"
                : $"{points.Count} fixes, {lengthM:0} m between {points[0].TimeS:0.#} and {points[^1].TimeS:0.#} s, from";
        var furthestM = points.Max(point => point.At.DistanceTo(scenario.Bases[0].XY));
        return $"{motion} {points[0].At.X:0.#}, {points[0].At.Y:0.#}; within {furthestM:0} m of the base{(sensor.Priority == 1 ? "" : $"; priority {sensor.Priority}")}";
    }
}
