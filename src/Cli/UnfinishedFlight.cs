using System.Security.Cryptography;
using System.Text;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Fleet;

namespace SwarmControl.Cli;

/// <summary>A folder whose recording is of a flight that has not ended, and that <c>fly</c> can go on with.</summary>
internal sealed record UnfinishedFlight(Recording Recording, InterruptedFlight Flight)
{
    /// <summary>This long after the end of its mission, no battery can still be holding a vehicle up.</summary>
    private const double StaleS = 3600;

    /// <summary>A reader lets go of a recording within a second. A flight that is still running does not.</summary>
    private const int OpenAttempts = 20,
        RetryMs = 50;

    public static string Fingerprint(Scenario scenario, Control control) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{control} {ScenarioWriter.Write(scenario)}")));

    /// <summary>Null if the folder holds anything else.</summary>
    /// <param name="speed">Times real time.</param>
    public static UnfinishedFlight? In(ResultFolder folder, double speed)
    {
        if (!File.Exists(folder.RecordingPath))
            return null;
        try
        {
            var recording = folder.Open();
            return
                InterruptedFlight.Of(recording.Scenario, recording.Events(), () => DateTimeOffset.UtcNow, speed)
                    is { } flight
                && flight.NowS < recording.Scenario.Run.DurationS + StaleS
                ? new UnfinishedFlight(recording, flight)
                : null;
        }
        catch (InputException)
        {
            // It is not a recording that can be read, and is refused as any other result is.
            return null;
        }
    }

    /// <exception cref="InputException">It is another scenario's, or its program is still running.</exception>
    public void Claim(ResultFolder folder, string fingerprint, bool injects)
    {
        const string otherwise = "; or choose another --out, which takes the vehicles over as a new flight";
        if (fingerprint != Flight.Fingerprint)
        {
            throw new InputException(
                folder.RecordingPath,
                $"is of an unfinished flight; to go on with it, give the same scenario, --set and --control{otherwise}"
            );
        }
        if (injects)
            throw new InputException("--inject", $"cannot go on with an unfinished flight; leave it out{otherwise}");
        if (IsHeldOpen(folder.RecordingPath))
            throw new InputException(folder.RecordingPath, "is in use; stop the program that has it open first");
    }

    private static bool IsHeldOpen(string path)
    {
        for (var attempt = 0; attempt < OpenAttempts; attempt++)
        {
            try
            {
                File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
                return false;
            }
            catch (IOException)
            {
                Thread.Sleep(RetryMs);
            }
        }
        return true;
    }
}
