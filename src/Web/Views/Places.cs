using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Web.Views;

internal static class Places
{
    private static readonly string[] CompassPoints = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];

    /// <summary>A place from the first base, with its latitude and longitude if the site has an origin.</summary>
    public static string InWords(Scenario scenario, Vec2 at)
    {
        if (!at.IsKnown)
            return "not known";
        var offset = at - scenario.Bases[0].XY;
        var point = CompassPoints[((int)Math.Round(Math.Atan2(offset.X, offset.Y) / (Math.PI / 4)) + 8) % 8];
        var local = $"{offset.Length:0} m {point} of the {(scenario.Bases.Count > 1 ? "first base" : "base")}";
        return scenario.Origin?.Frame().ToGeo(at.AtHeight(0)) is { } geo
            ? $"{local} ({geo.LatDeg:0.00000}, {geo.LonDeg:0.00000})"
            : local;
    }
}
