using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>
/// Whether two antennas can hear each other. The scorer, the live planners and the offline solvers know radios only
/// through this. Heights are above the origin. An implementation is safe to call from several threads.
/// </summary>
internal interface ILinkModel
{
    /// <summary>No link is up over a greater distance across the ground.</summary>
    double MaxRangeM { get; }

    /// <summary>
    /// Whether <see cref="RangeM"/> alone decides every link, anywhere. Only then can a planner treat coverage as
    /// discs, and rely on two drones that are linked at both ends of a move being linked throughout.
    /// </summary>
    bool IsUniform => false;

    /// <summary>
    /// How far a link reaches across the ground with nothing in its way, when one end is higher than the other. Zero or
    /// less if it does not reach at all.
    /// </summary>
    double RangeM(double riseM);

    /// <summary>What a link has to spare. It is up at 0 or more.</summary>
    /// <param name="a">For a sensor's link, the drone or base.</param>
    /// <param name="b">For a sensor's link, the sensor's antenna.</param>
    double MarginDb(Vec3 a, Vec3 b);

    /// <summary>Whether a link has a margin. An implementation may answer this faster than the margin itself.</summary>
    bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) => MarginDb(a, b) >= marginDb;

    /// <summary>
    /// The loss that leaves a share of the range. By default, power falls with the square of distance.
    /// </summary>
    double LossDb(double rangeShare) => -20 * Math.Log10(rangeShare);

    /// <summary>What <see cref="MaxRangeM"/> becomes with some more gain.</summary>
    double MaxRangeWith(double gainDb) => MaxRangeM * Math.Pow(10, gainDb / LossDb(0.1));
}
