using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Engine.Links;

/// <summary>A link budget with log-distance path loss, and Bullington diffraction over the terrain.</summary>
internal sealed class BudgetLink(LinkBudget budget, Terrain terrain) : ILinkModel
{
    private readonly TerrainProfiler profiler = TerrainProfiler.Of(terrain);
    private readonly double marginAtOneMetreDb = budget.MarginAtOneMetreDb;

    public double MaxRangeM { get; } = budget.RangeM;

    public double RangeM(double riseM) => Math.Sqrt(Math.Max(0, (MaxRangeM * MaxRangeM) - (riseM * riseM)));

    public double MarginDb(Vec3 a, Vec3 b) => OpenMarginDb(a, b) - profiler.DiffractionDb(a, b, budget.FrequencyMhz);

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) =>
        OpenMarginDb(a, b) - marginDb is >= 0 and var spareDb
        && profiler.DiffractionIsWithin(a, b, budget.FrequencyMhz, spareDb);

    public double LossDb(double rangeShare) => -10 * budget.Exponent * Math.Log10(rangeShare);

    private double OpenMarginDb(Vec3 a, Vec3 b) =>
        marginAtOneMetreDb - (5 * budget.Exponent * Math.Log10(Math.Max(1, (a - b).LengthSquared)));
}
