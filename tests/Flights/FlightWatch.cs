using System.Diagnostics;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Flights;

/// <summary>What a test sees of a flight: its recording, and the vehicles' telemetry.</summary>
internal static class FlightWatch
{
    public static LocalFrame Site { get; } = ScenarioReader.Read(VehicleProcesses.Scenario).Scenario.Origin!.Frame();

    public static (Summary Summary, List<Frame> Frames) Score(VehicleProcesses vehicles, string folder)
    {
        var recording = new Recording(vehicles.Scratch[$"{folder}/recording.msgpack"]);
        var (scorer, events) = (new Scorer(recording.Scenario), recording.Events().ToList());
        events.ForEach(scorer.See);
        return (scorer.Sum(), [.. events.OfType<Frame>()]);
    }

    /// <summary>Waits for a flight's recording to reach a time.</summary>
    public static Frame FrameAt(VehicleProcesses vehicles, Process fly, string folder, double timeS) =>
        FirstFrame(vehicles, fly, folder, frame => frame.TimeS >= timeS);

    /// <summary>Waits for a flight's recording to show something.</summary>
    public static Frame FirstFrame(VehicleProcesses vehicles, Process fly, string folder, Func<Frame, bool> shows)
    {
        var path = vehicles.Scratch[$"{folder}/recording.msgpack"];
        while (!fly.WaitForExit(250))
        {
            if (
                new FileInfo(path) is { Exists: true, Length: > 5000 }
                && new Recording(path).Events().OfType<Frame>().FirstOrDefault(shows) is { } found
            )
            {
                return found;
            }
        }
        throw new InputException(folder, $"the flight ended early\n{string.Join('\n', vehicles.Printed)}");
    }

    /// <summary>Listens without a heartbeat, so that the failsafes go on.</summary>
    public static Dictionary<byte, List<Vec3>> Watch(
        VehicleProcesses vehicles,
        Func<ICollection<VehicleState>, bool> done
    )
    {
        var (clock, states, heard) = (
            new Clock(),
            new Dictionary<byte, VehicleState>(),
            new List<ReadOnlyMemory<byte>>()
        );
        var links = vehicles.Links.ConvertAll(url => new Link(url, LinkAddress.Parse(url).Open(), clock));
        using var polling = clock.Every(Clock.QuantumS, () => links.ForEach(link =>
                link.Poll(
                    (_, packet) =>
                    {
                        if (packet.From.Component != 1)
                            return;
                        heard.Add(packet.Bytes.ToArray());
                        states.TryAdd(packet.From.System, new VehicleState());
                        states[packet.From.System].Apply(packet, clock.NowS);
                    }
                )
            ));
        clock.Run(double.Parse(vehicles.Speed, provider: null), () =>
            clock.NowS > 400 || (done(states.Values) && clock.NowS > 10)
        );
        links.ForEach(link => link.Dispose());
        return Tracks(heard);
    }

    public static Dictionary<byte, List<Vec3>> Tracks(IEnumerable<ReadOnlyMemory<byte>> frames) =>
        frames
            .Select(bytes =>
                (
                    new Packet(bytes.Span).From.System,
                    At: new Packet(bytes.Span).Is(out GlobalPositionInt report) ? report.Place() : null
                )
            )
            .Where(fix => fix.At is not null)
            .GroupBy(fix => fix.System, fix => Site.ToLocal(fix.At!.Value))
            .ToDictionary(track => track.Key, track => track.ToList());
}
