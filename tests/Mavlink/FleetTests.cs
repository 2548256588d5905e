using System.Reactive.Concurrency;
using System.Text;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using SwarmControl.Tests.Support.RandomRuns;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Tests.Mavlink;

public class FleetTests
{
    [Fact]
    public void A_spare_keeps_clear_of_a_silent_relays_place_and_reconnects_the_sensor()
    {
        using var bench = new Bench(changes: ["""events=[{"at_s": 120, "type": "drone-failure"}]"""]);

        var summary = bench.Fly();

        var lastAt = bench.Frames[119].Drones[0].At;
        Assert.InRange(bench.Frames.Min(frame => frame.Drones[2].At.DistanceTo(lastAt)), 5, 20);
        Assert.InRange(summary.LongestOutageS!.Value, 1, 60);
        Assert.True(bench.Frames[235].Connected(bench.Scenario)[0], bench.Log);
    }

    [Fact]
    public void A_mixed_fleet_keeps_the_rules_of_a_run_in_one_shared_frame()
    {
        using var bench = new Bench();

        var summary = bench.Fly(async () =>
        {
            await bench.Clock.Delay(100);
            Assert.All(bench.Frames[^1].Drones.Zip(bench.Emulator.Vehicles), pair =>
                Assert.InRange(pair.First.At.DistanceTo(pair.Second.Body.At), 0, 8)
            );
        });

        Assert.Equal(1, summary.Connected);
        Assert.Empty(Rules.Broken(bench.Scenario, bench.Frames).Take(3));
    }

    [Fact]
    public void The_setpoint_moves_along_the_path_with_its_velocity_and_leads_the_switch_to_offboard()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.Fly();

