using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

/// <param name="At">Its height is above the origin.</param>
internal readonly record struct RecordedPoint(double TimeS, Vec3 At);

/// <summary>Where one drone or sensor was. Of a time at rest it holds only the first and last second.</summary>
internal sealed record RecordedTrack(string Id, string Kind, List<RecordedPoint> Points);

/// <summary>A run as lines on a map, for other tools to draw.</summary>
internal sealed class RecordedTracks
{
    private readonly Scenario scenario;

    public RecordedTracks(Scenario scenario, IEnumerable<RunEvent> events)
    {
        this.scenario = scenario;
        RecordedTrack[] drones = [.. scenario.Fleet.Drones.Select(drone => new RecordedTrack(drone.Id, "drone", []))];
        RecordedTrack[] sensors = [.. scenario.Sensors.Select(sensor => new RecordedTrack(sensor.Id, "sensor", []))];
        Zones = [.. scenario.Airspace.NoFly];
        foreach (var news in events)
        {
            if (news is ZoneDeclared zone)
                Zones.Add(zone.Ring);
            if (news is not Frame frame)
                continue;
            foreach (var (i, drone) in frame.Drones.Index().Where(entry => entry.Item.State != DroneState.Failed))
                Extend(drones[i], frame.TimeS, drone.At);
            foreach (var (i, at) in frame.Sensors.Index())
                Extend(sensors[i], frame.TimeS, scenario.Terrain.ToLocal(at.AboveGround(0)));
        }
        All = [.. drones.Concat(sensors).Where(track => track.Points.Count > 0)];
    }

    public IReadOnlyList<RecordedTrack> All { get; }

    /// <summary>With those that were declared in flight.</summary>
    public List<IReadOnlyList<Vec2>> Zones { get; }

    public Origin Origin =>
        scenario.Origin
        ?? throw new InputException(
            "origin",
            "the scenario has none, so this run has no place on a map; give it one and run it again"
        );

    /// <summary>Closed and anticlockwise, as GeoJSON and KML want a ring.</summary>
    public static IEnumerable<Vec3> Closed(IReadOnlyList<Vec2> ring)
    {
        var corners = ring.Append(ring[0]).ToList();
        if (corners.Zip(corners.Skip(1), (a, b) => a.Cross(b)).Sum() < 0)
            corners.Reverse();
        return corners.Select(corner => corner.AtHeight(0));
    }

    public static string Date(DateTimeOffset start, double timeS) =>
        $"{start.AddSeconds(timeS).UtcDateTime:yyyy-MM-dd'T'HH:mm:ss'Z'}";

    private static void Extend(RecordedTrack track, double timeS, Vec3 at)
    {
        if (!at.XY.IsKnown)
            return;
        if (track.Points is [.., var before, var last] && before.At == at && last.At == at)
            track.Points[^1] = new RecordedPoint(timeS, at);
        else
            track.Points.Add(new RecordedPoint(timeS, at));
    }
}
