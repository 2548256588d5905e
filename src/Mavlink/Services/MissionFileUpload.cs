using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// ArduPilot writes a plain upload over its mission item by item. A mission that comes as a file is kept apart until
/// the file is closed, and is dropped then unless its header is valid. So the header is written last.
/// </summary>
/// <param name="before">What the vehicle held, if that is known.</param>
internal sealed class MissionFileUpload(
    Vehicle vehicle,
    IReadOnlyList<MissionItem> items,
    IReadOnlyList<MissionItem>? before,
    Func<bool> mayGoOn
) : AtomicUpload(vehicle, items, mayGoOn)
{
    public override async Task<bool> Run()
    {
        var path = Encoding.ASCII.GetBytes(MissionFileHeader.Path);
        // An attempt that broke off has left its file open.
        var isOpen =
            await Request(FileOperation.Create, path)
            || (await Request(FileOperation.Close, []) && await Request(FileOperation.Create, path));
        if (!isOpen)
            return false;

        byte[] file =
        [
            .. new byte[Unsafe.SizeOf<MissionFileHeader>()],
            .. MemoryMarshal.AsBytes<MissionItemInt>([.. Enumerable.Range(0, Items.Count).Select(ItemOnWire)]),
        ];
        foreach (var (i, chunk) in file.Chunk(FileData.Length).Index())
        {
            if (!await Request(FileOperation.Write, chunk, i * FileData.Length))
                return false;
        }

        MissionFileHeader[] header = [new(MissionFileHeader.MissionMagic, 0, 0, 0, (ushort)Items.Count)];
        if (!await Request(FileOperation.Write, MemoryMarshal.AsBytes<MissionFileHeader>(header).ToArray()))
            return false;
        var closedS = NowS;
        await Request(FileOperation.Close, []);
        // Closing is acknowledged whether or not the file was taken. One item tells the new mission from the old.
        var telling = Enumerable
            .Range(0, Items.Count)
            .FirstOrDefault(i => i > 0 && before?.ElementAtOrDefault(i) != Items[i], 1);
        return CommittedS >= closedS && await Vehicle.Lists.HoldsMission(Items, telling);
    }

    /// <summary>Says whether it was acknowledged.</summary>
    private async Task<bool> Request(FileOperation operation, byte[] data, int offset = 0)
    {
        var commits = operation == FileOperation.Close;
        var request = new FileTransfer(
            TargetSystem: Vehicle.Id,
            TargetComponent: Vehicle.Address.Component,
            Sequence: Vehicle.Lists.NextFileSequence(),
            Operation: operation,
            Size: (byte)data.Length,
            Offset: (uint)offset,
            Data: new FileData(data)
        );
        FileOperation? answer = null;
        using var listening = Vehicle.On<FileTransfer>(reply =>
            answer = reply.Sequence == request.Sequence + 1 && reply.Answers == operation ? reply.Operation : answer
        );
        for (var attempt = 0; attempt < Vehicle.Attempts; attempt++)
        {
            await Vehicle.Clock.Until(() => answer is not null || !MayGoOn || MaySend(commits));
            if (answer is not null || !MayGoOn)
                break;
            Send(request, commits);
            await Vehicle.Clock.Until(() => answer is not null, Vehicle.RoundTrip.TimeoutS);
        }
        return answer == FileOperation.Ack;
    }
}
