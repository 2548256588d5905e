using System.Runtime.InteropServices;
using SwarmControl.Cli;

const int ReadInBackground = 21,
    Ignore = 1;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, AskToStop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, AskToStop);

// Ignore SIGTTIN, which would suspend a flight that runs in the background when it reads the keyboard.
if (!OperatingSystem.IsWindows())
    _ = Signal(ReadInBackground, Ignore);
using var keyboard = new StreamReader(Console.OpenStandardInput());
return (int)
    CommandLine.Run(args, new Terminal(Console.Out, Console.Error, keyboard, !Console.IsErrorRedirected, stop.Token));

// The first signal asks a command to finish cleanly. The second ends the process.
void AskToStop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

[DllImport("libc", EntryPoint = "signal")]
static extern nint Signal(int signal, nint handler);

/// <summary>Declared, or ASP.NET Core would make it public.</summary>
internal static partial class Program;
