using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Sim.Sitl;

/// <summary>
/// Running vehicles, as the ground station has them. It reaches them only through the pipes of the host that started
/// them, and opens no socket, so it can command no other vehicle.
/// </summary>
internal sealed class SitlFleet : IDisposable
{
    /// <summary>The shell gives a process that a signal has killed this exit code, plus the signal's number.</summary>
    private const int BySignal = 128,
        LastSignal = 64;

    /// <summary>The attitude comes often because it carries the clock. The telemetry log needs few of them.</summary>
    private const int AttitudesForEachKept = 10;

    private readonly Process host;
    private readonly Task<string> hostErrors;
    private readonly BlockingCollection<HostMessage> outgoing = [];
    private readonly CancellationTokenSource ended = new();
    private readonly Pipe[] pipes;
    private readonly Thread reader;
    private volatile Func<string>? trouble;

    /// <param name="program">The command that runs this program.</param>
    /// <param name="isolation">What <see cref="NetworkNamespace"/> found.</param>
    public SitlFleet(IReadOnlyList<SitlVehicle> vehicles, double speed, string[] program, string[] isolation)
    {
        Vehicles = vehicles;
        foreach (var vehicle in vehicles)
        {
            // Old parameters would be loaded again. A folder with no log of ours is not ours to remove.
            if (File.Exists(vehicle.LogPath))
                Directory.Delete(vehicle.Folder, recursive: true);
            Directory.CreateDirectory(vehicle.Folder);
            File.WriteAllText(vehicle.LogPath, "");
        }
        var launches = JsonSerializer.Serialize(vehicles.Select(each => each.Firmware.Prepare(each, speed)));
        string[] command = [.. isolation, .. program, FirmwareHost.Command];
        host = Process.Start(
            new ProcessStartInfo(
                command[0],
                isolation is [] ? command[1..] : [.. command[1..], FirmwareHost.IsolatedOption]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["DOTNET_EnableDiagnostics"] = "0" },
            }
        )!;
        hostErrors = host.StandardError.ReadToEndAsync();
        pipes = [.. vehicles.Select((_, i) => new Pipe(i, outgoing))];
        Lockstep = new Lockstep(vehicles.Count, (i, isPaused) =>
        {
            if (pipes[i].ProcessId is { } id)
                Posix.Pause(id, isPaused);
        });
        new Thread(() => Write(launches)) { IsBackground = true, Name = "to vehicles" }.Start();
        (reader = new Thread(Read) { IsBackground = true, Name = "from vehicles" }).Start();
    }

    public IReadOnlyList<SitlVehicle> Vehicles { get; }

    public Lockstep Lockstep { get; }

    /// <summary>One for each vehicle.</summary>
    public IReadOnlyList<ITransport> Transports => pipes;

    /// <summary>Is signalled when any vehicle's process ends.</summary>
    public CancellationToken Ended => ended.Token;

    /// <exception cref="RefusedException">A vehicle's process has ended.</exception>
    public void InsistOnRunning()
    {
        if (trouble is not null)
            throw new RefusedException(trouble());
    }

    /// <summary>Ends the flight for a fault of one vehicle's simulator.</summary>
    public void Report(int vehicle, string what) =>
        Report(() => $"{Vehicles[vehicle]} {what}, so every vehicle was stopped. {Vehicles[vehicle].LogEnding()}");

    /// <summary>Returns when the vehicles have ended.</summary>
    public void Dispose()
    {
        outgoing.CompleteAdding();
        if (!host.WaitForExit(TimeSpan.FromSeconds(2 * FirmwareHost.EndS)))
            host.Kill();
        reader.Join(TimeSpan.FromSeconds(FirmwareHost.EndS));
        SpinWait.SpinUntil(() => !Posix.GroupExists(host.Id), TimeSpan.FromSeconds(1));
        host.Dispose();
    }

    private void Write(string launches)
    {
        try
        {
            using var pipe = new BinaryWriter(host.StandardInput.BaseStream);
            pipe.Write(launches);
            foreach (var message in outgoing.GetConsumingEnumerable())
                message.Write(pipe.BaseStream);
        }
        catch (IOException)
        {
            // The host has gone, which the reader reports.
        }
    }

    private void Read()
    {
        using var pipe = new BinaryReader(new BufferedStream(host.StandardOutput.BaseStream));
        while (HostMessage.Read(pipe) is { } message)
        {
            if (message.Kind == HostNews.Datagram)
                Hear(message.Vehicle, message.Bytes);
            else if (message.Kind == HostNews.Started)
                pipes[message.Vehicle].ProcessId = message.Number;
            else
                ReportEnd(message.Vehicle, message.Number);
        }
        Report(() => $"the process that runs the vehicles has ended, and they with it. {hostErrors.Result}".Trim());
    }

    private void Hear(int vehicle, byte[] datagram)
    {
        var (pipe, isPassedOn) = (pipes[vehicle], true);
        ReadOnlySpan<byte> left = datagram;
        while (Scanner.TryTake(ref left, out var packet))
        {
            if (!packet.Is(out Attitude attitude) || outgoing.IsAddingCompleted)
                continue;
            Lockstep.Hear(vehicle, attitude.TimeBootMs / 1000.0);
            isPassedOn = packet.Bytes.Length < datagram.Length || pipe.Attitudes++ % AttitudesForEachKept == 0;
        }
        if (isPassedOn)
            pipe.Incoming.Enqueue(datagram);
    }

    private void ReportEnd(int vehicle, int code)
    {
        pipes[vehicle].ProcessId = null;
        Report(
            vehicle,
            code is > BySignal and <= BySignal + LastSignal
                ? $"was ended by signal {code - BySignal}"
                : $"ended with exit code {code}"
        );
    }

    private void Report(Func<string> what)
    {
        trouble ??= what;
        ended.Cancel();
    }

    private sealed class Pipe(int vehicle, BlockingCollection<HostMessage> outgoing) : ITransport
    {
        public ConcurrentQueue<byte[]> Incoming { get; } = new();

        /// <summary>Null unless its process is running.</summary>
        public int? ProcessId { get; set; }

        public long Attitudes { get; set; }

        public string? Trouble => null;

        public void Poll(Receive receive)
        {
            for (var left = Incoming.Count; left > 0 && Incoming.TryDequeue(out var datagram); left--)
                receive(this, datagram);
        }

        public void Send(object? peer, ReadOnlySpan<byte> bytes)
        {
            if (!outgoing.IsAddingCompleted)
                outgoing.Add(new HostMessage(vehicle, HostNews.Datagram, bytes.ToArray()));
        }

        public void Dispose() { }
    }
}
