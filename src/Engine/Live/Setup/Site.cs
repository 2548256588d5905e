using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>
/// All that the loop and its planner are told before a run. Immutable: whatever changes in a run is in the snapshot.
/// </summary>
internal sealed class Site
{
    /// <exception cref="InputException">The scenario cannot be flown.</exception>
    public Site(Scenario scenario, FlightMargins margins)
    {
        if (scenario is { Radio: null, Charging: null })
            throw Candidates.NoRadio();
        if (scenario.Fleet.Motion == Motion.Ideal)
            throw new InputException("fleet.motion", "no aircraft can fly \"ideal\" motion; use \"flyable\"");

        var (air, relay) = (scenario.Airspace, scenario.Relay);
        (Scenario, Margins, Links) = (scenario.KnownBeforehand(), margins, scenario.BelievedLinks());
        Zones = new ZoneMap(air.Barred, margins.TrackingM);
        Pads = Scenarios.Pads.For(scenario, Zones.Router.Buffer);
        PadSpacingM = Pads.SelectMany((pad, i) => Pads.Take(i).Select(other => other.DistanceTo(pad)))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        StepS = Math.Min(relay.StepS, Timing.LongestStepS);
        ClearanceM = air.SeparationM + Math.Min(0.5, air.SeparationM / 10) + (2 * margins.TrackingM);
        Band = AltitudeBand.For(scenario, Links, margins, ClearanceM);
        Loiter = relay.LoiterM > 0 && margins.LegS == 0 ? new LoiterCircle(relay.LoiterM, scenario.Fleet.Drones) : null;
        Ranges = new LinkRanges(
            Links,
            Band.StationM,
            margins,
            relay.Redundancy > 1 ? 2 * ClearanceM : 0,
            Loiter?.RadiusM ?? 0
        );
        CheckRanges();
    }

    /// <summary>The scenario without its true tracks and faults: see <see cref="Scenario.KnownBeforehand"/>.</summary>
    public Scenario Scenario { get; }

    public FlightMargins Margins { get; }

    public Terrain Terrain => Scenario.Terrain;

    /// <summary>The planner's link models. The scorer has its own.</summary>
    public RadioLinks Links { get; }

    public LinkRanges Ranges { get; }

    public MeshSettings Mesh => Scenario.Mesh;

    public AltitudeBand Band { get; }

    /// <summary>The zones at the start of the run.</summary>
    public ZoneMap Zones { get; }

    public IReadOnlyList<AglVec3> Pads { get; }

    /// <summary>The distance between the nearest two pads.</summary>
    public double PadSpacingM { get; }

    /// <summary>The time between plans.</summary>
    public double StepS { get; }

    /// <summary>The distance kept between setpoints, so that the drones themselves keep the separation.</summary>
    public double ClearanceM { get; }

    /// <summary>The circle that drones on station fly, or null when they hover.</summary>
    public LoiterCircle? Loiter { get; }

    private void CheckRanges()
    {
        var (air, isDisc) = (Scenario.Airspace, Scenario.Radio is DiscRadio);
        if (Math.Max(Ranges.FootprintM, Links.FootprintM(Band.FloorM)) <= 0)
        {
            throw new InputException(
                isDisc ? "radio.sensor_range_m" : "radio.access",
                $"{Links.Access.MaxRangeM:0.##} m does not reach the ground from airspace.min_alt_m ({air.MinAltM} m)"
            );
        }
        if (Scenario.Bases.All(at => Ranges.LinkM(Band.StationM - at.Z) <= 0))
        {
            throw new InputException(
                isDisc ? "radio.link_range_m" : "radio.backbone",
                $"{Ranges.FullM:0.##} m does not reach from the base, at a height of {Scenario.Bases[0].Z} m, "
                    + $"to the band of {air.MinAltM} to {air.MaxAltM} m"
            );
        }
    }
}
