using System.Text.Json;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Studies;

/// <summary>What a finished study is published as.</summary>
internal static class StudyFiles
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true, NewLine = "\n" };

    public static void WriteRuns(TextWriter output, StudyDesign design, IReadOnlyCollection<StudyRow> rows)
    {
        var columns = rows.Select(row => row.Columns).DefaultIfEmpty(StudyRow.Names.Count).Max();
        using var csv = new Cells(output);
        var lines = rows.Select(row =>
            (string[])
                [
                    $"{row.Run}",
                    $"{row.Seed}",
                    .. design.ValuesOf(row.Run / design.Runs),
                    .. row.Figures.Take(columns).Select(figure => $"{figure}"),
                    row.Error ?? "",
                ]
        );
        foreach (
            var cells in lines.Prepend([
                "run",
                "seed",
                .. design.Vary.Select(key => key.Key),
                .. StudyRow.Names.Take(columns),
                "error",
            ])
        )
        {
            csv.Row(cells);
        }
    }

    public static string Summary(StudyDesign design, StudyScore score) =>
        JsonSerializer.Serialize(
            new
            {
                format = Format,
                name = design.Name,
                runs = design.Runs,
                first_seed = design.FirstSeed,
                crashed = score.Variants.Sum(variant => variant.Crashed),
                variants = score.Variants.Select(variant => new
                {
                    values = design.Vary.Select(key => key.Key).Zip(variant.Values).ToDictionary(),
                    crashed = variant.Crashed,
                    figures = StudyRow
                        .Names.Zip(variant.Figures, (name, e) => (
                                name,
                                e is null
                                    ? null
                                    : new
                                    {
                                        runs = e.Runs,
                                        mean = e.Mean,
                                        low = e.Low,
                                        high = e.High,
                                        p5 = e.P5,
                                        p50 = e.P50,
                                        p95 = e.P95,
                                        min = e.Min,
                                        max = e.Max,
                                    }
                            ))
                        .ToDictionary(),
                }),
                target = design.Target,
                fleets = score.Fleets.Select(fleet => new
                {
                    values = design
                        .Vary.Select(key => key.Key)
                        .Where(key => key != StudyDesign.FleetKey)
                        .Zip(fleet.Others)
                        .ToDictionary(),
                    count = fleet.Count,
                }),
            },
            Style
        ) + "\n";
}
