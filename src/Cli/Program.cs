using System.Runtime.InteropServices;
using SwarmControl.Cli;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, AskToStop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, AskToStop);
return (int)CommandLine.Run(args, new Terminal(Console.Out, Console.Error, Console.In, !Console.IsErrorRedirected, stop.Token));

// The first signal asks a command to finish cleanly. The second ends the process.
void AskToStop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
