using System.Diagnostics;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Our viewshed beside GDAL's and beside the profile test at every point, from the same antennas on the same grid.
/// The methods take turns at each antenna, so that a change in the machine's load falls on all of them.
/// </summary>
internal static class Viewsheds
{
    private const int Antennas = 20;
    private const int Turns = 4;
    private const double TargetAglM = 2;

    /// <summary>A sensor's antenna, and a drone at the top of its usual band.</summary>
    private static readonly double[] AntennaHeightsM = [2, 120];

    public static void Measure(IEnumerable<string> files)
    {
        Console.WriteLine(
            "| Grid | Points | Ours | GDAL's function | gdal_viewshed | Its start-up | Profile test | Our set-up |"
        );
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        List<string> agreement = [];
        foreach (var file in files)
        {
            using var gdal = new Gdal(file);
            var (name, terrain) = (Path.GetFileNameWithoutExtension(file), gdal.Terrain);
            var antennas = AntennasOn(terrain);
            var points = $"{terrain.Rows[0].Length} x {terrain.Rows.Count}";
            var times = TimesMs(gdal, file, antennas).Select(ms => $"{ms:0.00} ms");
            Console.WriteLine($"| {name} | {points} | {string.Join(" | ", times)} |");
            foreach (var alike in antennas.GroupBy(antenna => antenna.Z))
                agreement.Add($"| {name} | {alike.Key} m | {Agreement(gdal, [.. alike])} |");
        }
        Console.WriteLine(
            "\n| Grid | Antenna | Seen | Ours = GDAL | Ours = profile test | GDAL = profile test |\n"
                + "|---|---|---|---|---|---|"
        );
        agreement.ForEach(Console.WriteLine);
    }

    /// <summary>On points of the grid, because GDAL moves an observer to one. Heights are above the ground.</summary>
    private static AglVec3[] AntennasOn(Terrain terrain)
    {
        var random = new SeededRandom(1, "antennas");
        Vec2 Point() => new(random.Below(terrain.Rows[0].Length), random.Below(terrain.Rows.Count));
        return
        [
            .. Enumerable
                .Range(0, Antennas)
                .Select(i => (terrain.SouthWest + (Point() * terrain.StepM)).AboveGround(AntennaHeightsM[i % 2])),
        ];
    }

    /// <summary>For each method, the mean over the antennas of its fastest turn.</summary>
    private static IEnumerable<double> TimesMs(Gdal gdal, string file, AglVec3[] antennas)
    {
        var (terrain, output) = (gdal.Terrain, Path.GetTempFileName());
        Action<AglVec3>[] methods =
        [
            at => Viewshed.LineOfSight(terrain, terrain.ToLocal(at), TargetAglM),
            at => gdal.MakeViewshed(at, TargetAglM),
            at =>
                RunTool([
                    .. $"-q -f GTiff -cc 0 -ox {at.X} -oy {at.Y} -oz {at.Z} -tz {TargetAglM}".Split(' '),
                    file,
                    output,
                ]),
            _ => RunTool(["--utility_version"]),
            at => ByProfiles(terrain, terrain.ToLocal(at)),
            _ => GC.KeepAlive(new FloatGrid(new HeightGrid(terrain))),
        ];
        var fastestMs = Array.ConvertAll(methods, _ => Enumerable.Repeat(double.MaxValue, antennas.Length).ToArray());
        for (var turn = 0; turn < Turns * antennas.Length; turn++)
        {
            var antenna = turn % antennas.Length;
            foreach (var (method, times) in methods.Zip(fastestMs))
            {
                var start = Stopwatch.GetTimestamp();
                method(antennas[antenna]);
                times[antenna] = Math.Min(times[antenna], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
        }
        File.Delete(output);
        return fastestMs.Select(times => times.Average());
    }

    /// <summary>
    /// Each pair's share of points alike, and of the points that either map sees, the share that both do.
    /// </summary>
    private static string Agreement(Gdal gdal, AglVec3[] antennas)
    {
        var terrain = gdal.Terrain;
        bool[] Maps(Func<AglVec3, bool[]> map) => [.. antennas.SelectMany(map)];
        var ours = Maps(at => Viewshed.LineOfSight(terrain, terrain.ToLocal(at), TargetAglM).Covered.ToArray());
        var theirs = Maps(at => gdal.Viewshed(at, TargetAglM));
        var exact = Maps(at => ByProfiles(terrain, terrain.ToLocal(at)).Covered.ToArray());
        static string Compare(bool[] a, bool[] b)
        {
            double Count(Func<bool, bool, bool> test) => a.Zip(b, test).Count(holds => holds);
            return $"{Count((x, y) => x == y) / a.Length:P2} ({Count((x, y) => x && y) / Count((x, y) => x || y):P1})";
        }
        var seen = (double)exact.Count(isSeen => isSeen) / exact.Length;
        return $"{seen:P1} | {Compare(ours, theirs)} | {Compare(ours, exact)} | {Compare(theirs, exact)}";
    }

    private static Viewshed ByProfiles(Terrain terrain, Vec3 antenna)
    {
        var profiler = TerrainProfiler.Of(terrain);
        return Viewshed.Where(terrain, TargetAglM, target => profiler.HasLineOfSight(antenna, target));
    }

    private static void RunTool(string[] args)
    {
        using var tool = Process.Start(new ProcessStartInfo("gdal_viewshed", args) { RedirectStandardOutput = true })!;
        tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        if (tool.ExitCode != 0)
            throw new InvalidOperationException($"gdal_viewshed {string.Join(' ', args)} ended with {tool.ExitCode}.");
    }
}
