using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Missions;

/// <summary>
/// How high a failsafe must fly over terrain. It climbs where it is, then flies level and straight to home or a rally
/// point. Which one it takes depends on its parameters, so each must be safe from every place on the mission.
/// </summary>
internal static class FailsafeHeights
{
    /// <summary>The mission, and each way back from it, is sampled this often.</summary>
    private const double SampleM = 5;

    /// <summary>Covers ground between the samples, on slopes of up to 55 degrees.</summary>
    private const double UnsampledM = 5;

    /// <summary>
    /// The height above the origin that keeps <c>min_alt_m</c> over the ground on every way to a place.
    /// </summary>
    public static double ClearingM(Scenario scenario, IReadOnlyList<Vec2> path, Vec2 destination)
    {
        var terrain = scenario.Terrain;
        var highestM = path.Zip(path.Skip(1).Append(path[^1]))
            .SelectMany(leg => terrain.PlacesAlong(leg.First.AtHeight(0), leg.Second.AtHeight(0), SampleM))
            .Max(from => terrain.HeightsAlong(from.XY, destination, SampleM).Max());
        return highestM + UnsampledM + scenario.Airspace.MinAltM;
    }
}
