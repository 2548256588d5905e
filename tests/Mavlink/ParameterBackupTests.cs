using SwarmControl.Engine;
using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Parameters;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public sealed class ParameterBackupTests : IDisposable
{
    private const string Entry = """
        {"system_id": 1, "autopilot": "PX4", "hardware_id": "0000000000000001",
         "name": "GF_ACTION", "original": 4, "set_to": 2}
        """;

    private readonly Scratch scratch = new();

    private string SavedPath => scratch["parameters.json"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(nameof(Firmware.Mixed), 0)]
    [InlineData(nameof(Firmware.Ardupilot47), 0.2)]
    public void Two_runs_of_changes_are_put_back_to_what_was_there_before_the_first(string firmware, double drop)
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware), impairment: new(drop), isFactoryFresh: true);
        var before = Values(bench);

        bench.Run(async () =>
        {
            await Change(bench, climbMps: 4);
            var between = Values(bench);
            await Change(bench, climbMps: 5);
            Assert.NotEqual(before, between);
            Assert.NotEqual(between, Values(bench));
            Assert.DoesNotContain("Fail", await Restore(bench));
        });

        Assert.Equal(before, Values(bench));
        Assert.Empty(ParameterFile.Open(SavedPath).Saved);
    }

    [Fact]
    public void A_value_that_cannot_be_saved_is_not_changed()
    {
        using var bench = new Bench(isFactoryFresh: true);
        bench.Backup = ParameterFile.Open(scratch["no such folder/parameters.json"]);

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(mayChange: true);
            Assert.Null(deployment);
            Assert.Contains("NAV_DLL_ACT was left, because it could not be saved", table);
        });

        Assert.Empty(bench.Sent<ParamSet>());
    }

    [Fact]
    public void An_armed_vehicle_and_another_with_the_same_id_are_left_alone_and_their_values_are_kept()
    {
        using var bench = new Bench(isFactoryFresh: true);
        var before = Values(bench);

        bench.Run(async () =>
        {
            await Change(bench, climbMps: 4);
            var changed = Values(bench);
            bench[1].SerialNumber = 99;
            await bench.Station.Vehicles.First().Commands.Send(new CommandLong(1, Command: Command.Arm));

            var table = await Restore(bench);

            Assert.Contains("system 1 Fail it is armed", table);
            Assert.Contains("system 2 Fail another vehicle has this id now", table);
            Assert.Equal([changed[0], changed[1], before[2]], Values(bench));

            bench[0].Disarm();
            bench[1].SerialNumber = 2;
            Assert.DoesNotContain("Fail", await Restore(bench));
        });

        Assert.Equal(before, Values(bench));
    }

    [Fact]
    public void A_value_that_someone_has_changed_since_is_put_back_only_by_force()
    {
        using var bench = new Bench(isFactoryFresh: true);

        bench.Run(async () =>
        {
            await Change(bench, climbMps: 4);
            bench[1].Parameters["WPNAV_SPEED_DN"] = 200;

            Assert.Contains("WPNAV_SPEED_DN has been changed since, from 360 to 200", await Restore(bench));
            Assert.Equal(200, bench[1].Parameters["WPNAV_SPEED_DN"]);
            await Restore(bench, force: true);
        });

        Assert.Equal(150, bench[1].Parameters["WPNAV_SPEED_DN"]);
    }

    [Fact]
    public void Centimetres_that_were_saved_before_an_update_of_the_firmware_are_put_back_as_metres()
    {
        using var old = new Bench(Firmware.Ardupilot, isFactoryFresh: true, returnsStraight: true);
        using var updated = new Bench(Firmware.Ardupilot47, isFactoryFresh: true, returnsStraight: true);
        var before = Values(updated);
        old.Run(() => Change(old, climbMps: 1.5));

        updated.Run(async () =>
        {
            await updated.Check(mayChange: true);
            Assert.Contains("RTL_ALT_M is back at 15", await Restore(updated));
        });

        Assert.Equal(before, Values(updated));
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "line 1: format is newer than this version reads")]
    [InlineData("\"original\": 4", "\"original\": \"4\"", "line 2: parameters[0].original must be a number")]
    [InlineData("\"original\": 4,", "", "needs \"original\"")]
    [InlineData("GF_ACTION", "GF_ACTION_IS_TOO_LONG", "name must be up to 16 capitals")]
    [InlineData("}]", $"}}, {Entry}]", "gives GF_ACTION of system 1 again")]
    [InlineData("}]}", "", "is not valid JSON")]
    public void A_damaged_file_is_refused_with_the_place_and_the_cause(string right, string wrong, string message)
    {
        File.WriteAllText(SavedPath, $"{{\"format\": 1, \"parameters\": [{Entry}]}}".Replace(right, wrong));

        Assert.Contains(message, Assert.Throws<InputException>(() => ParameterFile.Open(SavedPath)).Message);
    }

    private static List<string> Values(Bench bench) =>
        [.. bench.Emulator.Vehicles.Select(vehicle => string.Join(' ', vehicle.Parameters))];

    private async Task Change(Bench bench, double climbMps)
    {
        bench.Options = new(RaisesDescent: true);
        var fleet = bench.Scenario.Fleet;
        fleet = fleet with { Drones = [.. fleet.Drones.Select(drone => drone with { MaxClimbMps = climbMps })] };
        bench.Backup = ParameterFile.Open(SavedPath);
        var (deployment, table) = await bench.Check(mayChange: true, scenario: bench.Scenario with { Fleet = fleet });
        Assert.True(deployment is not null, table);
    }

    private async Task<string> Restore(Bench bench, bool force = false) =>
        string.Join(
            '\n',
            (await ParameterFile.Open(SavedPath).Restore(bench.Station, force, 30)).SelectMany(table =>
                table.Findings.Select(row => $"{table.Title.Split(':')[0]} {row.Verdict} {row.Text}")
            )
        );
}
