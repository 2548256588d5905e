using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>
/// What follows from a scenario: heights, reaches, pads and routes, with their margins. Only the zones change in a run.
/// </summary>
internal sealed class Site
{
    private const double LongestStepS = 5;

    private readonly List<IReadOnlyList<Vec2>> zones;
    private volatile Router router;

    public Site(Scenario scenario, FlightMargins margins)
    {
        (Scenario, Margins) = (scenario, margins);
        Radio = scenario.Radio
            ?? (scenario.Charging is null ? null : Radio.Unlimited)
            ?? throw new InputException("radio", "is missing; a relay needs at least radio.link_range_m");
        if (scenario.Fleet.Motion == Motion.Ideal)
            throw new InputException("fleet.motion", "no aircraft can fly \"ideal\" motion; use \"flyable\"");
        if (margins.LegS > 0 && !Terrain.IsFlat)
            throw new InputException(
                "--control mission",
                "flies straight legs, which do not follow terrain; use --control stream"
            );

        var air = scenario.Airspace;
        zones = [.. air.Barred];
        router = InitialRouter = NewRouter();
        Pads = Scenarios.Pads.For(scenario, Router.Buffer);
        StepS = Math.Min(scenario.Relay.StepS, LongestStepS);
        ClearanceM = air.SeparationM + Math.Min(0.5, air.SeparationM / 10) + (2 * margins.TrackingM);

        var insetM = Math.Min(
            margins.TrackingM + (Terrain.IsFlat ? 0 : TerrainConstraints.SagM),
            (air.MaxAltM - air.MinAltM) / 2
        );
        (FloorM, CeilingM) = (air.MinAltM + insetM, air.MaxAltM - insetM);
        StationAltM = Math.Clamp(Radio.StationHeightM(scenario.Bases[0].Z), FloorM, CeilingM);
        var laneM = 1.5 * ClearanceM * (StationAltM - FloorM >= CeilingM - StationAltM ? -1 : 1);
        OutboundAltM = Math.Clamp(StationAltM + laneM, FloorM, CeilingM);
        HomeboundAltM = Math.Clamp(StationAltM + (2 * laneM), FloorM, CeilingM);

        FootprintM = Radio.FootprintM(StationAltM);
        LinkMarginM = (0.015 * Radio.LinkRangeM) + (2 * margins.TrackingM) + (5 * margins.LegS);
        Hills = Terrain.IsFlat ? null : new TerrainConstraints(this);
        Loiter =
            scenario.Relay.LoiterM > 0 && margins.LegS == 0
                ? new LoiterCircle(scenario.Relay.LoiterM, scenario.Fleet.Drones)
                : null;
        BackupOffsetM = scenario.Relay.Redundancy > 1 ? 2 * ClearanceM : 0;
        SpareRangeM = Math.Min(BackupOffsetM + (0.5 * Loiter?.RadiusM ?? 0), LinkM() / 4);

        if (FootprintM <= 0)
        {
            throw new InputException(
                "radio.sensor_range_m",
                $"{Radio.SensorRangeM} m does not reach the ground from airspace.min_alt_m ({air.MinAltM} m)"
            );
        }

        if (scenario.Bases.All(at => LinkM(StationAltM - at.Z) <= 0))
        {
            throw new InputException(
                "radio.link_range_m",
                $"{Radio.LinkRangeM} m does not reach from the base, at a height of {scenario.Bases[0].Z} m, to the band of {air.MinAltM} to {air.MaxAltM} m"
            );
        }
    }

    public Scenario Scenario { get; }

    public FlightMargins Margins { get; }

    public Radio Radio { get; }

    public Terrain Terrain => Scenario.Terrain;

    /// <summary>Null over flat ground.</summary>
    public TerrainConstraints? Hills { get; }

    public Router Router => router;

    /// <summary>The ways round the zones that were there at the start.</summary>
    public Router InitialRouter { get; }

    public IReadOnlyList<Vec3> Pads { get; }

    /// <summary>The time between plans.</summary>
    public double StepS { get; }

    /// <summary>The distance kept between setpoints, so that the drones themselves keep the separation.</summary>
    public double ClearanceM { get; }

    /// <summary>The lowest setpoint, other than straight over a pad.</summary>
    public double FloorM { get; }

    public double CeilingM { get; }

    public double StationAltM { get; }

    public double OutboundAltM { get; }

    public double HomeboundAltM { get; }

    /// <summary>The radius that a station covers on the ground.</summary>
    public double FootprintM { get; }

    /// <summary>How near its spot a drone must be for its charger to be on.</summary>
    public double OnSpotM => 0.3 + Margins.TrackingM;

    /// <summary>How far short of the radio's range links are kept.</summary>
    public double LinkMarginM { get; }

    /// <summary>The circle that drones on station fly, or null when they hover.</summary>
    public LoiterCircle? Loiter { get; }

    /// <summary>How far from a station its second drone stands.</summary>
    public double BackupOffsetM { get; }

    /// <summary>What the layout leaves spare on each link and footprint, for twins and circles.</summary>
    public double SpareRangeM { get; }

    /// <summary>The longest link that is planned across the ground, between ends that differ in height.</summary>
    /// <param name="share">What is left of the radio's range.</param>
    public double LinkM(double riseM = 0, double share = 1) => (share * Radio.LinkAcrossM(riseM / share)) - LinkMarginM;

    public void Close(IReadOnlyList<Vec2> zone)
    {
        zones.Add(zone);
        router = NewRouter();
    }

    private Router NewRouter() => new(zones, Router.FenceM + Margins.TrackingM, Router.BufferM + Margins.TrackingM);
}
