using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Tests.Mavlink;

namespace SwarmControl.Tests.Sim;

public class LiveChargingTests
{
    private const string Probes = """
        sensors=[{"id": "a", "at": [60, 0], "needs_j": 0.05}, {"id": "b", "at": [66, 0], "needs_j": 0.05},
          {"id": "c", "at": [60, 40], "needs_j": 0.05}]
        """;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0.3)]
    public void Fifty_sensors_are_charged_through_swaps_two_failures_and_shadowing_and_never_by_two(
        int seed,
        double sigma
    )
    {
        var flown = Fly(
            "benchmarks/instances/charging/s50-u06.json",
            "fleet.motion=flyable",
            $"run.seed={seed}",
            $"charging.shadowing_sigma={sigma}",
            $$"""events=[{"at_s": {{300 * seed}}, "type": "drone-failure"}, {"at_s": 900, "type": "drone-failure"}]"""
        );

        Assert.Equal(
            (50, 0, 2),
            (flown.Summary.Charging!.Met, flown.Summary.Charging.DoubledS, flown.Summary.DronesLost)
        );
        Assert.All(flown.Frames[^1].Charges, account => Assert.InRange(account.ReceivedJ, 0.15, 100));
        Assert.InRange(flown.Summary.Swaps, 1, 20);
    }

    [Fact]
    public void Drones_that_keep_return_routes_charge_from_the_floor_of_the_band()
    {
        var charging = Fly("scenarios/field.json", "fleet.lost_link=routes").Summary.Charging!;

        Assert.Equal((8, 0, 0), (charging.Met, charging.Died.Count, charging.DoubledS));
    }

    [Fact]
    public void A_field_that_drains_is_kept_alive_and_one_that_drains_too_fast_has_its_dead_reported()
    {
        Assert.Equal(
            (8, 0),
            Fly("scenarios/field.json", "run.duration_s=20000").Summary.Charging is { } kept
                ? (kept.Met, kept.Died.Count)
                : default
        );
        Assert.NotEmpty(Fly("scenarios/field.json", "sensors.drain_w=0.0008").Summary.Charging!.Died);
    }

    [Fact]
    public void A_new_need_is_met_after_the_first_ones_are()
    {
        var flown = Fly(
            "scenarios/field.json",
            Probes,
            "run=null",
            """events=[{"at_s": 600, "type": "charge-need", "sensor": "c", "needs_j": 0.1}]"""
        );

        Assert.InRange(flown.Summary.Charging!.DoneS!.Value, 650, 800);
        Assert.InRange(flown.Frames[^1].Charges[2].ReceivedJ, 0.15, 0.2);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(2, 0)]
    public void One_fleet_relays_first_and_charges_with_what_is_left(int count, int charged)
    {
        var summary = Flown
            .Valley(
                $"fleet.count={count}",
                "charging={}",
                """sensors=[{"at": [800, 0]}, {"at": [-100, 50], "needs_j": 0.1, "relay": false}]"""
            )
            .Summary;

        Assert.Equal((1, charged), (summary.Connected, summary.Charging!.Met));
    }

    [Fact]
    public void A_charging_flight_becomes_missions_that_switch_the_charger_round_each_hold()
    {
        var flown = Fly("scenarios/field.json", Probes, "run=null");

        Assert.All(Sortie.In(flown.Frames).Select(new MissionBuilder(flown.Scenario).Build), mission =>
        {
            var on = mission.Items.Index().First(item => item.Item is { Command: Command.SetRelay, Param2: 1 }).Index;
            Assert.True(
                mission.Items.Skip(on + 1).Take(2).ToList()
                    is [{ Command: Command.Waypoint, Param1: >= 5 }, { Command: Command.SetRelay, Param2: 0 }]
            );
        });
    }

    [Fact]
    public void Over_mavlink_the_configured_command_switches_the_charger_and_it_ends_off()
    {
        using var bench = new Bench(
            changes:
            [
                Probes,
                "radio=null",
                "run=null",
                "airspace.min_alt_m=2",
                """charging={"switch": {"command": 187, "on": [1], "off": [-1]}}""",
            ]
        );

        var charging = bench.Fly().Charging!;

        Assert.Equal((3, 0), (charging.Met, charging.DoubledS));
        Assert.All(
            bench
                .Sent<CommandLong>()
                .Where(command => command.Command == Command.SetActuator)
                .GroupBy(command => command.TargetSystem),
            own => Assert.Equal(-1, own.Last().Param1)
        );
        Assert.Contains(bench.Sent<CommandLong>(), command => command is { Command: Command.SetActuator, Param1: 1 });
    }

    private static Flown Fly(string file, params string[] changes) =>
        new Flown(ScenarioReader.Read(Repository.File(file), changes).Scenario).KeepsTheRules();
}
