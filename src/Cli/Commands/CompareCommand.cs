using System.CommandLine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim.Scoring;
using SwarmControl.Web.Reports;

namespace SwarmControl.Cli.Commands;

internal sealed class CompareCommand : Subcommand
{
    /// <summary>About two seconds of flight, and several times an autopilot's tracking error.</summary>
    private const double DefaultApartM = 20;

    private readonly Terminal terminal;
    private readonly Argument<string> first,
        second;
    private readonly Option<string> output;
    private readonly Option<double?> apart;
    private readonly Option<bool> force;

    public CompareCommand(Terminal terminal)
        : base(
            "compare",
            "Show two results side by side on one page, with the first place where they part.",
            "compare results/forecast results/sitl --out results/compared.html"
        )
    {
        this.terminal = terminal;
        first = Takes(new Argument<string>("A") { Description = "A folder that run, sitl or fly wrote." });
        second = Takes(new Argument<string>("B") { Description = "Another." });
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The page. A name that does not end in .html is a folder, which gets compare.html.",
                HelpName = "PATH",
                Required = true,
            }
        );
        apart = Takes(
            CommonOptions.Positive(
                "--apart",
                "METRES",
                $"Places nearer together count as the same. [default: {DefaultApartM}]"
            )
        );
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(output);
        path = Path.GetExtension(path) is ".html" or ".htm" ? path : Path.Combine(path, "compare.html");
        OutputFile.Claim(path, parsed.GetValue(force));
        var (one, other) = (new Reading(parsed.GetRequiredValue(first)), new Reading(parsed.GetRequiredValue(second)));
        var divergence = new Divergence(
            one.Recording.Scenario,
            other.Recording.Scenario,
            parsed.GetValue(apart) ?? DefaultApartM
        );
        using (
            IEnumerator<Frame> left = one.Frames().GetEnumerator(),
                right = other.Frames().GetEnumerator()
        )
        {
            // Both are read to their ends, since each is scored whole.
            var (hasLeft, hasRight) = (left.MoveNext(), right.MoveNext());
            while (hasLeft || hasRight)
            {
                var order =
                    !hasLeft ? 1
                    : !hasRight ? -1
                    : left.Current.TimeS.CompareTo(right.Current.TimeS);
                if (order == 0)
                    divergence.Add(left.Current, right.Current);
                (hasLeft, hasRight) = (order > 0 ? hasLeft : left.MoveNext(), order < 0 ? hasRight : right.MoveNext());
            }
        }

        var (a, b) = (one.Finish(terminal), other.Finish(terminal));
        var doubts = Doubts(a, b, divergence).ToList();
        OutputFile.Write(path, parsed.GetValue(force), file =>
            file.Write(ComparisonReport.Write(a, b, divergence, doubts))
        );
        doubts.ForEach(terminal.Warn);
        terminal.Out.WriteLine($"A: {a.Path}, {a.Source}\nB: {b.Path}, {b.Source}");
        var rows = FigureComparison
            .Rows(a.Summary, b.Summary)
            .Prepend((Name: "", A: "A", B: "B", Change: "From A to B"))
            .ToList();
        var (widthA, widthB) = (rows.Max(row => row.A.Length), rows.Max(row => row.B.Length));
        terminal.Table(
            rows.Select(row =>
                (row.Name, $"{row.A.PadRight(widthA)}  {row.B.PadRight(widthB)}  " + $"{row.Change}".TrimEnd())
            )
        );
        terminal.Out.WriteLine(
            divergence.Partings is [var parting, ..]
                ? $"They part at {Figures.Clock(parting.TimeS)}: {parting.Text}"
                : "They do not part in the time that both cover"
        );
        terminal.Out.WriteLine($"Page: {path}");
        return Exit.Done;
    }

    private static IEnumerable<string> Doubts(Compared a, Compared b, Divergence divergence)
    {
        var (one, other) = (a.Run.Scenario, b.Run.Scenario);
        foreach (var (letter, result) in new[] { ("A", a), ("B", b) }.Where(each => !each.Item2.Summary.Complete))
        {
            yield return $"{letter} was stopped at {Figures.Clock(result.Summary.EndS)}, so its figures "
                + "cover only that part";
        }
        if (Figures.Span(one) != Figures.Span(other))
            yield return $"A is {Figures.Span(one)}, and B is {Figures.Span(other)}";
        if (divergence.PairedSensors < Math.Max(one.Sensors.Count, other.Sensors.Count))
        {
            yield return $"their sensors differ; {divergence.PairedSensors} have the same id in both, and "
                + "only those are paired";
        }
        if (divergence.PairedDrones < Math.Max(one.Fleet.Drones.Count, other.Fleet.Drones.Count))
        {
            yield return $"their fleets differ; {divergence.PairedDrones} drones have the same id in both, "
                + "and only those are paired";
        }
    }

    /// <summary>A result, which is scored as its frames are read.</summary>
    private sealed class Reading
    {
        private readonly string path;
        private readonly Scorer scorer;
        private readonly RunHistory history;

        public Reading(string path)
        {
            (this.path, Recording) = (path, new ResultFolder(path).Open());
            (scorer, history) = (new Scorer(Recording.Scenario), new RunHistory(Recording.Scenario));
        }

        public Recording Recording { get; }

        public IEnumerable<Frame> Frames() => Recording.Events().Select(See).OfType<Frame>();

        public Compared Finish(Terminal terminal)
        {
            new ResultFolder(path).WarnIfCut(Recording, terminal);
            return new Compared(path, Recording.Source, history, scorer.Sum());
        }

        private RunEvent See(RunEvent runEvent)
        {
            scorer.See(runEvent);
            history.See(runEvent);
            return runEvent;
        }
    }
}
