using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;

namespace SwarmControl.Tests.Sim;

public class RelayTests
{
    [Fact]
    public void A_second_drone_is_out_before_the_walker_needs_it()
    {
        var flown = Flown.Valley();

        Assert.Equal(1, flown.Summary.Connected);
        Assert.Equal((1, 2), (Airborne(flown.Frames[30]), Airborne(flown.Frames[400])));
    }

    [Fact]
    public void Relief_arrives_before_the_low_battery_drone_leaves()
    {
        var summary = Flown.Valley("fleet.battery_wh=30", "fleet.swap_s=60", "run.duration_s=2400").Summary;

        Assert.Equal(1, summary.Connected);
        Assert.InRange(summary.Swaps, 6, 20);
    }

    [Fact]
    public void A_spare_heals_the_network_after_a_failure()
    {
        var flown = Flown.Valley("""events=[{"at_s": 300, "type": "drone-failure"}]""");

        Assert.InRange(flown.Summary.LongestOutageS!.Value, 3, 60);
        Assert.Equal(2, Airborne(flown.Frames[400]));
        Assert.Contains(flown.Log, line => line.EndsWith("counts as lost", StringComparison.Ordinal));
    }

    [Fact]
    public void The_busiest_drone_is_the_one_that_others_depend_on()
    {
        var flown = Flown.Valley(
            """sensors=[{"at": [380, 0]}, {"at": [950, 0]}]""",
            """events=[{"at_s": 200, "type": "drone-failure"}]"""
        );

        Assert.InRange(
            Assert.Single(flown.Frames[200].Drones, drone => drone.State == DroneState.Failed).At.X,
            200,
            450
        );
    }

    [Fact]
    public void A_spare_that_fails_on_its_pad_is_never_counted_on()
    {
        var flown = Flown.Valley("""events=[{"at_s": 5, "type": "drone-failure", "drone": "d2"}]""");

        Assert.Equal((1.0, 1), (flown.Summary.Connected, flown.Summary.DronesLost));
    }

    [Fact]
    public void Drones_go_round_a_wall_and_relay_across_it()
    {
        var flown = Flown.Valley(
            "airspace.no_fly=[[[150, -400], [250, -400], [250, 400], [150, 400]]]",
            "run.warmup_s=130"
        );

        Assert.Equal(1, flown.Summary.Connected);
        Assert.Contains(flown.Frames, frame => frame.Drones.Any(drone => Math.Abs(drone.At.Y) > 400));
    }

    [Fact]
    public void A_sensor_that_leaves_its_known_route_is_still_followed() =>
        Assert.Equal(
            1,
            Flown.Valley("run.foresight=route", "sensors.0.route=[[0, 400, 0], [400, 400, -600]]").Summary.Connected
        );

    [Theory]
    [InlineData(5, 1)]
    [InlineData(1, 5)]
    public void With_too_few_drones_the_higher_priority_is_served(int east, int west)
    {
        var sensors = Flown
            .Valley(
                "fleet.count=2",
                $$"""sensors=[{"at": [900, 0], "priority": {{east}}}, {"at": [-900, 0], "priority": {{west}}}]"""
            )
            .Summary.Sensors;
        var (served, left) = east > west ? (sensors[0], sensors[1]) : (sensors[1], sensors[0]);

        Assert.Equal((1.0, 0.0, Cause.TooFewDrones), (served.Connected, left.Connected, left.MainCause));
    }

    [Fact]
    public void A_fleet_of_one_serves_what_it_can_and_says_why_not_more()
    {
        var sensor = Flown.Valley("fleet.count=1", "fleet.battery_wh=20").Summary.Sensors[0];

        Assert.InRange(sensor.Connected!.Value, 0.05, 0.5);
        Assert.Equal(Cause.TooFewDrones, sensor.MainCause);
    }

    [Fact]
    public void A_sensor_out_of_all_reach_does_not_hold_up_the_others()
    {
        var sensors = Flown
            .Valley("""sensors=[{"at": [40000, 0], "priority": 100}, {"at": [300, 0]}]""")
            .Summary.Sensors;

        Assert.Equal((Cause.OutOfRange, 1.0), (sensors[0].MainCause, sensors[1].Connected));
    }

    [Fact]
    public void A_battery_too_small_to_return_never_leaves_the_ground()
    {
        var summary = Flown.Valley("fleet.battery_wh=2").Summary;

        Assert.Equal((0.0, Cause.OutOfRange), (summary.EnergyJ, summary.Sensors[0].MainCause));
    }

    [Fact]
    public void A_sensor_deep_in_a_zone_is_said_to_be_there() =>
        Assert.Equal(
            Cause.InZone,
            Flown
                .Valley("airspace.no_fly=[[[100, -400], [1400, -400], [1400, 500], [100, 500]]]")
                .Summary.Sensors[0]
                .MainCause
        );

    [Fact]
    public void Weighing_energy_brings_a_drone_home_sooner_than_weighing_distance()
    {
        const string inwards = "sensors.0.track=[[0, 800, 0], [400, 400, 0]]";

        Assert.True(
            Flown.Valley(inwards, "relay.alpha=1").Summary.EnergyJ
                < Flown.Valley(inwards, "relay.alpha=0").Summary.EnergyJ
        );
    }

    private static int Airborne(Frame frame) => frame.Airborne().Count(at => at is not null);
}
