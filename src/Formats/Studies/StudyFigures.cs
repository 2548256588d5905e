using SwarmControl.Engine.Results;
using SwarmControl.Formats.Exports;

namespace SwarmControl.Formats.Studies;

/// <summary>
/// The numbers of a study's summary.json, by names such as <c>connected.p5</c>. A bare name is the mean.
/// </summary>
internal static class StudyFigures
{
    private static readonly Dictionary<string, Func<Estimate, double?>> Statistics = new()
    {
        ["mean"] = estimate => estimate.Mean,
        ["low"] = estimate => estimate.Low,
        ["high"] = estimate => estimate.High,
        ["p5"] = estimate => estimate.P5,
        ["p50"] = estimate => estimate.P50,
        ["p95"] = estimate => estimate.P95,
        ["min"] = estimate => estimate.Min,
        ["max"] = estimate => estimate.Max,
    };

    public static string[] Keys { get; } =
    [.. StudyRow.Names, .. StudyRow.Names.SelectMany(name => Statistics.Keys.Select(each => $"{name}.{each}"))];

    /// <summary>Each limit on each variant.</summary>
    public static IEnumerable<Outcome> Judge(StudyDesign design, StudyScore score, IEnumerable<Expectation> limits) =>
        from given in limits
        let limit = given.Key.Contains('.') ? given : given with { Key = $"{given.Key}.mean" }
        let parts = limit.Key.Split('.')
        from variant in score.Variants
        let estimate = variant.Figures[StudyRow.Names.ToList().IndexOf(parts[0])]
        select limit.Judge(
            estimate is null ? null : Statistics[parts[1]](estimate),
            design.Vary.Count == 0 ? "" : $" with {StudyWords.Label(design, variant)}"
        );
}
