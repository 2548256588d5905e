using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Studies;
using SwarmControl.Sim;
using SwarmControl.Sim.Studies;
using SwarmControl.Web.Reports;

namespace SwarmControl.Cli.Commands;

internal sealed class StudyCommand : Subcommand
{
    private const string Changed = "has changed since this study began";

    /// <summary>
    /// A study's fingerprint includes the sampled terrain, and the first release sampled elevation files differently.
    /// </summary>
    private const string ChangedOrResampled = $"{Changed}, or an earlier release sampled its terrain differently";

    private static readonly StudyDesigner Designer = new(scenario => _ = new Simulation(scenario));

    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly ExpectInput expect;
    private readonly Option<string> output;
    private readonly Option<string?> shard,
        on;
    private readonly Option<string[]> vary;
    private readonly Option<int?> runs,
        threads,
        jobs,
        rerun;
    private readonly Option<double?> target;
    private readonly Option<bool> merge,
        force;

    public StudyCommand(Terminal terminal)
        : base(
            "study",
            "Run a scenario under many seeds, and give its figures with error bars. Run it again to resume; "
                + "SCENARIO may then be left out.",
            "study site.json --runs 50 --vary fleet.battery_wh=60,90 --out results/study",
            "study site.json --runs 50 --find-fleet 0.99 --out results/fleet",
            "study --out results/study --rerun 17"
        )
    {
        this.terminal = terminal;
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The study's folder.",
                HelpName = "DIR",
                Required = true,
            }
        );
        runs = Number("--runs", "The number of runs for each variant. Their seeds count up from run.seed.");
        vary = Takes(
            new Option<string[]>("--vary")
            {
                Description = "Try each of these values. May be repeated, for every combination.",
                HelpName = "section.key=a,b,c",
            }
        );
        target = Takes(
            CommonOptions.Positive(
                "--find-fleet",
                "SHARE",
                "Find the smallest fleet that keeps sensors connected for this share of the time. "
                    + "It tries the sizes that --vary gives, or else every size up to fleet.count."
            )
        );
        threads = Number("--threads", "How many runs at once. [default: one for each core]");
        shard = Takes(
            new Option<string?>("--shard")
            {
                Description = "Do only every Nth run, from the Ith. I counts from 0.",
                HelpName = "I/N",
            }
        );
        merge = Takes(
            new Option<bool>("--merge") { Description = "Run nothing, and publish what the shards have done." }
        );
        on = Takes(
            new Option<string?>("--on")
            {
                Description = "Submit shards and their merge to a cluster.",
            }.AcceptOnlyFromAmong("slurm")
        );
        jobs = Number("--jobs", "With --on, how many shards. [default: 16]");
        rerun = Number("--rerun", "Do this row of runs.csv again, alone, with its recording and report.");
        expect = new ExpectInput(
            this,
            terminal,
            "It tests each variant's mean, or with KEY.min, KEY.max, KEY.low and the like, that statistic."
        );
        (input, force) = (new ScenarioInput(this, isOptional: true, simulates: true), Takes(CommonOptions.Force()));
    }

    protected override Exit Execute(ParseResult parsed)
    {
        expect.Begin(parsed);
        Option[] modes = [shard, merge, on, rerun];
        if (modes.Where(mode => parsed.GetResult(mode) is { Implicit: false }).ToList() is [var first, var second, ..])
            throw new InputException(first.Name, $"cannot be used with {second.Name}");
        var (index, count) = Shard(parsed.GetValue(shard));
        var folder = new StudyFolder(parsed.GetRequiredValue(output));
        if (expect.IsWanted(parsed) && (parsed.GetValue(shard) is not null || parsed.GetValue(on) is not null))
        {
            throw new InputException(
                "--expect and --junit",
                "test a whole study; give them with --merge, once it is done"
            );
        }
        var limits = parsed.GetValue(rerun) is null ? expect.Read(parsed, folder.Path, StudyFigures.Keys) : null;
        var design = Design(parsed, folder);
        if (parsed.GetValue(merge))
            return Publish(design, folder, limits!);
        if (Designer.Fingerprint(design) != design.Fingerprint)
        {
            if (!IsOverTerrain(design))
                throw new InputException(design.Scenario, $"{Changed}; put it back, or start a new study");
            if (
                input.PathOf(parsed) is not null
                || parsed.GetValue(rerun) is not null
                || folder.Rows(design).Count < design.Total
            )
            {
                throw new InputException(
                    design.Scenario,
                    $"{ChangedOrResampled}, so no run can be added or done again. "
                        + "--merge publishes a finished study as it is, and --force starts again"
                );
            }
            WarnOfStoredRuns(design);
            return Publish(design, folder, limits!);
        }
        if (parsed.GetValue(rerun) is { } row)
            return Rerun(design, folder, row, parsed);
        if (parsed.GetValue(on) is not null)
        {
            var ids = Slurm.Submit(folder, Math.Min(design.Total, Positive(parsed, jobs) ?? 16));
            terminal.Out.WriteLine(
                $"Submitted the array {ids.Array} and its merge {ids.Merge}. "
                    + $"The results will be in {folder.Path}, and the logs in {folder.In("slurm")}."
            );
            return Exit.Done;
        }

        var left = Enumerable
            .Range(0, design.Total)
            .Where(run => run % count == index)
            .Except(folder.Rows(design).Keys)
            .ToList();
        var (append, done) = (folder.Appender(design), 0);
        ProgressBar.Show(terminal, show =>
            Batch.Run(
                design,
                left,
                run => StudyDesigner.Read(design, run),
                Keep(show),
                Positive(parsed, threads) ?? Environment.ProcessorCount,
                terminal.Stop
            )
        );
        if (done == left.Count && parsed.GetValue(shard) is null)
            return Publish(design, folder, limits!);
        terminal.Out.WriteLine(
            done < left.Count
                ? $"Stopped with {left.Count - done} runs to do. The same command resumes."
                : $"Shard {index} of {count} is done. When all are, add --merge in place of --shard."
        );
        return limits!.Judge(Exit.Done, done < left.Count ? "it was stopped before its last run" : null, []);

        Action<StudyRow> Keep(Action<double, string> show) =>
            finished =>
            {
                append(finished);
                show((double)Interlocked.Increment(ref done) / left.Count, $"{done} of {left.Count} runs");
            };
    }

    private static int? Positive(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is < 1
            ? throw new InputException(option.Name, "must be at least 1")
            : parsed.GetValue(option);

    private static (int Index, int Count) Shard(string? text) =>
        text is null ? (0, 1)
        : text.Split('/') is [var a, var b]
        && int.TryParse(a, out var index)
        && int.TryParse(b, out var count)
        && index >= 0
        && index < count
            ? (index, count)
        : throw new InputException($"--shard {text}", "write I/N with I from 0 to N - 1, such as 0/4");

    private static bool IsOverTerrain(StudyDesign design) => !StudyDesigner.Read(design, 0).Terrain.IsFlat;

    private void WarnOfStoredRuns(StudyDesign design) =>
        terminal.Warn($"{design.Scenario} {ChangedOrResampled}; the figures are those of the stored runs");

    private Option<int?> Number(string name, string description) =>
        Takes(new Option<int?>(name) { Description = description, HelpName = "N" });

    /// <summary>The study that the command line describes, or with no scenario the one that the folder holds.</summary>
    private StudyDesign Design(ParseResult parsed, StudyFolder folder)
    {
        if (input.PathOf(parsed) is not { } path)
        {
            return
                parsed.GetValue(runs) is null
                && parsed.GetValue(target) is null
                && parsed.GetValue(vary) is null or []
                && input.Overrides(parsed) is []
                && folder.Design() is { } stored
                ? stored
                : throw new InputException(folder.Path, "to start or change a study, give its SCENARIO and --runs");
        }
        var design = Designer.Design(
            path,
            input.Overrides(parsed),
            parsed.GetValue(vary) ?? [],
            parsed.GetValue(runs) ?? throw new InputException("--runs", "is needed with a scenario"),
            parsed.GetValue(target)
        );
        var first = StudyDesigner.Read(design, 0);
        foreach (var warning in FeasibilityWarnings.Warnings(first, new Simulation(first).Site))
            terminal.Warn(warning);
        // --force deletes earlier results, so it restarts nothing for a shard, a merge or a rerun.
        var restarts =
            parsed.GetValue(force)
            && parsed.GetValue(shard) is null
            && !parsed.GetValue(merge)
            && parsed.GetValue(rerun) is null;
        if (
            !restarts
            && folder.Design() is { } begun
            && begun.Fingerprint != design.Fingerprint
            && IsOverTerrain(design)
        )
        {
            // The options must still be the same. Running anything checks the fingerprint again.
            design = design with { Fingerprint = begun.Fingerprint };
            folder.Open(design, force: false);
            if (parsed.GetValue(merge))
                WarnOfStoredRuns(design);
        }
        else
        {
            folder.Open(design, restarts);
        }
        return design;
    }

    private Exit Rerun(StudyDesign design, StudyFolder folder, int row, ParseResult parsed)
    {
        if (row < 0 || row >= design.Total)
            throw new InputException($"--rerun {row}", $"the study's runs are 0 to {design.Total - 1}");
        var result = new ResultFolder(folder.In($"run-{row}"));
        var scenario = StudyDesigner.Read(design, row);
        var limits = expect.Read(parsed, scenario);
        result.Claim(parsed.GetValue(force));
        return RunCommand.Simulate(new Simulation(scenario), result, speed: null, terminal, limits);
    }

    private Exit Publish(StudyDesign design, StudyFolder folder, Expectations limits)
    {
        var rows = folder.Rows(design);
        if (Enumerable.Range(0, design.Total).Except(rows.Keys).ToList() is [var missing, ..] all)
        {
            throw new InputException(
                folder.Path,
                $"{all.Count} of its {design.Total} runs are not done, from run {missing}; finish them with: "
                    + $"swarmcontrol study --out {folder.Path}"
            );
        }

        var score = Statistics.Score(design, [.. rows.Values]);
        OutputFile.Write(folder.RunsPath, force: true, file => StudyFiles.WriteRuns(file, design, rows.Values));
        OutputFile.Write(folder.SummaryPath, force: true, file => file.Write(StudyFiles.Summary(design, score)));
        OutputFile.Write(folder.ReportPath, force: true, file => file.Write(StudyReport.Write(design, score)));
        terminal.Out.WriteLine($"{design.Name}: means of {design.Runs} runs, with 95 % intervals");
        terminal.Table(score.Variants.Select(v => (StudyWords.Label(design, v), StudyWords.Line(score, v))));
        foreach (var finding in StudyWords.Findings(design, score))
            terminal.Out.WriteLine(finding);
        terminal.Out.WriteLine($"Report: {folder.ReportPath}");
        return limits.Judge(
            score.Variants.Any(variant => variant.Crashed > 0) ? Exit.InternalFault : Exit.Done,
            shortfall: null,
            StudyFigures.Judge(design, score, limits.Limits)
        );
    }
}
