using SwarmControl.Engine.Results;
using SwarmControl.Sim.Scoring;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Tests.Sim;

/// <summary>
/// Each case breaks one rule in a flight that is written by hand, and the checker must name that rule.
/// </summary>
public class RuleCheckerTests
{
    private static readonly Dictionary<string, (Rule Rule, Action<ScriptedFlight> Doctor)> Cases = new()
    {
        ["a frame is missing"] = (Rule.EveryDroneEverySecond, f => f.Frames.RemoveAt(50)),
        ["a drone is missing"] = (Rule.EveryDroneEverySecond, f =>
            f.Frames[50] = f.Frames[50] with { Drones = f.Frames[50].Drones[1..] }
        ),
        ["starts flying"] = (Rule.StartOnGround, f => f.SetState(1, 0, 0, DroneState.Flying)),
        ["two share a pad"] = (Rule.OwnPad, f => f.Move(2, 0, f.EndS, new(15, 0, 0))),
        ["ends before its time"] = (Rule.FullDuration, f => f.Set($"run.duration_s={f.EndS + 1}")),
        ["takes off after the end"] = (Rule.NoLateTakeOff, f => f.Set("run.duration_s=300")),
        ["ends flying"] = (Rule.EndOnGround, f => f.Frames.RemoveRange(f.EndS - 3, 4)),
        ["goes on after the last landing"] = (Rule.EndAtLastLanding, f => f.Extend(10)),
        ["parks off the pads"] = (Rule.OnGroundOnlyAtPads, f => f.Move(2, 0, f.EndS, new(-15, 0, 0))),
        ["parks in the air"] = (Rule.OnGroundOnlyAtPads, f => f.Move(2, 100, 110, new(0, 0, 0.5))),
        ["slides on its pad"] = (Rule.StillWhenParked, f => f.Move(2, 100, f.EndS, new(0.1, 0, 0))),
        // At the far end a drone is 60 m above the origin and 44 m above the ground. At the near end both are 60 m.
        ["too low over rising ground"] = (Rule.Floor, f => f.Set("airspace.min_alt_m=44.1")),
        ["below its pad"] = (Rule.Floor, f => f.Move(0, 1, 1, new(0, 0, -2.5))),
        ["too high"] = (Rule.Ceiling, f => f.Move(0, 35, 35, new(0, 0, 1.1))),
        ["too high over falling ground"] = (Rule.Ceiling, f => f.Set(ScriptedFlight.Slope(-0.01))),
        ["in a zone"] = (Rule.NoFlyZone, f => f.Set($"airspace.no_fly=[{Box(199.9, -5, 230, 5)}]")),
        ["through a thin zone between frames"] = (Rule.NoFlyZone, f =>
            f.Set($"airspace.no_fly=[{Box(100.2, -5, 101.8, 5)}]")
        ),
        ["in a new zone after its notice"] = (Rule.NoFlyZone, f => f.Set(NewZone(noticeS: 10))),
        ["beyond the fence"] = (Rule.KeepInFence, f => f.Set($"airspace.keep_in={Box(-99, -99, 199.9, 99)}")),
        ["across a notch in the fence between frames"] = (Rule.KeepInFence, f =>
            f.Set(
                "airspace.keep_in=[[-99, -99], [100.2, -99], [100.2, 5], [101.8, 5], [101.8, -99], "
                    + "[300, -99], [300, 99], [-99, 99]]"
            )
        ),
        ["too fast"] = (Rule.Speed, f => f.Set("fleet.max_speed_mps=1.99")),
        ["climbs too fast"] = (Rule.Climb, f => f.Move(0, 10, 10, new(0, 0, 3.1))),
        ["accelerates too hard"] = (Rule.Acceleration, f => f.Move(0, 80, 80, new(0, 1.6, 0))),
        ["too close"] = (Rule.Separation, f => f.Set("airspace.separation_m=12").Drift(1, 135, new(0, -3.1, 0))),
        ["too close between frames"] = (Rule.Separation, PassesHeadOn),
        ["in its reserve"] = (Rule.Reserve, f => f.Set("fleet.reserve=0.5")),
        ["falls with a flat battery"] = (Rule.NoFlatBattery, f =>
            f.Set(Failure("d2")).Edit(1, 140, f.EndS, d => d with { State = DroneState.Failed, BatteryJ = 0 })
        ),
        ["holds more than its battery"] = (Rule.Capacity, f => f.Edit(2, 9, 9, d => d with { BatteryJ = 1e6 })),
        ["gains in flight"] = (Rule.NoGainInFlight, f =>
            f.Edit(0, 80, 80, d => d with { BatteryJ = d.BatteryJ + 201 })
        ),
        ["swaps too fast"] = (Rule.SwapTime, f => f.Set("fleet.swap_s=65")),
        ["draws less than the model"] = (Rule.PowerDraw, f => f.Set("fleet.power.payload_w=40")),
        ["fails with no cause"] = (Rule.NoUnscheduledLoss, f => f.SetState(1, 140, f.EndS, DroneState.Failed)),
        ["a named drone does not fail"] = (Rule.ScheduledFailureOccurs, f => f.Set(Failure("d2"))),
        ["no drone fails"] = (Rule.ScheduledFailureOccurs, f => f.Set(Failure("random"))),
        ["an idle drone fails for the busiest"] = (Rule.BusiestDroneFails, f =>
            f.Set(Failure("busiest")).SetState(1, 140, f.EndS, DroneState.Failed)
        ),
        ["a failed drone comes back"] = (Rule.FailureIsPermanent, f =>
            f.Set(Failure("d2")).SetState(1, 140, 150, DroneState.Failed)
        ),
        ["the summary flatters"] = (Rule.ReportedConnectivity, f => f.Overstatement = 0.01),
    };

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Fact]
    public void The_flight_as_written_breaks_no_rule() => Assert.Empty(Broken(new ScriptedFlight()));

    [Fact]
    public void Every_rule_has_a_case() =>
        Assert.Empty(Enum.GetValues<Rule>().Except(Cases.Values.Select(each => each.Rule)));

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void A_doctored_flight_breaks_its_rule_and_no_other(string name)
    {
        var flight = new ScriptedFlight();

        Cases[name].Doctor(flight);

        Assert.Equal([Cases[name].Rule], Broken(flight).Select(broken => broken.Rule).Distinct());
    }

    [Fact]
    public void A_violation_names_its_drone_and_time()
    {
        var broken = Assert.Single(Broken(new ScriptedFlight().Move(1, 35, 35, new(0, 0, 1.1))));

        Assert.Equal((35, 1), (broken.TimeS, Assert.Single(broken.Drones)));
    }

    [Fact]
    public void A_new_zone_may_be_left_within_its_notice() =>
        Assert.Empty(Broken(new ScriptedFlight().Set(NewZone(noticeS: 60))));

    [Fact]
    public void The_busiest_drone_may_fail_when_that_is_due()
    {
        var flight = new ScriptedFlight().Set(Failure("busiest"));

        flight.SetState(0, 140, flight.EndS, DroneState.Failed).Frames.RemoveRange(276, flight.EndS - 275);

        Assert.Empty(Broken(flight.Set("run.duration_s=275")));
    }

    [Theory]
    [InlineData(0, 25, true)]
    [InlineData(0, 24, false)]
    [InlineData(1, 25, false)]
    public void Only_a_drone_that_was_out_of_contact_in_the_last_ten_seconds_is_excused(
        int drone,
        int atS,
        bool excused
    )
    {
        var flight = new ScriptedFlight().Move(0, 35, 35, new(0, 0, 1.1));

        flight.Edit(drone, atS, atS, sample => sample with { Flags = DroneFlags.LinkLost });

        Assert.Equal(excused, Broken(flight).Count == 0);
    }

    private static List<Violation> Broken(ScriptedFlight flight)
    {
        var scorer = new Scorer(flight.Scenario);
        flight.Frames.FindAll(frame => frame.Drones.Length == 3).ForEach(scorer.See);
        var summary = scorer.Sum();
        return
        [
            .. Rules.Broken(
                flight.Scenario,
                flight.Frames,
                summary with
                {
                    Connected = summary.Connected + flight.Overstatement,
                }
            ),
        ];
    }

    /// <summary>The two swap sides within one second, and are 15 m apart in both frames.</summary>
    private static void PassesHeadOn(ScriptedFlight flight) =>
        flight
            .Set("fleet.max_speed_mps=20", "fleet.max_accel_mps2=19")
            .Move(0, 133, 137, new(0, 15, 0))
            .Move(1, 133, 137, new(0, -15, 0));

    private static string Box(double west, double south, double east, double north) =>
        $"[[{west}, {south}], [{east}, {south}], [{east}, {north}], [{west}, {north}]]";

    private static string NewZone(int noticeS) =>
        $$"""events=[{"at_s": 125, "type": "new-zone", "notice_s": {{noticeS}}, "area": {{Box(180, -5, 230, 5)}}}]""";

    private static string Failure(string drone) =>
        $$"""events=[{"at_s": 140, "type": "drone-failure", "drone": "{{drone}}"}]""";
}
