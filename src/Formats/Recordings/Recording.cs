using System.Buffers;
using MessagePack;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.Recordings;

/// <summary>
/// A recording on disk: a header that holds the whole scenario, then one MessagePack value for each event.
/// </summary>
internal sealed class Recording
{
    public const string Magic = "swarmcontrol recording";
    public const int Version = 1;

    private readonly string path;
    private readonly long headerBytes;

    public Recording(string path)
    {
        this.path = path;
        var header = Values().Select(bytes => OrDefaultIfDamaged(() => Header(bytes))).FirstOrDefault()
            ?? throw new InputException(
                path,
                "is not a SwarmControl recording, or was cut short before its first event"
            );
        (Source, Scenario) = (header.Source, ScenarioReader.Parse(header.Scenario, path).Scenario);
        headerBytes = header.Bytes;
    }

    public Scenario Scenario { get; }

    /// <summary>What was flown, in words.</summary>
    public string Source { get; }

    /// <summary>
    /// After <see cref="Events"/> has been read through: the time of the last whole event, if the file stops without an
    /// end.
    /// </summary>
    public double? CutAtS { get; private set; }

    /// <summary>After <see cref="Events"/> has been read through: the length of the part that is whole.</summary>
    public long WholeBytes { get; private set; }

    /// <summary>Reads the file afresh, as far as it is whole, holding one event at a time.</summary>
    public IEnumerable<RunEvent> Events()
    {
        RunEvent? last = null;
        WholeBytes = headerBytes;
        foreach (var bytes in Values().Skip(1))
        {
            var (isWhole, runEvent) = OrDefaultIfDamaged(() => Event(bytes));
            if (!isWhole || (runEvent is not null && !MatchesScenario(runEvent)))
                break;
            WholeBytes += bytes.Length;
            if (runEvent is not null)
                yield return last = runEvent;
        }
        CutAtS = last is Ended ? null : last?.TimeS ?? 0;
    }

    private static (bool IsWhole, RunEvent? Event) Event(ReadOnlySequence<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        return (true, EventCodec.Read(ref reader));
    }

    private static T? OrDefaultIfDamaged<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault
                    is MessagePackSerializationException
                        or EndOfStreamException
                        or OverflowException
                        or ArgumentOutOfRangeException
                        or InsufficientExecutionStackException
            )
        {
            return default;
        }
    }

    private FileHeader? Header(ReadOnlySequence<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        if (reader.ReadArrayHeader() < 4 || reader.ReadString() != Magic)
            return null;
        return reader.ReadInt32() is > Version and var version
            ? throw new InputException(
                path,
                $"is a recording of version {version}, and this SwarmControl reads up to {Version}; upgrade it"
            )
            : new FileHeader(reader.ReadString() ?? "", reader.ReadString() ?? "", bytes.Length);
    }

    private bool MatchesScenario(RunEvent runEvent) =>
        runEvent switch
        {
            Frame frame => frame.Drones.Length == Scenario.Fleet.Drones.Count
                && frame.Sensors.Length == Scenario.Sensors.Count
                && frame.Charges.Length == (Scenario.Charging is null ? 0 : Scenario.Sensors.Count),
            Plan plan => plan.CutOff.All(cut => cut.Sensor >= 0 && cut.Sensor < Scenario.Sensors.Count)
                && double.IsFinite(plan.ReplanMs)
                && plan.Orders.Length == Scenario.Fleet.Drones.Count,
            Checkpoint state => state.Vehicles.Length == Scenario.Fleet.Drones.Count
                && state.Vehicles.All(vehicle => double.IsFinite(vehicle.OffsetM)),
            LinksMeasured batch => batch.Readings.All(link =>
                IsKnown(link.A) && IsKnown(link.B) && double.IsFinite(link.MarginDb)
            )
                && batch.AllBackboneOf.Concat(batch.AllAccessOf).All(IsKnown)
                && batch.Down.All(link => IsKnown(link.A) && IsKnown(link.B)),
            ZoneDeclared zone => zone.Ring.Length >= 3 && zone.Ring.All(corner => corner.Length < 1e7),
            _ => true,
        };

    private bool IsKnown(RadioId radio) =>
        radio.Index >= 0
        && radio.Index
            < radio.Kind switch
            {
                RadioKind.Base => Scenario.Bases.Count,
                RadioKind.Drone => Scenario.Fleet.Drones.Count,
                RadioKind.Sensor => Scenario.Sensors.Count,
                _ => 0,
            };

    private IEnumerable<ReadOnlySequence<byte>> Values()
    {
        using var reader = new MessagePackStreamReader(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
        );
        while (OrDefaultIfDamaged(() => reader.ReadAsync(default).AsTask().GetAwaiter().GetResult()) is { } bytes)
            yield return bytes;
    }

    private sealed record FileHeader(string Source, string Scenario, long Bytes);
}
