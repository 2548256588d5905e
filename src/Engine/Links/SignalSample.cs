using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>One measurement of the link between a fixed ground radio and a radio that moves.</summary>
/// <param name="Offset">From the ground radio's antenna to the other.</param>
/// <param name="Dbm">The signal as it was received.</param>
/// <param name="DiffractionDb">What the ground is known to have taken from it.</param>
internal readonly record struct SignalSample(Vec3 Offset, double Dbm, double DiffractionDb = 0)
{
    public double DistanceM => Offset.Length;

    /// <summary>The signal that there would have been with nothing in the way.</summary>
    public double OpenDbm => Dbm + DiffractionDb;
}
