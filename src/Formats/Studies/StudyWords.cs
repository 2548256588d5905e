using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Formats.Studies;

/// <param name="Index">Among <see cref="StudyRow.Names"/>.</param>
/// <param name="Scale">From the stored unit to the shown one.</param>
internal sealed record ShownFigure(int Index, string Title, string Unit, double Scale)
{
    /// <summary>A share is rounded down, so that nothing short of all reads as 100 %.</summary>
    public string Number(double value) => Unit == "%" ? Figures.Percent(value)[..^2] : $"{value * Scale:0.#}";

    public string Mean(VariantScore variant) =>
        variant.Figures[Index] is { } estimate ? $"{Number(estimate.Mean)} {Unit}{Interval(estimate)}" : "none";

    private string Interval(Estimate estimate) =>
        estimate is not { Low: { } low, High: { } high } ? ""
        : low == high ? " in every run"
        : $" ({Number(low)} to {Number(high)})";
}

/// <summary>A study's findings in words, the same on the terminal and in the report.</summary>
internal static class StudyWords
{
    private static readonly ShownFigure[] All =
    [
        new(0, "Connected", "%", 100),
        new(StudyRow.DeliveredIndex, "Delivered", "%", 100),
        new(1, "Longest outage", "s", 1),
        new(2, "Time to recover", "s", 1),
        new(3, "Energy", "Wh", 1 / Figures.JoulesPerWh),
    ];

    /// <summary>
    /// The figures that have values. What is delivered is left out where it only repeats what is connected.
    /// </summary>
    public static IEnumerable<ShownFigure> Shown(StudyScore score) =>
        All.Where(figure =>
            score.Variants.Any(variant =>
                figure.Index == StudyRow.DeliveredIndex
                    ? variant.Delivered != variant.Connected
                    : variant.Figures[figure.Index] is not null
            )
        );

    /// <summary>A variant's main figures on one line.</summary>
    public static string Line(StudyScore score, VariantScore variant) =>
        $"connected {All[0].Mean(variant)}; "
        + (Shown(score).Contains(All[1]) ? $"delivered {All[1].Mean(variant)}; " : "")
        + $"longest outage {All[2].Mean(variant)}";

    public static string Label(StudyDesign design, VariantScore variant) =>
        design.Vary.Count == 0
            ? "all runs"
            : string.Join(", ", design.Vary.Zip(variant.Values, (key, value) => $"{key.Key}={value}"));

    public static IEnumerable<string> Findings(StudyDesign design, StudyScore score)
    {
        foreach (var (others, count) in score.Fleets)
        {
            var when = string.Concat(
                design
                    .Vary.Where(key => key.Key != StudyDesign.FleetKey)
                    .Zip(others, (key, value) => $", at {key.Key}={value}")
            );
            var target = Figures.Percent(design.Target);
            yield return count is { } drones
                ? $"The smallest fleet shown to keep {target} connected on average is {drones}{when}."
                : $"No fleet that was tried is shown to keep {target} connected on average{when}.";
        }
        if (score.Variants.Any(variant => variant.Connected is { Low: { } low, High: { } high } && low == high))
        {
            // The rule of three: the 95 % upper bound on the rate of an event that was never seen.
            var percent = Math.Min(100, Math.Ceiling(300.0 / design.Runs));
            yield return "Runs that all agree prove little: "
                + $"what happened in none of {design.Runs} may still happen in {percent} % of runs.";
        }
        if (score.Variants.Sum(variant => variant.Crashed) is > 0 and var crashed)
        {
            yield return $"{Figures.Count(crashed, "run")} crashed, and the figures leave them out. "
                + "The error column of runs.csv says why.";
        }
    }
}