        var own = bench.Sent<SetPositionTargetGlobalInt>().FindAll(target => target.TargetSystem == 2);
        Assert.All(own.Zip(own.Skip(1)), step =>
            Assert.InRange(
                Math.Abs(step.Second.LatInt - step.First.LatInt) + Math.Abs(step.Second.LonInt - step.First.LonInt),
                0,
                150
            )
        );
        Assert.InRange(own.Max(target => target.Vy), 6, 8);
        var beforeSwitch = bench.Wire.Sent.TakeWhile(frame =>
            !(new Packet(frame).Is(out CommandLong command) && command is { Command: Command.SetMode, Param2: 6 })
        );
        Assert.InRange(beforeSwitch.Count(frame => new Packet(frame).Is(out SetPositionTargetGlobalInt _)), 5, 100);
    }

    [Fact]
    public void A_planner_that_takes_ten_seconds_delays_no_setpoint()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.Fly(planning: new SlowThread(bench.Clock));

        var own = bench.Sent<SetPositionTargetGlobalInt>().FindAll(target => target.TargetSystem == 1);
        Assert.Equal(100, own.Zip(own.Skip(1), (a, b) => (double)b.TimeBootMs - a.TimeBootMs).Max(), 1.0);
        Assert.DoesNotContain("no longer ours", bench.Log);
    }

    [Theory]
    [InlineData(0, 3 << 16)]
    [InlineData(1, 17)]
    public void A_vehicle_that_a_pilot_takes_is_planned_round_until_it_is_asked_back(int drone, uint mode)
    {
        using var bench = new Bench();

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            bench[drone].Switch(mode);
            await bench.Clock.Delay(1.2);
            bench.Wire.Sent.Clear();
            await bench.Clock.Delay(10);
            Assert.DoesNotContain(bench.Wire.Sent, frame => new Packet(frame).Target == drone + 1);
            Assert.True(bench[2].IsArmed && bench[drone].Mode == mode);
            bench.Flight!.Orders.Enqueue($"take d{drone + 1}");
        });

        Assert.Contains($"d{drone + 1} is ours", bench.Log);
        Assert.All(bench.Frames[^1].Drones, sample =>
            Assert.True(sample.State == DroneState.Ground && sample.At.Length < 17)
        );
    }

    [Fact]
    public void A_silent_vehicle_is_scored_as_lost_from_its_last_word_and_its_air_is_avoided()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        var nearestM = double.MaxValue;

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(100.5);
            bench[0].IsMute = true;
            using var watching = bench.Clock.Every(0.1, () =>
                nearestM = Math.Min(nearestM, bench[0].Body.At.DistanceTo(bench[2].Body.At))
            );
            await bench.Clock.Delay(100);
        });

        Assert.Equal(
            (DroneState.Flying, DroneState.Failed),
            (bench.Frames[100].Drones[0].State, bench.Frames[101].Drones[0].State)
        );
        Assert.InRange(nearestM, 5, 1000);
        Assert.InRange(bench[0].Body.At.Length, 0, 2);
    }

    /// <summary>A trip home by route takes longer, so unbroken relief needs a larger battery.</summary>
    [Theory]
    [InlineData("direct", 60)]
    [InlineData("routes", 80)]
    public void Relief_follows_the_measured_drain_and_a_drone_rejoins_after_its_swap(string lostLink, int batteryWh)
    {
        using var bench = new Bench(
            changes:
            [
                "fleet.count=4",
                "run.duration_s=1500",
                $"fleet.lost_link={lostLink}",
                $"fleet.battery_wh={batteryWh}",
            ]
        );
        foreach (var vehicle in bench.Emulator.Vehicles)
            vehicle.Body.Drain = 2.5;

        var summary = bench.Fly();

        Assert.InRange(summary.LowestBattery!.Value, 0.15, 0.5);
        Assert.InRange(summary.Swaps, 4, 20);
        Assert.InRange(summary.Connected!.Value, 0.99, 1);
        Assert.Contains("has been powered up", bench.Log);
    }

    [Fact]
    public void A_recall_brings_all_home_apart_and_marks_the_flight_as_cut_short()
    {
        using var bench = new Bench(
            changes: ["fleet.count=6", """sensors=[{"at": [200, 0]}, {"at": [-200, 0]}, {"at": [0, 200]}]"""]
        );

        var summary = bench.Fly(async () =>
        {
            await bench.Clock.Delay(80);
            bench.Recall();
        });

        Assert.False(summary.Complete);
        Assert.InRange(summary.MinSeparationM!.Value, 5, 100);
        Assert.All(bench.Emulator.Vehicles, vehicle =>
            Assert.True(!vehicle.IsArmed && vehicle.Body.At.DistanceTo(vehicle.Setup.Pad) < 1)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_flight_survives_a_bad_link(int seed)
    {
        using var bench = new Bench(impairment: new Impairment(0.2, 0.1, 0.05, 0.1), seed: seed);

        var summary = bench.Fly();

        Assert.DoesNotContain("no longer ours", bench.Log);
        Assert.InRange(summary.Connected!.Value, 0.99, 1);
        Assert.InRange(summary.MinSeparationM!.Value, 5, 100);
    }

    [Fact]
    public void Waypoints_fly_a_fleet_on_a_thin_link_within_its_budget()
    {
        using var bench = new Bench(budget: 600, changes: ["run.warmup_s=100"], returnsStraight: true);

        var summary = bench.Fly(
            async () =>
            {
                await bench.Clock.Delay(20);
                var (up, down) = (bench.Wire.Sent.Count, bench.Air.Sent.Count);
                await bench.Clock.Delay(60);
                Assert.InRange(bench.Wire.Sent.Skip(up).Sum(frame => frame.Length) / 60, 1, 200);
                Assert.InRange(bench.Air.Sent.Skip(down).Sum(frame => frame.Length) / 60, 1, 600);
            },
            Control.Mission
        );

        Assert.Empty(bench.Sent<SetPositionTargetGlobalInt>());
        Assert.InRange(summary.Connected!.Value, 0.99, 1);
        Assert.InRange(summary.MinSeparationM!.Value, 5, 100);
    }

    [Fact]
    public void Sensors_are_followed_by_their_live_fixes_and_count_as_cut_off_without_one()
    {
        const string sensors = """
            sensors=[{"id": "tag", "at": [0, 0], "source": "mavlink", "system_id": 77},
              {"id": "phone", "at": [0, 0], "source": "udp"}, {"id": "off", "at": [0, 0], "source": "udp"}]
            """;
        using var bench = new Bench(changes: [sensors]);
        var (lines, tag) = (new MemoryTransport(), bench.Scenario.Origin!.Frame().ToGeo(new Vec3(0, 120, 0)));
        using var fixes = bench.Clock.Every(1, () =>
        {
            bench.AirLink.SendFirst(
                null,
                new Sender(77, 25),
                new FollowTarget(Lat: Degrees.ToWire(tag.LatDeg), Lon: Degrees.ToWire(tag.LonDeg))
            );
            lines.Inbox.Enqueue(
                (
                    lines,
                    Encoding.UTF8.GetBytes(
                        "{\"id\": \"phone\", \"x\": -110, \"y\": 0}\r\nnonsense\n[1]\n"
                            + "{\"id\": \"phone\", \"lat\": 8.5, \"lon\": 47.4}"
                    )
                )
            );
        });

        var summary = bench.Fly(fixes: lines);

        Assert.Equal([1, 1, 0], summary.Sensors.Select(sensor => sensor.Connected));
        Assert.Equal(Cause.NoFix, summary.Sensors[2].MainCause);
        Assert.Single(bench.Log.Split('\n'), line => line.Contains("not one JSON object"));
        Assert.Contains("are lat and lon swapped?", bench.Log);
    }

    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("SWARMCONTROL_SEEDS"), out var n) ? n : 8
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void On_a_random_site_either_control_keeps_vehicles_apart_out_of_zones_and_above_the_reserve(int seed)
    {
        var site = System.Text.Json.Nodes.JsonNode.Parse(RunProperty.Site(RandomSite.Any, seed).Json())!.AsObject();
        string[] changes =
        [
            .. site.Select(section => $"{section.Key}={section.Value!.ToJsonString()}"),
            "fleet.battery_wh=30",
            "airspace.separation_m=5",
        ];
        if (
            Record.Exception(() => new Bench(changes: changes, returnsStraight: seed % 2 == 1).Dispose())
            is SwarmControl.Engine.InputException
        )
        {
            changes = [.. changes, "airspace.no_fly=[]"];
        }
        using var bench = new Bench(changes: changes, returnsStraight: seed % 2 == 1);

        var summary = bench.Fly(control: (Control)(seed % 2));

        var broken = Rules
            .Broken(bench.Scenario, bench.Frames)
            .Where(fault =>
                fault.Rule
                    is Rule.NoFlyZone
                        or Rule.KeepInFence
                        or Rule.Separation
                        or Rule.Reserve
                        or Rule.EveryDroneEverySecond
            );
        Assert.Empty(broken.Take(2));
        // A flight learns of a failure only from silence, so the frames do not show it on time.
        Assert.InRange(summary.DronesLost, 0, bench.Scenario.Faults.Count);
        Assert.True(summary.Complete);
    }

    /// <summary>Finishes each piece of work ten seconds after it is given.</summary>
    private sealed class SlowThread(Clock clock) : LocalScheduler
    {
        public override IDisposable Schedule<TState>(
            TState state,
            TimeSpan dueTime,
            Func<IScheduler, TState, IDisposable> action
        ) => clock.Schedule(state, dueTime + TimeSpan.FromSeconds(10), action);
    }
}
