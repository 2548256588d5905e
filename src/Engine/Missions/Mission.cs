using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Missions;

/// <summary>A sortie as lists that an autopilot can store. Heights are above home, so a wrong altitude for the origin cannot lower them.</summary>
/// <param name="Pad">Its altitude is the origin's, or 0 when that is not known.</param>
internal sealed record Mission(Sortie Sortie, Drone Drone, GeoPoint Pad, IReadOnlyList<MissionItem> Items, IReadOnlyList<IReadOnlyList<GeoPoint>> Zones, MissionItem Rally)
{
    public string Name => Sortie.Number == 1 ? Drone.Id : $"{Drone.Id}-{Sortie.Number}";

    public IReadOnlyList<MissionItem> Fence =>
        [.. Zones.SelectMany(ring => ring.Select(corner => new MissionItem(Command.KeepOutVertex, MavFrame.Global, corner.LatDeg, corner.LonDeg, Param1: ring.Count)))];
}
