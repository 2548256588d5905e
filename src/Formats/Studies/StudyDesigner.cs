using System.Security.Cryptography;
using System.Text;
using SwarmControl.Engine;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.Studies;

/// <summary>Builds a study's design from a scenario and the keys to vary, and checks every variant first.</summary>
/// <param name="check">Throws if a variant cannot be run.</param>
internal sealed class StudyDesigner(Action<Scenario> check)
{
    /// <summary>Every run's row is held in memory, so their number is limited.</summary>
    private const int MostRuns = 1_000_000;

    /// <summary>Every variant is read and checked before the first run, so their number is limited.</summary>
    private const int MostVariants = 1000;

    public StudyDesign Design(
        string path,
        IReadOnlyList<string> set,
        IEnumerable<string> vary,
        int runs,
        double? target
    )
    {
        var scenario = ScenarioReader.Read(path, set).Scenario;
        List<VariedKey> keys = [.. vary.Select(Parse)];
        if (keys.CountBy(key => key.Key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
            throw new InputException($"--vary {twice}", "is given twice; list all its values once");
        if (target > 1)
            throw new InputException($"--find-fleet {target}", "is a share of sensor-time, such as 0.99");
        if (target is not null && runs < 2)
            throw new InputException("--find-fleet", "needs at least 2 runs, to know how sure it is");
        if (target is not null && !keys.Exists(key => key.Key == StudyDesign.FleetKey))
        {
            keys.Add(
                new VariedKey(
                    StudyDesign.FleetKey,
                    [.. Enumerable.Range(1, scenario.Fleet.Drones.Count).Select(count => $"{count}")]
                )
            );
        }

        if (
            keys.Aggregate(1.0, (product, key) => product * key.Values.Count) is var variants
            && (variants > MostVariants || runs < 1 || variants * runs > MostRuns)
        )
        {
            throw new InputException(
                "--runs",
                $"a study has from 1 to {MostRuns} runs in all, of at most {MostVariants} variants"
            );
        }

        var design = new StudyDesign(
            scenario.Name,
            Path.GetFullPath(path),
            set,
            keys,
            runs,
            scenario.Run.Seed,
            target,
            ""
        );
        return design with { Fingerprint = Fingerprint(design) };
    }

    public static Scenario Read(StudyDesign design, int run) =>
        ScenarioReader.Read(design.Scenario, design.OverridesOf(run)).Scenario;

    public string Fingerprint(StudyDesign design)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (var variant = 0; variant < design.Variants; variant++)
        {
            var scenario = Read(design, variant * design.Runs);
            check(scenario);
            hash.AppendData(Encoding.UTF8.GetBytes($"{design.Runs}{ScenarioWriter.Write(scenario)}"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset())[..16];
    }

    /// <summary>A comma inside brackets belongs to a value.</summary>
    private static VariedKey Parse(string text)
    {
        if (text.Split('=', 2) is not [{ Length: > 0 } key, { Length: > 0 } list])
            throw new InputException($"--vary {text}", "write it as section.key=a,b,c");
        if (key == "run.seed")
        {
            throw new InputException(
                $"--vary {text}",
                "every variant has the same seeds; choose them with --seed and --runs"
            );
        }

        var depth = 0;
        var marked = list.Select(letter =>
            (
                depth +=
                    letter is '[' or '{' ? 1
                    : letter is ']' or '}' ? -1
                    : 0
            ) == 0
            && letter == ','
                ? '\n'
                : letter
        );
        return new VariedKey(
            key,
            [
                .. string.Concat(marked)
                    .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Distinct()
                    .DefaultIfEmpty(list),
            ]
        );
    }
}
