using SwarmControl.Engine;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Formats.Tracks;

/// <summary>Reads a track for each system of a telemetry log, named by its id.</summary>
internal static class TlogTrack
{
    /// <summary>A log opens with a time in microseconds, whose first byte is zero, and then a frame.</summary>
    public static bool IsOne(byte[] bytes) => bytes is [0, < 0x20, _, _, _, _, _, _, Packet.V1 or Packet.V2, ..];

    public static List<FileTrack> Read(byte[] log, string path)
    {
        var systems = TelemetryLog.Positions(log).GroupBy(position => position.SystemId).ToList();
        return systems.Count == 0
            ? throw new InputException(path, "holds no positions: nothing in this telemetry log had a GPS fix")
            : systems.ConvertAll(own => new FileTrack($"{own.Key}", fixes =>
            {
                foreach (var (i, position) in own.Index())
                    fixes.Add(i + 1, position.Time, fixes.Locate(i + 1, position.LatDeg, position.LonDeg));
            }));
    }
}
