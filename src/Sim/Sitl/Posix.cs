using System.ComponentModel;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace SwarmControl.Sim.Sitl;

/// <summary>The few system calls that .NET does not offer.</summary>
internal static class Posix
{
    private const int Terminate = 15;

    /// <summary>Linux's SIOCSIFFLAGS, and the size of its <c>ifreq</c> and of the name at its start.</summary>
    private const int SetInterfaceFlags = 0x8914,
        RequestBytes = 40,
        NameBytes = 16;

    private const byte InterfaceUp = 1;

    /// <summary>
    /// Makes this process the leader of a new process group, which the terminal's Ctrl-C does not reach.
    /// </summary>
    public static void LeadOwnGroup()
    {
        if (NewSession() < 0)
            throw new Win32Exception();
    }

    /// <summary>
    /// Keeps real-time priority from the processes that this thread starts. PX4 takes it when it is run by root, and a
    /// few vehicles then starve their own telemetry and the ground station.
    /// </summary>
    public static void DenyRealTimePriority()
    {
        // PR_CAPBSET_DROP of CAP_SYS_NICE. It is refused to a user, who has none to drop.
        if (OperatingSystem.IsLinux())
            _ = ProcessControl(24, 23, 0, 0, 0);
    }

    public static void AskToEnd(int processId) => _ = Kill(processId, Terminate);

    /// <summary>Sends SIGSTOP or SIGCONT, whose numbers differ between Linux and macOS.</summary>
    public static void Pause(int processId, bool isPaused) =>
        _ = Kill(processId, OperatingSystem.IsLinux() ? (isPaused ? 19 : 18) : (isPaused ? 17 : 19));

    public static bool GroupExists(int leaderId) => Kill(-leaderId, 0) == 0;

    /// <summary>A new network namespace has a loopback interface, and it is down.</summary>
    public static void BringLoopbackUp()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        var request = new byte[RequestBytes];
        "lo"u8.CopyTo(request);
        request[NameBytes] = InterfaceUp;
        if (Control((int)socket.Handle, SetInterfaceFlags, request) < 0)
            throw new Win32Exception();
    }

    [DllImport("libc", EntryPoint = "setsid", SetLastError = true)]
    private static extern int NewSession();

    [DllImport("libc", EntryPoint = "prctl")]
    private static extern int ProcessControl(int option, nuint a, nuint b, nuint c, nuint d);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int processId, int signal);

    [DllImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static extern int Control(int file, nuint request, byte[] argument);
}
