namespace SwarmControl.Engine.Live.Setup;

/// <summary>The heights of direct returns, which are flown straight home without a stored route.</summary>
internal static class ReturnHeights
{
    /// <summary>What two autopilots' heights may differ by.</summary>
    private const double HeightErrorM = 2;

    /// <summary>The greatest height above the origin that guidance uses.</summary>
    public static double TopM(Site site) => site.Terrain.HighestM + Math.Max(site.Band.StationM, site.Band.HomeboundM);

    /// <summary>
    /// Above the origin. A direct return never descends, so heights of their own can only be above where drones work.
    /// </summary>
    public static double Of(Site site, int drone) =>
        Math.Ceiling(TopM(site) + site.ClearanceM)
        + (drone * Math.Ceiling(site.Scenario.Airspace.SeparationM + HeightErrorM));
}
