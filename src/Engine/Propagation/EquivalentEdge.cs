using System.Runtime.CompilerServices;

namespace SwarmControl.Engine.Propagation;

/// <summary>The three maxima of <see cref="Bullington"/> over some steps of a path, with distances in steps.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct EquivalentEdge()
{
    private double fromFirst = double.MinValue;
    private double fromLast = double.MinValue;

    /// <summary>The greatest edge that one step makes by itself. <see cref="Value"/> is never less.</summary>
    public double Nearest { get; private set; } = double.MinValue;

    /// <summary>Bullington's v |v|, divided by <see cref="ProfilePath.EdgeScale"/>.</summary>
    public readonly double Value => Nearest > 0 ? fromFirst * fromLast : Nearest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(HeightGrid grid, in ProfilePath path, double step)
    {
        var left = path.Steps - step;
        var overRayM = path.OverRayM(grid, step) + (step * left * path.BulgeM);
        var ratio = overRayM / (step * left);
        fromFirst = double.MaxNative(fromFirst, ratio * left);
        fromLast = double.MaxNative(fromLast, ratio * step);
        Nearest = double.MaxNative(Nearest, ratio * Math.Abs(overRayM));
    }
}
