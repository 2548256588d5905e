using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Studies;
using SwarmControl.Web.Views;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>A study as one page: for each figure, every variant's spread and the interval of its mean.</summary>
internal static class StudyReport
{
    private const double Left = 250,
        Right = 730,
        RowPx = 26;

    public static string Write(StudyDesign design, StudyScore score)
    {
        var findings = StudyWords.Findings(design, score).Select(text => $"<p class=finding>{HtmlEncode(text)}</p>");
        var plots = StudyWords
            .Shown(score)
            .Select(figure => $"<h2>{figure.Title}, {figure.Unit}</h2>\n{Plot(design, score, figure)}\n");
        return Page.Of(
            design.Name,
            $"""
            <p class=quiet>Simulation · {design.Runs} runs of each of {score.Variants.Count} variants
            · seeds {design.FirstSeed} to {design.SeedOf(design.Runs - 1)}</p>
            {string.Concat(findings)}
            <p class=quiet>A dot is the mean, and a thick bar its 95 % interval.
            The thin line spans the middle 90 % of runs.
            The dashed line is the target of {Figures.Percent(design.Target ?? ConnectionTarget.Default)} connected:
            a variant is <span class=met>green</span> if its whole interval meets it,
            <span class=warn>amber</span> if only its mean does, and <span class=missed>red</span> otherwise.</p>
            {string.Concat(plots)}
            """
        );
    }

    private static string ClassOf(Estimate estimate, double? target) =>
        target is null ? "drone"
        : estimate.Low >= target ? "met"
        : estimate.Mean >= target ? "warn"
        : "missed";

    private static string Plot(StudyDesign design, StudyScore score, ShownFigure figure)
    {
        double? target = figure.Index == 0 ? design.Target ?? ConnectionTarget.Default : null;
        var ends = score
            .Variants.Select(variant => variant.Figures[figure.Index])
            .OfType<Estimate>()
            .SelectMany(e => new[] { e.P5, e.P95, e.Low, e.High, e.Mean, target })
            .OfType<double>()
            .Select(value => value * figure.Scale)
            .ToList();
        var step = Chart.RoundStep(Math.Max(ends.Max() - ends.Min(), 0.1) / 4);
        var (first, last) = ((int)Math.Ceiling(ends.Min() / step) - 1, (int)Math.Ceiling((ends.Max() / step) - 1e-9));
        first = Math.Min(Math.Max(0, first), last - 1);
        var bottom = RowPx * score.Variants.Count;
        double X(double? value) =>
            Math.Round(Left + ((Right - Left) * ((value!.Value * figure.Scale / step) - first) / (last - first)), 1);

        var ticks = Enumerable
            .Range(first, last - first + 1)
            .Select(i =>
                $"<path class=grid d='M{X(i * step / figure.Scale)} 0V{bottom}'/>"
                + $"<text x={X(i * step / figure.Scale)} y={bottom + 16} text-anchor=middle>"
                + $"{Math.Round(i * step, 6)}</text>"
            );
        var rows = score.Variants.Select(
            (variant, i) =>
                $"<g transform='translate(0 {RowPx * (i + 0.5)})'>"
                + $"<text x={Left - 14} y=4 text-anchor=end>{HtmlEncode(StudyWords.Label(design, variant))}</text>"
                + $"<text x={Right + 18} y=4>{figure.Mean(variant)}</text>"
                + (
                    variant.Figures[figure.Index] is not { } e
                        ? ""
                        : $"<g class={ClassOf(e, target)}><path class=spread d='M{X(e.P5)} 0H{X(e.P95)}'/>"
                            + (e.Low is null ? "" : $"<path class=interval d='M{X(e.Low)} 0H{X(e.High)}'/>")
                            + $"<circle class=mean cx={X(e.Mean)} r=4.5 /></g>"
                )
                + "</g>"
        );
        return $"<svg viewBox='0 0 960 {bottom + 24}' role=img aria-label='{figure.Title}'>"
            + string.Concat(ticks)
            + (target is null ? "" : $"<path class=target d='M{X(target)} 0V{bottom}'/>")
            + $"{string.Join('\n', rows)}</svg>";
    }
}
