using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SwarmControl.Engine.Results;

namespace SwarmControl.Sim.Studies;

internal static class Statistics
{
    /// <param name="rows">Every run of the study, in order.</param>
    public static StudyScore Score(StudyDesign design, IReadOnlyList<StudyRow> rows)
    {
        var variants = rows.Chunk(design.Runs)
            .Select(
                (own, variant) =>
                    new VariantScore(
                        design.ValuesOf(variant),
                        own.Length,
                        own.Count(row => row.Error is not null),
                        [
                            .. StudyRow.Names.Select(
                                (_, figure) =>
                                    Of(
                                        [.. own.Select(row => row.Figures[figure]).OfType<double>()],
                                        most: figure is 0 or StudyRow.DeliveredIndex ? 1 : double.MaxValue
                                    )
                            ),
                        ]
                    )
            )
            .ToList();
        return new StudyScore(variants, design.Target is { } target ? [.. Fleets(design, variants, target)] : []);
    }

    /// <summary>
    /// The mean with its 95 % Student's t interval, clamped to the figure's possible range, and percentiles.
    /// </summary>
    public static Estimate? Of(double[] values, double most)
    {
        if (values.Length == 0)
            return null;
        var mean = values.Mean();
        double? half =
            values.Length < 2
                ? null
                : StudentT.InvCDF(0, 1, values.Length - 1, 0.975)
                    * values.StandardDeviation()
                    / Math.Sqrt(values.Length);
        double? Bounded(double? end) => end is { } value ? Math.Clamp(value, 0, most) : null;
        double At(double share) => values.QuantileCustom(share, QuantileDefinition.EmpiricalInvCDF);
        return new Estimate(
            values.Length,
            mean,
            Bounded(mean - half),
            Bounded(mean + half),
            At(0.05),
            At(0.5),
            At(0.95),
            values.Min(),
            values.Max()
        );
    }

    /// <summary>
    /// A fleet meets a target when its whole interval does, none of its runs crashed, and every larger fleet meets it
    /// too.
    /// </summary>
    private static IEnumerable<FleetFound> Fleets(StudyDesign design, List<VariantScore> variants, double target)
    {
        var axis = design.Vary.Index().Single(key => key.Item.Key == StudyDesign.FleetKey).Index;
        string[] Others(VariantScore variant) => [.. variant.Values.Where((_, i) => i != axis)];
        int Count(VariantScore variant) => (int)double.Parse(variant.Values[axis], provider: null);
        return variants
            .GroupBy(variant => string.Join('\n', Others(variant)))
            .Select(fleets => new FleetFound(
                Others(fleets.First()),
                fleets
                    .OrderByDescending(Count)
                    .TakeWhile(variant => variant.Crashed == 0 && variant.Connected?.Low >= target)
                    .Select(variant => (int?)Count(variant))
                    .LastOrDefault()
            ));
    }
}
