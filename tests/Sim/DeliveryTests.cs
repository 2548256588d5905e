using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Sim;

/// <summary>Scripted frames of 100 s, with links of 450 m and footprints of 173 m.</summary>
public class DeliveryTests
{
    [Fact]
    public void An_ideal_mesh_delivers_all_that_is_connected()
    {
        var summary = Score(300, t => t < 50 ? [300] : [null]);

        Assert.Equal((0.49, 0.49, null), (summary.Connected, summary.Delivered, summary.Mesh));
    }

    [Theory]
    [InlineData(6, 0.91)]
    [InlineData(20, 0.7)]
    [InlineData(0.5, 0.98)]
    public void A_broken_route_loses_packets_until_it_times_out_and_news_of_a_longer_one_has_spread(
        double rerouteS,
        double share
    )
    {
        var summary = Score(550, t => [t < 50 ? 400 : null, 300, 600], $"radio.reroute_s={rerouteS}");

        Assert.Equal((1, share), (summary.Connected, summary.Delivered));
        Assert.Equal(1 - share, summary.Mesh!.Rerouting, 1e-12);
    }

    [Fact]
    public void A_sudden_handover_loses_all_until_the_new_link_is_found_and_half_until_the_old_times_out() =>
        Assert.Equal(0.955, Score(300, t => [t < 40 ? 310 : null, t < 40 ? null : 290], "radio.reroute_s=6").Delivered);

    [Fact]
    public void The_loss_of_a_longer_route_costs_nothing() =>
        Assert.Equal(1, Score(550, t => [400, 300, t < 50 ? 600 : null], "radio.reroute_s=6").Delivered);

    [Fact]
    public void The_loss_of_one_of_two_equal_routes_costs_half() =>
        Assert.Equal(0.97, Score(300, t => [310, t < 50 ? 290 : null], "radio.reroute_s=6").Delivered);

    [Fact]
    public void A_new_link_carries_nothing_until_it_is_discovered()
    {
        var summary = Score(300, t => [t > 50 ? 300 : null], "radio.reroute_s=6");

        Assert.Equal((0.5, 0.47), (summary.Connected, summary.Delivered));
    }

    [Fact]
    public void A_drone_that_passes_draws_the_route_to_itself_only_if_it_stays_long_enough_to_be_discovered()
    {
        double? With(int seconds) =>
            Score(550, t => [t >= 50 && t < 50 + seconds ? 400 : null, 300, 600], "radio.reroute_s=6").Delivered;

        Assert.Equal((1, 0.91), (With(2), With(10)));
    }

    [Fact]
    public void A_link_that_comes_back_before_it_times_out_is_used_at_once() =>
        Assert.Equal(0.98, Score(300, t => [t is 50 or 51 ? null : 300], "radio.reroute_s=6").Delivered);

    [Theory]
    [InlineData(3, 1)]
    [InlineData(2, 0)]
    public void The_sensors_own_link_counts_as_a_hop(int maxHops, double share)
    {
        var summary = Score(700, _ => [300, 700], $"radio.max_hops={maxHops}");

        Assert.Equal(
            (1, share, 1 - share, 3),
            (summary.Connected, summary.Delivered, summary.Mesh!.Hops, summary.Mesh.MostHops)
        );
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    [InlineData(3, 4)]
    [InlineData(7, 4)]
    public void The_hops_of_a_chain_take_turns_on_the_channel_until_they_are_out_of_earshot(int drones, int turns)
    {
        var summary = Score(
            400 * drones,
            _ => [.. Enumerable.Range(1, drones).Select(i => (double?)(400 * i))],
            "radio.capacity_kbps=600",
            "sensors.0.rate_kbps=600"
        );

        Assert.Equal(1.0 / turns, summary.Delivered!.Value, 1e-9);
        Assert.Equal((600 * turns, 100), (summary.Mesh!.Bottleneck!.LoadKbps, summary.Mesh.Bottleneck.OverloadedS));
    }

    [Fact]
    public void The_bottleneck_is_the_link_that_hears_most_and_a_full_channel_loses_nothing()
    {
        var summary = Score(1200, _ => [400, 800, 1200], "radio.capacity_kbps=400", "sensors.0.rate_kbps=100");

        Assert.Equal((1, new Bottleneck("d3", "d2", 1, 400, 400, 0)), (summary.Delivered, summary.Mesh!.Bottleneck));
    }

    [Theory]
    [InlineData(2440, 0.5)]
    [InlineData(868, 1)]
    public void A_sensor_on_another_frequency_takes_no_airtime_from_the_backbone(int accessMhz, double share)
    {
        var summary = Score(
            1000,
            _ => [1000],
            $$$"""
            radio={"capacity_kbps": 100,
              "backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -85},
              "access": {"frequency_mhz": {{{accessMhz}}}, "tx_power_dbm": 0, "sensitivity_dbm": -85}}
            """,
            "sensors.0.rate_kbps=100"
        );

        Assert.Equal((1, share), (summary.Connected, summary.Delivered));
    }

    /// <param name="dronesX">For each second, how far east each drone is, or null for one that is parked.</param>
    private static Summary Score(double sensorX, Func<int, double?[]> dronesX, params string[] changes)
    {
        var scorer = new Scorer(
            Sites.With([$"fleet.count={dronesX(0).Length}", "run.warmup_s=0", "run.duration_s=100", .. changes])
        );
        for (var t = 0; t <= 100; t++)
        {
            var drones = Array.ConvertAll(dronesX(t), x =>
                x is null ? default : new DroneSample(DroneState.Flying, new Vec3(x.Value, 0, 100), 1000)
            );
            scorer.See(new Frame(t, drones, [new Vec2(sensorX, 0)]));
        }
        return scorer.Sum();
    }
}
