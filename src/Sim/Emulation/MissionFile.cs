using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// ArduPilot's side of a mission that is written as a file. Closing it is acknowledged whether or not it is taken.
/// </summary>
internal sealed class MissionFile(EmulatedVehicle vehicle)
{
    private byte[]? open;
    private FileTransfer? lastReply;

    public void Receive(Sender from, FileTransfer request)
    {
        var sequence = (ushort)(request.Sequence + 1);
        // A repeated request gets the same answer, and is not carried out again.
        if (lastReply?.Sequence != sequence)
        {
            lastReply = new FileTransfer(
                TargetSystem: from.System,
                TargetComponent: from.Component,
                Sequence: sequence,
                Operation: CarryOut(request) ? FileOperation.Ack : FileOperation.Nak,
                Answers: request.Operation
            );
        }
        vehicle.Send(lastReply.Value);
    }

    private bool CarryOut(FileTransfer request)
    {
        var whole = request.Data;
        ReadOnlySpan<byte> data = whole[..Math.Min((int)request.Size, FileData.Length)];
        switch (request.Operation)
        {
            case FileOperation.Create when open is null && WireText.Read(data) == MissionFileHeader.Path:
                open = [];
                return true;
            case FileOperation.Write when open is not null && request.Offset <= ushort.MaxValue:
                Array.Resize(ref open, Math.Max(open.Length, (int)request.Offset + data.Length));
                data.CopyTo(open.AsSpan((int)request.Offset));
                return true;
            case FileOperation.Close:
                Take(open);
                open = null;
                return true;
            default:
                return false;
        }
    }

    private void Take(ReadOnlySpan<byte> file)
    {
        if (!MemoryMarshal.TryRead(file, out MissionFileHeader header))
            return;
        var items = MemoryMarshal.Cast<byte, MissionItemInt>(file[Unsafe.SizeOf<MissionFileHeader>()..]);
        if (header.Magic == MissionFileHeader.MissionMagic && header.Count == items.Length)
            vehicle.Lists.Replace(items.ToArray());
    }
}
