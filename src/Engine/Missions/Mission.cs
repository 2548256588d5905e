using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Missions;

internal sealed record FenceRing(IReadOnlyList<GeoPoint> Corners, bool KeepsIn);

/// <summary>
/// A sortie as lists that an autopilot can store. Heights are above home, so a wrong altitude for the origin cannot
/// lower them.
/// </summary>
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
    public string Name => Sortie.Number == 1 ? Drone.Id : $"{Drone.Id}-{Sortie.Number}";

    public IReadOnlyList<MissionItem> Fence =>
        [
            .. Zones.SelectMany(ring =>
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
