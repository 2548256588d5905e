using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Flies emulated vehicles in real time, with <c>fly</c> and <c>emulate</c> as two processes on one UDP link.
/// The site wants the whole fleet in the air.
/// </summary>
internal static class LargeFlight
{
    /// <summary>Return routes would keep most of a large fleet on its pads.</summary>
    private const string Direct = "fleet.lost_link=direct";

    public static void Measure(int count)
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var (scenario, result) = (Path.Combine(folder.FullName, "site.json"), Path.Combine(folder.FullName, "flight"));
        File.WriteAllText(scenario, new CrowdedSite(count, IsAside: false).Json());
        string port;
        using (var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)))
            port = $"{probe.Client.LocalEndPoint}";

        using var emulator = WholeRun.Start("emulate", scenario, "--set", Direct, "--link", $"udpout:{port}");
        using var fly = WholeRun.Start(
            "fly",
            scenario,
            "--set",
            Direct,
            "--link",
            $"udpin:{port}",
            "--out",
            result,
            "--arm",
            "--yes"
        );
        var (wall, busy) = (Stopwatch.StartNew(), TimeSpan.Zero);
        while (!fly.WaitForExit(500))
            busy = WholeRun.Read(fly, process => process.TotalProcessorTime) is { Ticks: > 0 } used ? used : busy;
        emulator.Kill();

        var gaps = Percentiles.Of(GapsMs(File.ReadAllBytes(Path.Combine(result, "telemetry.tlog"))))!;
        var frames = new Recording(Path.Combine(result, "recording.msgpack")).Events().OfType<Frame>();
        var airborne = frames.Max(frame => frame.Airborne().Count(at => at is not null));
        Console.WriteLine(
            $"{count} vehicles, at most {airborne} airborne, {wall.Elapsed.TotalSeconds:0} s of wall time, "
                + $"{busy / wall.Elapsed:P0} of a core. "
                + $"Setpoint gaps: p50 {gaps.P50:0} ms, p99 {gaps.P99:0} ms, max {gaps.Max:0} ms"
        );
        Console.WriteLine(string.Join('\n', File.ReadLines(Path.Combine(result, "summary.json")).Skip(5).Take(13)));
        folder.Delete(recursive: true);
    }

    /// <summary>By the log's wall-clock stamps, between one vehicle's setpoints in one flight.</summary>
    private static IEnumerable<double> GapsMs(byte[] log)
    {
        Dictionary<byte, DateTimeOffset> last = [];
        foreach (var (time, frame) in Tlog.Read(log))
        {
            if (new Packet(frame.Span).Is(out Heartbeat beat) && (beat.BaseMode & 128) == 0)
                last.Remove(new Packet(frame.Span).From.System);
            if (!new Packet(frame.Span).Is(out SetPositionTargetGlobalInt target))
                continue;
            if (last.TryGetValue(target.TargetSystem, out var before))
                yield return (time - before).TotalMilliseconds;
            last[target.TargetSystem] = time;
        }
    }
}
