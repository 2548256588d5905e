using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace SwarmControl.Sim.Sitl;

/// <summary>
/// The process that starts the vehicles and carries their MAVLink over its standard streams. It is apart from the
/// ground station so that it can be in the vehicles' network namespace, and so that it outlives a crash to stop them.
/// </summary>
internal static class FirmwareHost
{
    /// <summary>The hidden command that runs it.</summary>
    public const string Command = "sitl-host";

    /// <summary>Its option for a network namespace of its own.</summary>
    public const string IsolatedOption = "--isolated";

    /// <summary>How long the vehicles have to close their logs before they are killed.</summary>
    public const int EndS = 3;

    /// <summary>
    /// Waits until the host has gone, however it went. It then removes its arguments, and kills the group.
    /// </summary>
    private const string Guard = "read -r _; rm -f -- \"$@\"; kill -s KILL 0";

    private const string WithLog = "log=$1; shift; exec \"$@\" </dev/null >\"$log\" 2>&1";

    /// <summary>Reads the launches, and then runs until its input ends.</summary>
    public static void Run(Stream input, Stream output, bool isIsolated)
    {
        Posix.LeadOwnGroup();
        Posix.DenyRealTimePriority();
        if (isIsolated)
            Posix.BringLoopbackUp();
        using var reader = new BinaryReader(new BufferedStream(input));
        var launches = JsonSerializer.Deserialize<Launch[]>(reader.ReadString())!;
        var guard = Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", Guard, "sh", .. launches.SelectMany(each => each.Leftovers)])
            {
                RedirectStandardInput = true,
            }
        );
        var vehicles = launches.Select((launch, i) => new Hosted(launch, i, output)).ToList();
        while (HostMessage.Read(reader) is { } message)
            vehicles[message.Vehicle].Send(message.Bytes);

        foreach (var vehicle in vehicles.Where(vehicle => !vehicle.Process.HasExited))
        {
            Posix.AskToEnd(vehicle.Process.Id);
            Posix.Pause(vehicle.Process.Id, isPaused: false);
        }
        SpinWait.SpinUntil(() => vehicles.TrueForAll(each => each.Process.HasExited), TimeSpan.FromSeconds(EndS));
        foreach (var vehicle in vehicles)
        {
            vehicle.Process.Kill();
            vehicle.Process.WaitForExit();
        }
        // The guard acts when its input closes, which must not be before this process ends.
        GC.KeepAlive(guard);
    }

    /// <summary>It stays open until this process ends.</summary>
    private static Socket FreePort()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    /// <summary>A vehicle's process, and a port that only it has been told of.</summary>
    private sealed class Hosted
    {
        private const int LargestDatagram = 65_536;

        private readonly Socket socket;
        private volatile EndPoint? peer;

        public Hosted(Launch launch, int index, Stream output)
        {
            socket = FreePort();
            string WithPort(string text) =>
                text.Replace(Launch.Port, $"{((IPEndPoint)socket.LocalEndPoint!).Port}", StringComparison.Ordinal);
            var start = new ProcessStartInfo(
                "/bin/sh",
                ["-c", WithLog, "sh", launch.LogPath, .. launch.Command.Select(WithPort)]
            )
            {
                WorkingDirectory = launch.Folder,
            };
            foreach (var (name, value) in launch.Variables)
                start.Environment[name] = WithPort(value);
            Process = new Process { StartInfo = start, EnableRaisingEvents = true };
            Process.Exited += (_, _) => new HostMessage(index, HostNews.Ended, Process.ExitCode).Write(output);
            Process.Start();
            new HostMessage(index, HostNews.Started, Process.Id).Write(output);
            new Thread(() => Listen(index, output)) { IsBackground = true }.Start();
        }

        public Process Process { get; }

        public void Send(byte[] datagram)
        {
            try
            {
                if (peer is { } end)
                    socket.SendTo(datagram, end);
            }
            catch (SocketException)
            {
                // The vehicle has ended, which is reported by itself.
            }
        }

        /// <summary>The first sender is the vehicle. No other is heard or answered.</summary>
        private void Listen(int index, Stream output)
        {
            var buffer = new byte[LargestDatagram];
            while (true)
            {
                EndPoint from = new IPEndPoint(IPAddress.Loopback, 0);
                var length = socket.ReceiveFrom(buffer, ref from);
                if ((peer ??= from).Equals(from))
                    new HostMessage(index, HostNews.Datagram, buffer[..length]).Write(output);
            }
        }
    }
}
