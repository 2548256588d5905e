using System.Text.Json;
using System.Text.Json.Nodes;
using SwarmControl.Engine;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Plans;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Solvers;

public class ChargingTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 10)];

    public static TheoryData<string> Methods => [.. ChargeSolver.Methods];

    [Theory]
    [InlineData("name=plain", 0, 0.007 / 4.287)]
    [InlineData("name=plain", 9.9, 0)]
    [InlineData("charging.threshold_w=0.003", 0, 0)]
    [InlineData("charging.beam_deg=60", 1.2, 0)]
    [InlineData("charging.efficiency=[[0, 0.2], [0.004665, 0.6]]", 0, 0.4 * 0.007 / 4.287)]
    public void Stored_power_follows_distance_range_threshold_cone_and_curve(
        string change,
        double asideM,
        double watts
    ) =>
        Assert.Equal(
            watts,
            new Harvest(Five(change, """sensors=[{"at": [0, 0], "needs_j": 1}]"""))
                .From(new Vec3(asideM, 0, 2))
                .Sum(give => give.Watts),
            1e-6
        );

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_meets_every_need_with_no_conflict_and_none_beats_joint(string method)
    {
        var schedule = ChargeSolver.Solve(Five(), method, new Budget(4));

        AssertSound(Five(), schedule);
        Assert.True(ChargeSolver.Solve(Five(), "joint", SmallCase.Ample).MakespanS <= schedule.MakespanS + 1e-6);
    }

    [Theory]
    [InlineData("s05-u03", 587.45)]
    [InlineData("s25-u06", 1353.65)]
    public void Joint_proves_the_known_bound_and_is_within_two_per_cent_of_it(string name, double boundS)
    {
        var scenario = ScenarioReader.Read(Repository.File($"benchmarks/instances/charging/{name}.json")).Scenario;
        var schedule = ChargeSolver.Solve(scenario, "joint", SmallCase.Ample);

        AssertSound(scenario, schedule);
        Assert.Equal(boundS, schedule.LowerBoundS!.Value, 0.05);
        Assert.InRange(schedule.MakespanS, boundS, 1.02 * boundS);
    }

    [Fact]
    public void Free_positions_partial_charging_and_helpers_each_shorten_the_work()
    {
        double MakespanS(params string[] changes) =>
            ChargeSolver.Solve(Five(["fleet.count=8", .. changes]), "joint", SmallCase.Ample).MakespanS;
        var plainS = MakespanS();

        AssertSound(Five("positions=null"), ChargeSolver.Solve(Five("positions=null"), "joint", SmallCase.Ample));
        Assert.InRange(MakespanS("positions=null"), 0, plainS / 2);
        Assert.Equal(0.5, MakespanS("charging.share=0.5") / plainS, 0.02);
        Assert.Equal(1 / 1.5, MakespanS("charging.second_source_gain=0.5") / plainS, 0.02);
    }

    [Fact]
    public void A_sensor_that_no_position_reaches_is_named() =>
        Assert.Contains(
            "no position charges s2",
            Assert
                .Throws<InfeasibleException>(() =>
                    ChargeSolver.Solve(Five("sensors.1.at=[500, 0]"), "joint", SmallCase.Ample)
                )
                .Message
        );

    [Fact]
    public void A_switch_that_is_not_a_payload_command_is_refused() =>
        Assert.Contains(
            "not a payload command",
            Assert
                .Throws<InputException>(() => Five("""charging.switch={"command": 185, "on": [1], "off": [0]}"""))
                .Message
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_exact_schedulers_match_enumeration_and_lie_between_the_tours_and_the_greedy_ones(int seed)
    {
        var random = new SeededRandom(seed, "tasks");
        var tasks = Enumerable
            .Range(0, 5)
            .Select(_ => new
            {
                drone = random.Below(2),
                at = new[] { random.Below(3) * 10, random.Below(3) * 10, 1 },
                duration_s = 5 + random.Below(60),
                sensors = new[] { random.Below(5), random.Below(5) },
            });
        var file = TaskReader.Parse(
            JsonSerializer.Serialize(
                new
                {
                    drones = 2,
                    speed_mps = 0.5,
                    tasks,
                }
            ),
            "tasks.json"
        );
        var all = ChargeSolver.Schedulers.ToDictionary(
            name => name,
            name => ChargeSolver.Order(name, file.Fleet, file.Tasks, SmallCase.Ample)
        );
        double Least(Timetable table, List<HoverTask> left, bool chooses) =>
            left.Count == 0
                ? table.MakespanS
                : left.Min(task =>
                    (chooses ? [0, 1] : new[] { task.Drone!.Value }).Min(drone =>
                        Least(
                            table.Copy().Book(task, drone),
                            left.FindAll(other => !ReferenceEquals(other, task)),
                            chooses
                        )
                    )
                );

        Assert.Equal(Least(new Timetable(file.Fleet), [.. file.Tasks], false), all["db-optimal"].MakespanS, 1e-6);
        Assert.Equal(Least(new Timetable(file.Fleet), [.. file.Tasks], true), all["optimal"].MakespanS, 1e-6);
        Assert.True(all["tsp"].MakespanS <= all["db-optimal"].MakespanS + 1e-6 && !all["tsp"].IsOptimal);
        Assert.All(all.Where(entry => entry.Key != "tsp"), entry => AssertOrdered(entry.Value, file.Fleet));
    }

    [SkippableFact]
    public void On_the_authors_sets_the_exact_order_is_valid_and_never_longer_than_his() =>
        Assert.All(File.ReadLines(Repository.Reference("bench/schedule/authors.jsonl")), line =>
        {
            var file = TaskReader.Parse(line, "set.json");
            var schedule = ChargeSolver.Order("db-optimal", file.Fleet, file.Tasks, SmallCase.Ample);

            AssertOrdered(schedule, file.Fleet);
            Assert.All(schedule.Bookings, booking => Assert.Equal(booking.Task.Drone, booking.Drone));
            Assert.InRange(schedule.MakespanS, 0, (double)JsonNode.Parse(line)!["authors"]!["db-optimal"]! + 1e-4);
        });

    [SkippableFact]
    public void A_real_list_of_sensors_is_loaded_and_planned()
    {
        var scenario = Five(
            "positions=null",
            $$"""
            sensors={"file": "{{Repository.Reference("real/sensors/intel_lab_mote_locs.txt")}}", "needs_j": 0.15}
            """
        );

        Assert.Equal(
            (54, "1", new Vec2(21.5, 23)),
            (scenario.Sensors.Count, scenario.Sensors[0].Id, scenario.Sensors[0].Track.At(0))
        );
        AssertSound(scenario, ChargeSolver.Solve(scenario, "joint", new Budget(5)));
    }

    private static Scenario Five(params string[] changes) =>
        ScenarioReader.Read(Repository.File("benchmarks/instances/charging/s05-u03.json"), changes).Scenario;

    private static void AssertOrdered(Schedule schedule, ChargingFleet chargers)
    {
        Assert.All(schedule.Bookings.GroupBy(booking => booking.Drone), own =>
        {
            var (at, freeS) = (chargers.Base, 0.0);
            foreach (var booking in own.OrderBy(booking => booking.StartS))
            {
                Assert.True(booking.StartS >= freeS + chargers.FlightS(at, booking.Task.At) - 1e-6);
                (at, freeS) = (booking.Task.At, booking.EndS);
            }
        });
        Assert.DoesNotContain(
            schedule.Bookings.SelectMany((a, i) => schedule.Bookings.Take(i).Select(b => (a, b))),
            pair =>
                pair.a.Task.Claims.Intersect(pair.b.Task.Claims).Any()
                && Math.Min(pair.a.EndS, pair.b.EndS) > Math.Max(pair.a.StartS, pair.b.StartS) + 1e-6
        );
    }

    /// <summary>Works out power and conflicts afresh, from the places alone.</summary>
    private static void AssertSound(Scenario scenario, Schedule schedule)
    {
        double Watts(Booking booking, Sensor sensor) =>
            booking.Task.At.DistanceTo(sensor.Track.At(0).AtHeight(0)) is <= 10 and var metres
                ? 0.007 / Math.Pow(Math.Max(1, metres), 2.1)
                : 0;
        Assert.All(scenario.Sensors, sensor =>
            Assert.InRange(
                schedule.Bookings.Sum(booking => Watts(booking, sensor) * booking.Task.DurationS),
                sensor.NeedsJ!.Value * (1 - 1e-5),
                1e3
            )
        );
        var reclaimed = schedule.Bookings.Select(b =>
            b with
            {
                Task = b.Task with
                {
                    Claims =
                    [
                        .. Enumerable.Range(0, scenario.Sensors.Count).Where(s => Watts(b, scenario.Sensors[s]) > 0),
                    ],
                },
            }
        );
        AssertOrdered(
            new Schedule([.. reclaimed], null),
            new ChargingFleet(0, scenario.Antennas[0], 0, (a, b) => a.DistanceTo(b) / 10.2)
        );
    }
}
