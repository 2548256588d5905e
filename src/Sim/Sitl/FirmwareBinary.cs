using System.ComponentModel;
using System.Diagnostics;
using SwarmControl.Engine;

namespace SwarmControl.Sim.Sitl;

/// <summary>Tells which firmware a program is from the help that it prints.</summary>
internal static class FirmwareBinary
{
    /// <summary>Both firmwares print their help at once. This allows for a machine that is busy.</summary>
    private const int HelpS = 10;

    /// <summary>Several times the length of either firmware's help.</summary>
    private const int MostCharacters = 32_000;

    private const string Expected =
        "name ArduCopter's build/sitl/bin/arducopter or PX4's build/px4_sitl_default/bin/px4";

    /// <exception cref="InputException">It is neither firmware's SITL build.</exception>
    public static SitlFirmware Identify(string path)
    {
        var place = $"--firmware {path}";
        if (!File.Exists(path))
            throw new InputException(place, $"{(Directory.Exists(path) ? "is a folder" : "no such file")}; {Expected}");
        var binary = new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);
        string help;
        try
        {
            help = HelpOf(binary);
        }
        catch (Win32Exception fault)
        {
            throw new InputException(
                place,
                $"cannot be run here ({new Win32Exception(fault.NativeErrorCode).Message}); {Expected}, "
                    + "and not the firmware of a flight controller"
            );
        }

        if (help.Contains("--model", StringComparison.Ordinal) && help.Contains("--speedup", StringComparison.Ordinal))
            return new ArduCopterSitl(binary);
        if (help.Contains("rootfs", StringComparison.Ordinal) && help.Contains("px4", StringComparison.Ordinal))
            return Px4Sitl.At(binary, place);
        var first = help.Split('\n', StringSplitOptions.RemoveEmptyEntries).FirstOrDefault()?.Trim();
        var said = first is null ? "nothing" : $"\"{first[..Math.Min(first.Length, 200)]}\"";
        throw new InputException(place, $"is not ArduCopter or PX4 (asked for its help, it said {said}); {Expected}");
    }

    private static string HelpOf(string binary)
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        try
        {
            using var program = Process.Start(
                new ProcessStartInfo(binary, "-h")
                {
                    WorkingDirectory = folder.FullName,
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            program.StandardInput.Close();
            Task<string>[] streams = [Beginning(program.StandardOutput), Beginning(program.StandardError)];
            Task.WaitAll(streams, TimeSpan.FromSeconds(HelpS));
            program.Kill(entireProcessTree: true);
            program.WaitForExit();
            return string.Concat(streams.Where(text => text.Wait(TimeSpan.FromSeconds(1))).Select(text => text.Result));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<string> Beginning(StreamReader stream)
    {
        var text = new char[MostCharacters];
        return new string(text, 0, await stream.ReadBlockAsync(text).ConfigureAwait(false));
    }
}
