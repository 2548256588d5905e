using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>Another link model with a further loss, which depends on where the two ends are.</summary>
/// <param name="lossDb">It may be negative.</param>
/// <param name="greatestGainDb">No loss is further below zero than this.</param>
internal sealed class AttenuatedLink(ILinkModel plain, Func<Vec3, Vec3, double> lossDb, double greatestGainDb = 0)
    : ILinkModel
{
    public double MaxRangeM { get; } = plain.MaxRangeWith(greatestGainDb);

    public double RangeM(double riseM) => plain.RangeM(riseM);

    public double MarginDb(Vec3 a, Vec3 b) => plain.MarginDb(a, b) - lossDb(a, b);

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) => plain.IsUp(a, b, marginDb + lossDb(a, b));

    public double LossDb(double rangeShare) => plain.LossDb(rangeShare);
}
