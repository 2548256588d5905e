using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Benchmarks;

/// <summary>
/// <c>plan --method exact</c> beside the plain program that it improves on, and then on a grid four times as fine.
/// </summary>
internal static class Proofs
{
    private const double LimitS = 60;

    public static void Measure(string folder)
    {
        Console.WriteLine("| Instance | Plain | `exact` | Times faster |\n|---|---|---|---|");
        foreach (var file in Directory.GetFiles(Path.Combine(folder, "relay"), "p100-*.json").Order())
        {
            var (solver, budget) = (new RelaySolver(ScenarioReader.Read(file).Scenario), new Budget(LimitS));
            var (plan, exactS) = (solver.Solve(new RelayOptions("exact"), budget), budget.ElapsedS);
            var (optimum, plainS) = Plain(solver.Problem);
            if (!plan.IsOptimal || Math.Abs(optimum - plan.Objective) > 1e-6 * optimum)
            {
                throw new InvalidOperationException(
                    $"{file}: exact gave {plan.Objective}, and the plain program {optimum}."
                );
            }

            Console.WriteLine(
                $"| {Path.GetFileNameWithoutExtension(file)} | {plainS:0.0} s | {exactS:0.00} s | {plainS / exactS:0} |"
            );
        }
    }

    public static void MeasureLarge()
    {
        Console.WriteLine("| Side | Alpha | Seed | Drones flown | Proven gap | Time |\n|---|---|---|---|---|---|");
        foreach (
            var (sideM, alpha, seed) in (ValueTuple<int, double, int>[])
                [(100, 0, 1), (100, 0, 2), (100, 0, 3), (100, 0.5, 4), (100, 1, 5), (200, 0, 6), (200, 0.5, 7)]
        )
        {
            var budget = new Budget(LimitS);
            var plan = new RelaySolver(ScenarioReader.Parse(Large(sideM, alpha, seed), "large").Scenario).Solve(
                new RelayOptions("exact"),
                budget
            );
            var gap = 1 - ((plan.LowerBound ?? 0) / plan.Objective);
            Console.WriteLine(
                $"| {sideM} m | {alpha} | {seed} | {plan.Paths.Length} | {100 * gap:0.0#} % | {budget.ElapsedS:0.0} s |"
            );
        }
    }

    /// <summary>Every move is a variable, and broken separators are added between solves.</summary>
    private static (double Optimum, double Seconds) Plain(TrajectoryProblem problem)
    {
        var budget = new Budget(10 * LimitS);
        using var flow = new FleetFlow(problem, new Model(isInteger: true), (_, _) => true);
        flow.Allow((_, _, _) => true);
        var (separators, occupied) = (
            new Separators(problem.Graph, problem.Graph.Needs),
            Array.ConvertAll(flow.Occupied, step => step[..^1])
        );
        separators.Impose(flow.Model, occupied);
        return (separators.Solve(flow.Model, occupied, budget).Bound, budget.ElapsedS);
    }

    /// <summary>
    /// 400 positions over a square, and 20 sensors that walk 10 m in a new direction at each of 7 steps.
    /// </summary>
    private static string Large(double sideM, double alpha, int seed)
    {
        var random = new SeededRandom(seed, "walks");
        List<double[]> Walk()
        {
            List<double[]> track =
            [
                [0, sideM * random.Next(), sideM * random.Next()],
            ];
            while (track.Count < 7)
            {
                var (sin, cos) = Math.SinCos(2 * Math.PI * random.Next());
                double[] fix = [track[^1][0] + 2, track[^1][1] + (10 * cos), track[^1][2] + (10 * sin)];
                if (fix.Skip(1).All(metres => metres >= 0 && metres <= sideM))
                    track.Add(fix);
            }
            return track;
        }

        return JsonSerializer.Serialize(
            new
            {
                @base = (int[])[0, 0, 0],
                radio = new { link_range_m = 60, beam_deg = 60 },
                fleet = new { count = 30, motion = "ideal" },
                relay = new
                {
                    step_s = 2,
                    steps = 7,
                    alpha,
                },
                positions = Enumerable
                    .Range(0, 400)
                    .Select(i => (double[])[sideM * (1 + (i / 20)) / 21, sideM * (1 + (i % 20)) / 21, 45]),
                sensors = Enumerable.Range(1, 20).Select(i => new { id = $"s{i}", track = Walk() }),
            }
        );
    }
}
