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

    /// <summary>The most room given to waypoint legs. More would make them little faster, and costs height.</summary>
    private const double MostLegRiseM = 10;

    /// <summary>With less room than this, waypoint legs on a slope are no longer than a drone's errors.</summary>
    private const double LeastLegRiseM = 5;

    /// <summary>
    /// How far a waypoint leg over terrain may pass below the floor or above the ceiling, which are narrowed by it.
    /// </summary>
    public double LegRiseM { get; private init; }

    /// <summary>The scenario's band, narrowed by the errors in height that a drone may have.</summary>
    public static AltitudeBand For(Scenario scenario, RadioLinks links, FlightMargins margins, double clearanceM)
    {
        var air = scenario.Airspace;
        var insetM = Math.Min(
            margins.TrackingM + (scenario.Terrain.IsFlat ? 0 : TerrainFollowing.HeightErrorM),
            (air.MaxAltM - air.MinAltM) / 2
        );
        var legRiseM = scenario.Terrain.IsFlat || margins.LegS == 0 ? 0 : RoomForLegsM(air, margins);
        var (floorM, ceilingM) = (air.MinAltM + insetM + legRiseM, air.MaxAltM - insetM - legRiseM);
        ceilingM = Math.Max(floorM, ceilingM);
        var stationM = Math.Clamp(Candidates.StationHeightM(scenario, links), floorM, ceilingM);
        var laneM = LaneClearances * clearanceM * (stationM - floorM >= ceilingM - stationM ? -1 : 1);
        return new AltitudeBand(
            floorM,
            ceilingM,
            stationM,
            Math.Clamp(stationM + laneM, floorM, ceilingM),
            Math.Clamp(stationM + (2 * laneM), floorM, ceilingM)
        )
        {
            LegRiseM = legRiseM,
        };
    }

    public double Clamp(double heightM) => Math.Clamp(heightM, FloorM, CeilingM);

    /// <summary>A quarter of the usable band at each edge, which leaves half for stations and lanes.</summary>
    private static double RoomForLegsM(Airspace air, FlightMargins margins)
    {
        var errorsM = 2 * (margins.TrackingM + TerrainFollowing.HeightErrorM);
        var roomM = (air.MaxAltM - air.MinAltM - errorsM) / 4;
        return roomM >= LeastLegRiseM
            ? Math.Min(MostLegRiseM, roomM)
            : throw new InputException(
                "airspace",
                $"the band of {air.MinAltM:0.#} to {air.MaxAltM:0.#} m is too narrow for straight legs over terrain; "
                    + $"widen it to {errorsM + (4 * LeastLegRiseM)} m, or use --control stream"
            );
    }
}
