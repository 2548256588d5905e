using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Engine.Links;

/// <summary>Another link model, cut wherever the ground blocks the straight line between the antennas.</summary>
internal sealed class LineOfSightLink(ILinkModel open, Terrain terrain) : ILinkModel
{
    private readonly TerrainProfiler profiler = TerrainProfiler.Of(terrain);

    public double MaxRangeM => open.MaxRangeM;

    /// <summary>The model itself where the ground is flat.</summary>
    public static ILinkModel Over(Terrain terrain, ILinkModel open) =>
        terrain.IsFlat ? open : new LineOfSightLink(open, terrain);

    public double RangeM(double riseM) => open.RangeM(riseM);

    public double MarginDb(Vec3 a, Vec3 b) =>
        profiler.HasLineOfSight(a, b) ? open.MarginDb(a, b) : double.NegativeInfinity;

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) => open.IsUp(a, b, marginDb) && profiler.HasLineOfSight(a, b);

    public double LossDb(double rangeShare) => open.LossDb(rangeShare);
}
