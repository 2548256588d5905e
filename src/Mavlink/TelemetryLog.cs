using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink;

/// <summary>Where a vehicle or a tracker said that it was.</summary>
/// <param name="Time">When the ground station logged it.</param>
/// <param name="SystemId">The sender's MAVLink id.</param>
/// <param name="LatDeg">Degrees north, on WGS 84.</param>
/// <param name="LonDeg">Degrees east, on WGS 84.</param>
/// <param name="AmslM">Metres above mean sea level.</param>
public readonly record struct LoggedPosition(
    DateTimeOffset Time,
    int SystemId,
    double LatDeg,
    double LonDeg,
    double AmslM
);

/// <summary>Reads the .tlog files that SwarmControl, QGroundControl and Mission Planner write.</summary>
public static class TelemetryLog
{
    /// <summary>
    /// The positions in a log, in its order. Damaged frames, and reports from before a fix, are left out.
    /// </summary>
    /// <param name="log">The file's bytes.</param>
    /// <returns>For each system its own estimate, or its GPS fixes if it sent no estimate.</returns>
    public static IReadOnlyList<LoggedPosition> Positions(ReadOnlyMemory<byte> log)
    {
        List<(LoggedPosition Position, bool IsRaw)> found = [];
        foreach (var (time, frame) in Tlog.Read(log))
        {
            var packet = new Packet(frame.Span);
            var isRaw = packet.Is(out GpsRawInt gps);
            var place =
                packet.Is(out GlobalPositionInt estimate) ? estimate.Place()
                : packet.Is(out FollowTarget target) ? Degrees.Place(target.Lat, target.Lon, target.Alt)
                : gps.FixType >= 2 ? Degrees.Place(gps.Lat, gps.Lon, gps.Alt / 1000.0)
                : null;
            if (place is { } at)
                found.Add((new LoggedPosition(time, packet.From.System, at.LatDeg, at.LonDeg, at.AmslM), isRaw));
        }
        var estimating = found.Where(entry => !entry.IsRaw).Select(entry => entry.Position.SystemId).ToHashSet();
        return
        [
            .. found
                .Where(entry => !entry.IsRaw || !estimating.Contains(entry.Position.SystemId))
                .Select(entry => entry.Position),
        ];
    }
}
