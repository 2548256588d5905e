namespace SwarmControl.Engine.Results;

/// <summary>One run of a study. It holds no timings, so the same run always gives the same row.</summary>
/// <param name="Figures">In the order of <see cref="Names"/>. Each is null where the run gives none.</param>
/// <param name="Error">Why it crashed, if it did.</param>
internal sealed record StudyRow(int Run, long Seed, double?[] Figures, string? Error = null)
{
    public static IReadOnlyList<string> Names { get; } =
    [
        "connected",
        "longest_outage_s",
        "recovery_s",
        "energy_j",
        "mean_airborne",
        "swaps",
        "drones_lost",
        "min_separation_m",
        "lowest_battery",
        "delivered",
    ];

    /// <summary>
    /// Where <c>delivered</c> is among the names. New ones go last, so that old columns keep their places.
    /// </summary>
    public const int DeliveredIndex = 9;

    /// <summary>How many of the names its run knew. Earlier releases lacked the last one or two.</summary>
    public int Columns { get; init; } = Names.Count;

    public static StudyRow Of(int run, long seed, Summary s) =>
        new(
            run,
            seed,
            [
                s.Connected,
                s.LongestOutageS,
                s.RecoveryS,
                Math.Round(s.EnergyJ, 3),
                s.MeanAirborne,
                s.Swaps,
                s.DronesLost,
                s.MinSeparationM,
                s.LowestBattery,
                s.Delivered,
            ]
        );
}

/// <param name="Low">With <paramref name="High"/>, the 95 % interval of the mean. Null from a single run.</param>
internal sealed record Estimate(
    int Runs,
    double Mean,
    double? Low,
    double? High,
    double P5,
    double P50,
    double P95,
    double Min,
    double Max
);

/// <param name="Values">One for each varied key.</param>
/// <param name="Figures">In the order of <see cref="StudyRow.Names"/>, over the runs that did not crash.</param>
internal sealed record VariantScore(
    IReadOnlyList<string> Values,
    int Runs,
    int Crashed,
    IReadOnlyList<Estimate?> Figures
)
{
    public Estimate? Connected => Figures[0];

    public Estimate? Delivered => Figures[StudyRow.DeliveredIndex];
}

/// <param name="Others">The values of the other varied keys.</param>
/// <param name="Count">Null when no fleet that was tried is shown to meet the target.</param>
internal sealed record FleetFound(IReadOnlyList<string> Others, int? Count);

internal sealed record StudyScore(IReadOnlyList<VariantScore> Variants, IReadOnlyList<FleetFound> Fleets);
