using System.Buffers;
using MessagePack;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.Recordings;

/// <summary>
/// Appends a run's events to a stream. Each frame is handed to the system at once, so a killed run loses under a
/// second.
/// </summary>
internal sealed class Recorder : IDisposable
{
    private readonly Stream stream;
    private readonly ArrayBufferWriter<byte> pending = new();

    /// <param name="source">What was flown, in words for a report: a simulation, or vehicles on a link.</param>
    public Recorder(Stream stream, Scenario scenario, string source)
    {
        this.stream = stream;
        var writer = new MessagePackWriter(pending);
        writer.WriteArrayHeader(4);
        writer.Write(Recording.Magic);
        writer.Write(Recording.Version);
        writer.Write(source);
        writer.Write(ScenarioWriter.Write(scenario));
        writer.Flush();
        Flush();
    }

    /// <summary>Goes on with a recording, from the end of its last whole event.</summary>
    public Recorder(Stream stream, long wholeBytes)
    {
        this.stream = stream;
        stream.SetLength(wholeBytes);
        stream.Position = wholeBytes;
    }

    /// <summary>Why recording stopped, if it did. A full disk must not stop a flight, so nothing is thrown.</summary>
    public IOException? Fault { get; private set; }

    public void Append(RunEvent runEvent)
    {
        if (Fault is not null)
            return;
        var writer = new MessagePackWriter(pending);
        EventCodec.Write(ref writer, runEvent);
        writer.Flush();
        if (runEvent is Frame or Checkpoint or Ended)
            Flush();
    }

    public void Dispose()
    {
        Flush();
        stream.Dispose();
    }

    private void Flush()
    {
        try
        {
            stream.Write(pending.WrittenSpan);
            stream.Flush();
        }
        catch (IOException fault)
        {
            Fault ??= fault;
        }
        pending.ResetWrittenCount();
    }
}
