using System.IO.Compression;
using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Sim.Emulation;
using SwarmControl.Tests.Mavlink;

namespace SwarmControl.Tests.Sim;

/// <summary>Ground and sight are judged here from the files' own numbers, by none of the product's code.</summary>
public sealed class TerrainTests
{
    private static readonly string Ridge = Repository.File("scenarios/ridge.json");

    private static readonly Vec3 Antenna = new(0, 0, 3);

    private static readonly double[][] RidgeRows =
    [
        .. File.ReadLines(Repository.File("scenarios/ground/ridge.asc"))
            .Skip(5)
            .Select(line => line.Split(' ').Select(cell => Convert.ToDouble(cell, null)).ToArray()),
    ];

    [SkippableFact]
    public void A_walker_behind_a_real_ridge_is_relayed_over_it()
    {
        const double lat = 43.95583,
            lon = 7.045;
        var tile = Repository.Reference("real/terrain/N43E007.hgt.zip");
        using var zip = ZipFile.OpenRead(tile);
        var bytes = new BinaryReader(zip.Entries[0].Open()).ReadBytes(2 * 1201 * 1201);
        double Sample(int row, int column) =>
            (short)((bytes[2 * ((row * 1201) + column)] << 8) | bytes[(2 * ((row * 1201) + column)) + 1]);
        // At this latitude a degree is 111,111 m north and 80,266 m east.
        double AmslM(Vec2 at) =>
            Bilinear(Sample, (44 - lat - (at.Y / 111_111)) * 1200, (lon - 7 + (at.X / 80_266)) * 1200);

        var flown = new Flown(
            Sites.With(
                $$"""origin={"lat": {{lat}}, "lon": {{lon}}}""",
                $"terrain={tile}",
                "base=[0, 0, 3]",
                "radio.link_range_m=1500",
                "fleet.count=8",
                """run={"duration_s": 1500, "warmup_s": 300}""",
                "sensors.0.track=[[0, 900, -200], [1500, 1100, 500]]"
            )
        );

        Assert.Equal(AmslM(default), flown.Scenario.Origin!.AmslM!.Value, 0.1);
        flown.KeepsTheRules();
        Judge(flown.Frames, at => AmslM(at) - AmslM(default), 300, 1500, 120, 60);
        Assert.Equal(1, flown.Summary.Connected);
    }

    [Fact]
    public void A_run_keeps_its_band_over_the_ground_and_its_links_in_sight()
    {
        var flown = new Flown(ScenarioReader.Read(Ridge).Scenario);

        flown.KeepsTheRules();
        Judge(flown.Frames, RidgeM, 240, 1200, 100, 65);
        Assert.InRange(flown.Summary.LowestBattery!.Value, 0.15, 1);
    }

    [Theory]
    [InlineData(Firmware.Px4)]
    [InlineData(Firmware.Ardupilot)]
    internal void Vehicles_on_a_link_do_too(Firmware firmware)
    {
        using var bench = new Bench(firmware, ["fleet.count=3", "run.duration_s=400", "run.warmup_s=300"], file: Ridge);
        var lowestM = double.MaxValue;

        bench.Fly(async () =>
        {
            while (bench.Clock.NowS < 500)
            {
                await bench.Clock.Delay(1);
                lowestM = bench
                    .Emulator.Vehicles.Select(each => each.Body.At)
                    .Where(at => at.XY.Length > 50)
                    .Select(at => at.Z - RidgeM(at.XY))
                    .Append(lowestM)
                    .Min();
            }
        });

        Judge(bench.Frames, RidgeM, 300, 400, 100, 65);
        Assert.InRange(lowestM, 40, 100);
    }

    [Theory]
    [InlineData("place")]
    [InlineData("plan")]
    public void A_solver_puts_its_drones_in_the_band_and_in_sight(string command)
    {
        using var scratch = new Scratch();

        Invocation
            .Of(
                command,
                Ridge,
                "--out",
                scratch["out.json"],
                "--set",
                "relay.steps=1",
                "--set",
                "fleet.count=3",
                "--time-limit",
                "20"
            )
            .Succeeds();

        var drones = JsonElement
            .Parse(File.ReadAllText(scratch["out.json"]))
            .GetProperty("drones")
            .EnumerateArray()
            .Select(drone => command == "plan" ? drone.GetProperty("path")[0] : drone)
            .Select(at => new Vec3(at[0].GetDouble(), at[1].GetDouble(), at[2].GetDouble()))
            .ToList();
        Assert.All(drones, at => Assert.InRange(at.Z - RidgeM(at.XY), 39.5, 100.5));
        Assert.True(Connects(drones, new Vec2(1150, -200), RidgeM, 65));
    }

    private static double RidgeM(Vec2 at) =>
        Bilinear((row, column) => RidgeRows[row][column], (1000 - at.Y) / 50, (at.X + 500) / 50) - RidgeRows[20][10];

    private static double Bilinear(Func<int, int, double> sample, double row, double column)
    {
        double Along(int r) =>
            (sample(r, (int)column) * (1 - (column % 1))) + (sample(r, (int)column + 1) * (column % 1));
        return (Along((int)row) * (1 - (row % 1))) + (Along((int)row + 1) * (row % 1));
    }

    private static void Judge(
        List<Frame> frames,
        Func<Vec2, double> groundM,
        int fromS,
        int toS,
        double maxAltM,
        double halfBeamDeg
    )
    {
        var away = frames
            .SelectMany(frame => frame.Airborne())
            .OfType<Vec3>()
            .Where(at => at.XY.Length > 50)
            .Select(at => at.Z - groundM(at.XY))
            .ToList();
        Assert.InRange(away.Min(), 40, maxAltM);
        Assert.InRange(away.Max(), 40, maxAltM);
        Assert.All(frames[fromS..toS], frame =>
        {
            var sensor = frame.Sensors[0];
            Assert.False(
                Sees(Antenna, sensor.AtHeight(groundM(sensor) + maxAltM), groundM),
                "the ridge is not in the way"
            );
            Assert.True(
                Connects([.. frame.Airborne().OfType<Vec3>()], sensor, groundM, halfBeamDeg),
                $"cut off at {frame.TimeS} s"
            );
        });
    }

    private static bool Connects(List<Vec3> drones, Vec2 sensor, Func<Vec2, double> groundM, double halfBeamDeg)
    {
        List<Vec3> linked = [Antenna];
        for (var i = 0; i < linked.Count; i++)
        {
            linked.AddRange([
                .. drones.Except(linked).Where(at => at.DistanceTo(linked[i]) <= 1500 && Sees(at, linked[i], groundM)),
            ]);
        }

        return linked
            .Skip(1)
            .Any(at =>
                at.XY.DistanceTo(sensor) <= (at.Z - groundM(sensor)) * Math.Tan(double.DegreesToRadians(halfBeamDeg))
                && Sees(at, sensor.AtHeight(groundM(sensor) + 2), groundM)
            );
    }

    private static bool Sees(Vec3 a, Vec3 b, Func<Vec2, double> groundM) =>
        Enumerable.Range(1, 499).Select(i => a + ((b - a) * (i / 500.0))).All(at => at.Z > groundM(at.XY));
}
