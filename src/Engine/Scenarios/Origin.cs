using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <param name="AmslM">
/// The ground's altitude above sea level. Never guessed: it is null unless the scenario gives it.
/// </param>
internal sealed record Origin(double LatDeg, double LonDeg, double? AmslM)
{
    /// <summary>Its heights mean something only when <see cref="AmslM"/> is known.</summary>
    public LocalFrame Frame() => new(new GeoPoint(LatDeg, LonDeg, AmslM ?? 0));
}
