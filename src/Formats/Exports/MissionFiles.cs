using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Formats.Exports;

/// <summary>Missions as other ground stations open them.</summary>
internal static class MissionFiles
{
    private const int AnyFirmware = 0,
        Quadrotor = 2;

    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>
    /// QGroundControl's .plan, with the zones as a fence and the pad as a rally point. Null leaves a heading to the
    /// autopilot.
    /// </summary>
    /// <param name="autopilot">The firmware that it is for. With none, the rally altitudes are ArduCopter's.</param>
    public static string Plan(Mission mission, Autopilot? autopilot = null) =>
        JsonSerializer.Serialize(
            new
            {
                fileType = "Plan",
                version = 1,
                groundStation = "SwarmControl",
                mission = new
                {
                    version = 2,
                    firmwareType = autopilot?.Id ?? AnyFirmware,
                    vehicleType = Quadrotor,
                    cruiseSpeed = mission.Drone.MaxSpeedMps,
                    hoverSpeed = mission.Drone.MaxSpeedMps,
                    plannedHomePosition = (double[])[.. Pair(mission.Pad), mission.Pad.AmslM],
                    items = mission.Items.Select(
                        (item, i) =>
                            new
                            {
                                type = "SimpleItem",
                                command = (int)item.Command,
                                frame = (int)item.Frame,
                                autoContinue = true,
                                doJumpId = i + 1,
                                @params = new object?[]
                                {
                                    item.Param1,
                                    item.Param2,
                                    item.Param3,
                                    float.IsNaN(item.Param4) ? null : item.Param4,
                                    item.LatDeg,
                                    item.LonDeg,
                                    item.AltM,
                                },
                            }
                    ),
                },
                geoFence = new
                {
                    version = 2,
                    circles = Array.Empty<object>(),
                    polygons = mission.Zones.Select(ring => new
                    {
                        version = 1,
                        inclusion = ring.KeepsIn,
                        polygon = Clockwise(ring.Corners).Select(Pair),
                    }),
                },
                rallyPoints = new
                {
                    version = 2,
                    points = (autopilot?.ForUpload(ListKind.Rally, mission.Rallies) ?? mission.Rallies).Select(point =>
                        new[] { point.LatDeg, point.LonDeg, point.AltM }
                    ),
                },
            },
            Style
        ) + "\n";

    /// <summary>Mission Planner's QGC WPL 110, whose row 0 is home. It has no place for a fence.</summary>
    public static string Waypoints(Mission mission)
    {
        var home = new MissionItem(
            Command.Waypoint,
            MavFrame.Global,
            mission.Pad.LatDeg,
            mission.Pad.LonDeg,
            mission.Pad.AmslM
        );
        var rows = mission
            .Items.Prepend(home)
            .Select(
                (item, i) =>
                    string.Join(
                        '\t',
                        i,
                        i == 0 ? 1 : 0,
                        (int)item.Frame,
                        (int)item.Command,
                        item.Param1,
                        item.Param2,
                        item.Param3,
                        float.IsNaN(item.Param4) ? 0 : item.Param4,
                        $"{item.LatDeg:F7}",
                        $"{item.LonDeg:F7}",
                        $"{item.AltM:F2}",
                        1
                    )
            );
        return $"QGC WPL 110\n{string.Join('\n', rows)}\n";
    }

    private static double[] Pair(GeoPoint place) => [Math.Round(place.LatDeg, 7), Math.Round(place.LonDeg, 7)];

    private static IEnumerable<GeoPoint> Clockwise(IReadOnlyList<GeoPoint> ring)
    {
        var frame = new LocalFrame(ring[0]);
        var corners = ring.Select(corner => frame.ToLocal(corner).XY).ToList();
        return corners.Zip(corners.Skip(1), (a, b) => a.Cross(b)).Sum() > 0 ? ring.Reverse() : ring;
    }
}
