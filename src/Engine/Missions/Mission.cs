using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Missions;

internal sealed record FenceRing(IReadOnlyList<GeoPoint> Corners, bool KeepsIn)
{
    /// <summary>The no-fly zones, and the keep-in ring if there is one.</summary>
    public static FenceRing[] AllOf(Airspace air, LocalFrame frame)
    {
        FenceRing Of(IReadOnlyList<Vec2> ring, bool keepsIn) =>
            new([.. ring.Distinct().Select(corner => frame.ToGeo(corner.AtHeight(0)))], keepsIn);
        return
        [
            .. air.NoFly.Select(ring => Of(ring, false)),
            .. air.KeepIn is null ? Array.Empty<FenceRing>() : [Of(air.KeepIn, true)],
        ];
    }

    /// <summary>The rings as the list that an autopilot stores.</summary>
    public static IReadOnlyList<MissionItem> Items(IEnumerable<FenceRing> rings) =>
        [
            .. rings.SelectMany(ring =>
                ring.Corners.Select(corner => new MissionItem(
                    ring.KeepsIn ? Command.KeepInVertex : Command.KeepOutVertex,
                    MavFrame.Global,
                    corner.LatDeg,
                    corner.LonDeg,
                    Param1: ring.Corners.Count
                ))
            ),
        ];
}

/// <summary>
/// A sortie as lists that an autopilot can store. Heights are above home, so a wrong altitude for the origin cannot
/// lower them.
/// </summary>
/// <param name="Rallies">The pad first. Over terrain, each is high enough to be flown to level from anywhere.</param>
/// <param name="Pad">Its altitude is the ground's, or 0 when that is not known.</param>
internal sealed record Mission(
    Sortie Sortie,
    Drone Drone,
    GeoPoint Pad,
    IReadOnlyList<MissionItem> Items,
    IReadOnlyList<FenceRing> Zones,
    IReadOnlyList<MissionItem> Rallies
)
{
    public bool IsOverTerrain { get; init; }

    /// <summary>
    /// When to arm and start it, on the plan's clock. That is before the plan's launch, where it can be.
    /// </summary>
    public required double StartS { get; init; }

    /// <summary>The same mission, with the start, speeds and holds that keep time on another firmware.</summary>
    public required Func<MissionPace, Mission> TimedFor { get; init; }

    /// <summary>The least return height for an autopilot that measures it from home, as ArduCopter does.</summary>
    public double ReturnAboveHomeM => Rallies[0].AltM;

    /// <summary>The least return height for one that measures it from where it will land, as PX4 does.</summary>
    public double ReturnAboveDestinationM => Rallies.Max(point => point.AltM - point.GroundRiseM);

    /// <summary>The sortie at the times that the mission is expected to keep.</summary>
    public Sortie Expected()
    {
        List<(double DueS, double LateS)> marks =
        [
            (Sortie.LaunchS, StartS - Sortie.LaunchS),
            .. Items.Where(item => item.DueS is not null).Select(item => (item.DueS!.Value, item.LateS)),
        ];
        double LateS(double timeS) =>
            marks.FindIndex(mark => mark.DueS > timeS) is > 0 and var next
                ? double.Lerp(
                    marks[next - 1].LateS,
                    marks[next].LateS,
                    (timeS - marks[next - 1].DueS) / (marks[next].DueS - marks[next - 1].DueS)
                )
                : marks[^1].LateS;
        return Sortie with
        {
            Path = Sortie.Path.ConvertAll(point => point with { TimeS = point.TimeS + LateS(point.TimeS) }),
        };
    }

    public string Name => Sortie.Number == 1 ? Drone.Id : $"{Drone.Id}-{Sortie.Number}";

    public IReadOnlyList<MissionItem> Fence => FenceRing.Items(Zones);
}
