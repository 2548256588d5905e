using System.Net;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Topology;

namespace SwarmControl.Web.Plots;

/// <summary>The offline solvers' results as SVG files that stand alone.</summary>
internal static class SolverPlots
{
    private const int MostPanels = 24,
        Gap = 8,
        Head = 48;

    private const string Marks = "▲ drone, with its link and footprint. ● sensor. ■ base.";

    private const string Style = """
        text { font: 12px system-ui, sans-serif; fill: #1b2430 } .small { font-size: 10px } .title { font-size: 15px; font-weight: 600 }
        .map { fill: #f3f5f8 } .rule { fill: none; stroke: #1b2430 } .grid { stroke: #d8dde5 } .candidate { fill: #aab3c0 }
        .zone { fill: #c8361f; fill-opacity: .18; stroke: #c8361f } .cover { fill: #1f66c9; fill-opacity: .07; stroke: #1f66c9; stroke-opacity: .3 }
        .link { fill: none; stroke: #1f66c9; stroke-width: 1.8 } .move { stroke: #d97a00; stroke-width: 1.5; stroke-dasharray: 4 3 }
        .drone { fill: #1f66c9 } .sensor { fill: #0b7d5c } .cut { fill: #c8361f }
        """;

    public static string Plan(Scenario scenario, RelayPlan plan, IReadOnlyList<RelayPlan>? front)
    {
        Vec3?[][] steps = [.. Enumerable.Range(0, plan.Paths[0].Length).Select(t => plan.Paths.Select(path => path[t]).ToArray())];
        string[] chart = front is null
            ? []
            :
            [
                Panel.Front(
                    "distance, m",
                    "energy, kJ",
                    [.. front.Select(point => (point.DistanceM, point.EnergyJ / 1000, $"α {point.Alpha}"))]
                ),
            ];
        return Sheet(
            $"{scenario.Name}: {plan.DistanceM:0} m, {plan.EnergyJ / 1000:0.0} kJ",
            $"{Marks} Dashed: the move to the next step.",
            [.. Steps(scenario, steps, hasPaths: true), .. chart]
        );
    }

    public static string Topology(Scenario scenario, Layouts layouts) =>
        Sheet(
            $"{scenario.Name}: objective {layouts.Objective:0.#}",
            $"{Marks} Labels are heights in metres.",
            [.. Steps(scenario, [.. layouts.Steps.Select(step => step.Select(at => (Vec3?)at).ToArray())], hasPaths: false)]
        );

    public static string Placement(Scenario scenario, Deployed placed, IReadOnlyList<(int Drones, Deployed Placed)>? front)
    {
        var ground = scenario.Sensors.Select(sensor => sensor.Track.At(0)).ToList();
        var panel = new Panel(
            $"{placed.Drones.Length} drones",
            scenario,
            [.. ground, .. placed.Drones.Select(post => post.At.XY), .. placed.Links.Select(link => link.From.XY)]
        );
        foreach (var post in placed.Drones.Where(post => post.Relays.Length == 0))
            panel.Disc(post.At.XY, scenario.Radio!.FootprintM(post.At.Z));
        foreach (var (s, at) in ground.Index())
            panel.Dot(Array.BinarySearch(placed.Covered, s) >= 0 ? "sensor" : "cut", at, ground.Count > 300 ? 1.2 : 2.2);
        foreach (var (from, to) in placed.Links)
            panel.Line("link", from.XY, to.XY);
        foreach (var post in placed.Drones)
            panel.Drone(post.At.XY, string.Join('+', post.Relays.Select(kit => kit.Name)));
        if (scenario.BaseIsGiven)
            panel.Base(scenario.Bases[0].XY);
        string[] chart = front is null
            ? []
            :
            [
                Panel.Front(
                    "drones",
                    "sensors covered",
                    [.. front.Select(point => ((double)point.Drones, (double)point.Placed.Covered.Length, ""))]
                ),
            ];
        return Sheet(
            $"{scenario.Name}: {placed.Covered.Length} of {ground.Count} covered",
            $"{Marks} Red: not covered.",
            [panel.Svg, .. chart]
        );
    }

    private static IEnumerable<string> Steps(Scenario scenario, Vec3?[][] steps, bool hasPaths)
    {
        var (radio, home) = (scenario.Radio!, scenario.Bases[0]);
        Vec2[] Ground(int t) => [.. scenario.Sensors.Select(sensor => sensor.Track.At(t * scenario.Relay.StepS))];
        List<Vec2> extent = [home.XY, .. steps.SelectMany((step, t) => step.OfType<Vec3>().Select(at => at.XY).Concat(Ground(t)))];
        foreach (var (t, step) in steps.Index().Where(entry => entry.Index % (int)Math.Ceiling((double)steps.Length / MostPanels) == 0))
        {
            var (panel, network) = (
                new Panel($"step {t}, {t * scenario.Relay.StepS} s", scenario, extent),
                new Network(radio, scenario.Antennas, step, terrain: scenario.Terrain)
            );
            var held = step.Index().Where(drone => drone.Item is not null).Select(drone => (drone.Index, At: drone.Item!.Value)).ToList();
            foreach (var (i, at) in held.Where(drone => network.Uplink[drone.Index] != Network.None))
            {
                panel.Disc(at.XY, radio.FootprintM(at.Z));
                panel.Line("link", at.XY, (network.Uplink[i] == Network.Base ? home : step[network.Uplink[i]]!.Value).XY);
            }
            foreach (var (from, to) in hasPaths && t + 1 < steps.Length ? step.Zip(steps[t + 1]) : [])
                panel.Line("move", (from ?? home).XY, (to ?? home).XY);
            foreach (var at in Ground(t))
                panel.Dot("sensor", at, 2.5);
            foreach (var column in held.GroupBy(drone => drone.At.XY))
            {
                panel.Drone(
                    column.Key,
                    string.Join(", ", column.Select(drone => hasPaths ? scenario.Fleet.Drones[drone.Index].Id : $"{drone.At.Z:0}"))
                );
            }

            panel.Base(home.XY);
            yield return panel.Svg;
        }
    }

    public static string Sheet(string title, string key, IReadOnlyList<string> panels)
    {
        var columns = Math.Min(4, panels.Count);
        var (width, height) = (
            Math.Max(520, Gap + (columns * (Panel.Size + Gap))),
            Head + (((panels.Count + columns - 1) / columns) * (Panel.Size + Gap))
        );
        var squares = panels.Select(
            (panel, i) =>
                $"<svg x='{Gap + (i % columns * (Panel.Size + Gap))}' y='{Head + (i / columns * (Panel.Size + Gap))}' width='{Panel.Size}' height='{Panel.Size}'>\n{panel}</svg>"
        );
        return $"""
            <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}'>
            <style>{Style}</style>
            <rect width='100%' height='100%' fill='white'/>
            <text class='title' x='{Gap}' y='20'>{WebUtility.HtmlEncode(title)}</text>
            <text x='{Gap}' y='38'>{key}</text>
            {string.Join('\n', squares)}
            </svg>

            """;
    }
}
