using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>How far the planner's link models reach over open, level ground, less the margins that it keeps.</summary>
internal sealed class LinkRanges
{
    /// <summary>The share of the range that is kept in hand for drones that swerve or lag.</summary>
    private const double MarginShare = 0.015;

    /// <summary>How fast two drones that fly waypoint legs may drift from their planned distance.</summary>
    private const double LegDriftMps = 5;

    private readonly ILinkModel backbone;

    /// <param name="loiterM">The radius of the circle that a drone on station flies.</param>
    public LinkRanges(RadioLinks links, double stationM, FlightMargins margins, double backupOffsetM, double loiterM)
    {
        (backbone, FootprintM, BackupOffsetM) = (links.Backbone, links.FootprintM(stationM), backupOffsetM);
        LinkMarginM = (MarginShare * FullM) + (2 * margins.TrackingM) + (LegDriftMps * margins.LegS);
        SpareRangeM = Math.Min(backupOffsetM + (0.5 * loiterM), LinkM() / 4);
    }

    /// <summary>The backbone's range between two ends at one height, with no margin.</summary>
    public double FullM => backbone.RangeM(0);

    /// <summary>The radius that a station covers on the ground.</summary>
    public double FootprintM { get; }

    /// <summary>How far short of the radio's range links are kept.</summary>
    public double LinkMarginM { get; }

    /// <summary>How far from a station its backup relay stands, or zero when there is only one route.</summary>
    public double BackupOffsetM { get; }

    /// <summary>What a layout leaves spare on each link and footprint, for backup relays and loiter circles.</summary>
    public double SpareRangeM { get; }

    /// <summary>The longest link that is planned across the ground, between ends that differ in height.</summary>
    /// <param name="share">What interference leaves of the radio's range.</param>
    public double LinkM(double riseM = 0, double share = 1) => (share * backbone.RangeM(riseM / share)) - LinkMarginM;
}
