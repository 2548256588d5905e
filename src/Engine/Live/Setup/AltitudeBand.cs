using SwarmControl.Engine.Links;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>The heights above the ground that setpoints use.</summary>
/// <param name="FloorM">The lowest, other than straight over a pad.</param>
/// <param name="StationM">That of a station, unless its planner gives it another.</param>
/// <param name="OutboundM">The lane for drones on their way to a station.</param>
/// <param name="HomeboundM">The lane for drones on their way home.</param>
internal sealed record AltitudeBand(
    double FloorM,
    double CeilingM,
    double StationM,
    double OutboundM,
    double HomeboundM
)
{
    /// <summary>Lanes are this many clearances apart, so that drones in two of them pass without swerving.</summary>
    private const double LaneClearances = 1.5;

    /// <summary>The scenario's band, narrowed by the errors in height that a drone may have.</summary>
    public static AltitudeBand For(Scenario scenario, RadioLinks links, FlightMargins margins, double clearanceM)
    {
        var air = scenario.Airspace;
        var insetM = Math.Min(
            margins.TrackingM + (scenario.Terrain.IsFlat ? 0 : TerrainFollowing.HeightErrorM),
            (air.MaxAltM - air.MinAltM) / 2
        );
        var (floorM, ceilingM) = (air.MinAltM + insetM, air.MaxAltM - insetM);
        var stationM = Math.Clamp(Candidates.StationHeightM(scenario, links), floorM, ceilingM);
        var laneM = LaneClearances * clearanceM * (stationM - floorM >= ceilingM - stationM ? -1 : 1);
        return new AltitudeBand(
            floorM,
            ceilingM,
            stationM,
            Math.Clamp(stationM + laneM, floorM, ceilingM),
            Math.Clamp(stationM + (2 * laneM), floorM, ceilingM)
        );
    }

    public double Clamp(double heightM) => Math.Clamp(heightM, FloorM, CeilingM);
}
