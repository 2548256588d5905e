using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.State;

/// <summary>What a link between two places was found to lose beyond its budget.</summary>
/// <param name="LossDb">The expected margin less the measured one.</param>
internal readonly record struct LinkSample(bool IsAccess, Vec3 A, Vec3 B, double LossDb, double TimeS)
{
    /// <summary>Whether the link was down, so that its loss is only known to pass its expected margin.</summary>
    public bool IsMissing { get; init; }

    /// <summary>Whether an end was not heard at all, so that the radio may simply have failed.</summary>
    public bool HasSilentEnd { get; init; }

    /// <summary>How far its ends are from another's, as the root of the sum of the two squares.</summary>
    public double DistanceTo(in LinkSample other) =>
        Math.Sqrt((other.A - A).LengthSquared + (other.B - B).LengthSquared);
}
