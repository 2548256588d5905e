using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Topology;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Plots;

/// <summary>The offline solvers' results as self-contained SVG files.</summary>
internal static class SolverPlots
{
    private const int MostPanels = 24;

    private const string Marks = "▲ drone, with its link. Blue: covered ground. ● sensor. ■ base.";

    public static string Plan(Scenario scenario, RelayPlan plan, IReadOnlyList<RelayPlan>? front)
    {
        Vec3?[][] steps =
        [
            .. Enumerable
                .Range(0, scenario.Relay.Steps!.Value)
                .Select(t => plan.Paths.Select(path => path[t]).ToArray()),
        ];
        string[] chart = front is null
            ? []
            :
            [
                FrontChart.Draw(
                    "distance, m",
                    "energy, kJ",
                    [.. front.Select(point => (point.DistanceM, point.EnergyJ / 1000, $"α {point.Alpha}"))]
                ),
            ];
        return Sheet.Of(
            $"{scenario.Name}: {plan.DistanceM:0} m, {plan.EnergyJ / 1000:0.0} kJ",
            $"{Marks} Dashed: the move to the next step.",
            [.. Steps(scenario, steps, hasPaths: true), .. chart]
        );
    }

    public static string Topology(Scenario scenario, Layouts layouts) =>
        Sheet.Of(
            $"{scenario.Name}: objective {layouts.Objective:0.#}",
            $"{Marks} Labels are metres above the ground.",
            [
                .. Steps(
                    scenario,
                    [.. layouts.Steps.Select(step => step.Select(at => (Vec3?)at).ToArray())],
                    hasPaths: false
                ),
            ]
        );

    public static string Placement(
        Scenario scenario,
        Deployed placed,
        IReadOnlyList<(int Drones, Deployed Placed)>? front
    )
    {
        var ground = scenario.Sensors.Select(sensor => sensor.Track.At(0)).ToList();
        var panel = new Panel(
            $"{placed.Drones.Length} drones",
            scenario,
            [.. ground, .. placed.Drones.Select(post => post.At.XY), .. placed.Links.Select(link => link.From.XY)]
        );
        DrawCoverage(
            panel,
            scenario.BelievedLinks(),
            [.. placed.Drones.Where(post => post.Relays.Length == 0).Select(post => post.At)],
            scenario.BaseIsGiven ? [scenario.Antennas[0]] : []
        );
        foreach (var (s, at) in ground.Index())
        {
            panel.Dot(
                Array.BinarySearch(placed.Covered, s) >= 0 ? "sensor" : "cut",
                at,
                ground.Count > 300 ? 1.2 : 2.2
            );
        }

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
                FrontChart.Draw(
                    "drones",
                    "sensors covered",
                    [.. front.Select(point => ((double)point.Drones, (double)point.Placed.Covered.Length, ""))]
                ),
            ];
        return Sheet.Of(
            $"{scenario.Name}: {placed.Covered.Length} of {ground.Count} covered",
            $"{Marks} Red: not covered.",
            [panel.Svg, .. chart]
        );
    }

    /// <summary>
    /// Circles where they are exact, and otherwise the ground on which the link model hears a sensor.
    /// </summary>
    /// <param name="drones">Those that reach a base.</param>
    private static void DrawCoverage(Panel panel, RadioLinks links, Vec3[] drones, IReadOnlyList<Vec3> bases)
    {
        if (links.Access.IsUniform)
        {
            foreach (var at in drones)
                panel.Disc(at.XY, links.FootprintM(at.Z));
            return;
        }
        Vec3[] antennas = [.. drones, .. links.BaseHearsSensors ? bases : []];
        panel.Covered(
            CoverageMap.Around([.. antennas.Select(at => at.XY)], links.Access.MaxRangeM, place =>
                Array.Exists(antennas, at => links.Hears(at, place))
            )
        );
    }

    private static IEnumerable<string> Steps(Scenario scenario, Vec3?[][] steps, bool hasPaths)
    {
        var (radio, home) = (scenario.BelievedLinks(), scenario.Bases[0]);
        Vec2[] Ground(int t) => [.. scenario.Sensors.Select(sensor => sensor.Track.At(t * scenario.Relay.StepS))];
        List<Vec2> extent =
        [
            .. scenario.Bases.Select(at => at.XY),
            .. steps.SelectMany((step, t) => step.OfType<Vec3>().Select(at => at.XY).Concat(Ground(t))),
        ];
        foreach (
            var (t, step) in steps
                .Index()
                .Where(entry => entry.Index % (int)Math.Ceiling((double)steps.Length / MostPanels) == 0)
        )
        {
            var (panel, network) = (
                new Panel($"step {t}, {t * scenario.Relay.StepS} s", scenario, extent, isFirst: t == 0),
                new Network(radio, scenario.Antennas, step)
            );
            var held = step.Index()
                .Where(drone => drone.Item is not null)
                .Select(drone => (drone.Index, At: drone.Item!.Value))
                .ToList();
            var linked = held.FindAll(drone => network.Uplink[drone.Index] != Network.None);
            DrawCoverage(panel, radio, [.. linked.Select(drone => drone.At)], scenario.Antennas);
            foreach (var (i, at) in linked)
                panel.Line("link", at.XY, network.UplinkAt[i].XY);
            foreach (var (from, to) in hasPaths && t + 1 < steps.Length ? step.Zip(steps[t + 1]) : [])
                panel.Line("move", from?.XY ?? home.XY, to?.XY ?? home.XY);
            foreach (var at in Ground(t))
                panel.Dot("sensor", at, 2.5);
            foreach (var column in held.GroupBy(drone => drone.At.XY))
            {
                panel.Drone(
                    column.Key,
                    string.Join(
                        ", ",
                        column.Select(drone =>
                            hasPaths ? scenario.Fleet.Drones[drone.Index].Id : $"{scenario.Terrain.ToAgl(drone.At).Z:0}"
                        )
                    )
                );
            }

            foreach (var at in scenario.Bases)
                panel.Base(at.XY);
            yield return panel.Svg;
        }
    }
}
