using System.ComponentModel;
using System.Diagnostics;

namespace SwarmControl.Sim.Sitl;

/// <summary>Finds a way to run a program where the only network interface is a loopback of its own.</summary>
internal static class NetworkNamespace
{
    /// <summary>As root, and as a user on a system that allows user namespaces.</summary>
    private static readonly string[][] Ways =
    [
        ["unshare", "--net"],
        ["unshare", "--user", "--map-root-user", "--net"],
    ];

    /// <returns>The words to put before a command, or none and the reason why not.</returns>
    public static (string[] Prefix, string? Refusal) Find()
    {
        var refusal = "this system has no unshare command";
        foreach (var way in Ways)
        {
            try
            {
                using var trial = Process.Start(
                    new ProcessStartInfo(way[0], [.. way[1..], "/bin/sh", "-c", ":"]) { RedirectStandardError = true }
                )!;
                refusal = trial.StandardError.ReadToEnd().Trim().ReplaceLineEndings(" ");
                trial.WaitForExit();
                if (trial.ExitCode == 0)
                    return (way, null);
            }
            catch (Win32Exception)
            {
                break;
            }
        }
        return ([], refusal);
    }
}
