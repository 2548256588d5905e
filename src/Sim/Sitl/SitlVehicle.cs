using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Sim.Sitl;

/// <summary>One vehicle that is to be simulated by its firmware.</summary>
/// <param name="Folder">Its working folder, which holds its parameters and logs.</param>
internal sealed partial record SitlVehicle(
    Drone Drone,
    byte SystemId,
    GeoPoint Home,
    string Folder,
    SitlFirmware Firmware
)
{
    /// <summary>The number of last lines of a log that an error quotes.</summary>
    private const int QuotedLines = 8;

    /// <summary>The end of a log that is searched for them. A line that is longer is cut.</summary>
    private const int QuotedBytes = 1000;

    /// <summary>All that the firmware prints.</summary>
    public string LogPath => Path.Combine(Folder, "console.log");

    /// <summary>
    /// A vehicle on the pad of each drone. The firmwares take turns, in the order that they are given.
    /// </summary>
    /// <exception cref="InputException">The scenario cannot be flown.</exception>
    public static List<SitlVehicle> For(Scenario scenario, IReadOnlyList<SitlFirmware> firmwares, string folder)
    {
        var (frame, ids) = (Deployment.OriginOf(scenario).Frame(), Emulator.SystemIdsFor(scenario));
        var pads = PadsFor(scenario);
        return
        [
            .. scenario.Fleet.Drones.Select(
                (drone, i) =>
                    new SitlVehicle(
                        drone,
                        ids[i],
                        frame.ToGeo(scenario.Terrain.ToLocal(pads[i])),
                        Path.GetFullPath(Path.Combine(folder, $"{ids[i]}-{UnsafeInName().Replace(drone.Id, "_")}")),
                        firmwares[i % firmwares.Count]
                    )
            ),
        ];
    }

    /// <summary>Where the vehicles stand. With return routes that is a ring, if there is room for one.</summary>
    public static IReadOnlyList<AglVec3> PadsFor(Scenario scenario)
    {
        var site = Deployment.SiteFor(scenario, Control.Stream);
        var fleet = scenario.Fleet with { LostLink = site.Scenario.Fleet.LostLink };
        return Emulator.PadsFor(scenario with { Fleet = fleet }, site);
    }

    /// <summary>The end of its log, as lines to follow an error.</summary>
    public string LogEnding()
    {
        if (!File.Exists(LogPath))
            return "It left no log.";
        using var log = new FileStream(LogPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        log.Position = Math.Max(0, log.Length - QuotedBytes);
        using var reader = new StreamReader(log);
        var lines = Unprintable()
            .Replace(reader.ReadToEnd(), "")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return lines.Length == 0
            ? $"{LogPath} is empty."
            : $"The end of {LogPath}:\n  {string.Join("\n  ", lines.TakeLast(QuotedLines))}";
    }

    public override string ToString() => $"{Drone.Id} ({Firmware.Autopilot.Name})";

    [GeneratedRegex(@"[^A-Za-z0-9_-]")]
    private static partial Regex UnsafeInName();

    /// <summary>A terminal's colour codes, and control characters other than the end of a line.</summary>
    [GeneratedRegex(@"\e\[[0-9;]*[A-Za-z]|[\p{Cc}-[\n]]")]
    private static partial Regex Unprintable();
}
