using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;

namespace SwarmControl.Tests.Sim;

public class ResilienceTests
{
    private const string Failure = """events=[{"at_s": 300, "type": "drone-failure"}]""";

    [Fact]
    public void With_two_routes_the_loss_of_any_drone_cuts_off_nobody()
    {
        var flown = Flown.Valley("fleet.count=8", "relay.redundancy=2", Failure);

        Assert.Equal((1, 1), (flown.Summary.Connected, flown.Summary.DronesLost));
        Assert.InRange(flown.Summary.Exposure!.TwoRoutes, 0.7, 0.99);
    }

    [Fact]
    public void With_too_few_for_two_routes_the_relay_that_most_depend_on_is_doubled_and_the_rest_are_reported()
    {
        var flown = Flown.Valley(
            "fleet.count=4",
            "relay.redundancy=2",
            """sensors=[{"at": [800, 330]}, {"at": [800, -330]}]"""
        );

        var (frame, network) = (flown.Frames[390], flown.Frames[390].NetworkIn(flown.Scenario));
        Assert.All(frame.Sensors, at => Assert.Equal([network.Server(at)], network.SinglePoints(at)));
        Assert.Equal([1, 1], flown.Summary.Exposure!.SinglePoints.Select(point => point.MostSensors));
        Assert.Contains(flown.Log, line => line.Contains("single points of failure: d"));
    }

    [Fact]
    public void The_single_points_are_the_drones_whose_removal_cuts_a_sensor_off()
    {
        var (random, radio) = (new SeededRandom(1, "networks"), new DiscRadio(100, 90, null).Truth(Terrain.Flat));
        for (var trial = 0; trial < 300; trial++)
        {
            Vec3?[] drones =
            [
                .. Enumerable
                    .Range(0, 10)
                    .Select(_ => (Vec3?)new Vec3(random.Between(0, 250), random.Between(0, 120), 50)),
            ];
            var (network, sensor) = (new Network(radio, [default], drones), new Vec2(random.Between(0, 250), 60));
            if (network.Server(sensor) == Network.None)
                continue;
            Assert.Equal(
                Enumerable
                    .Range(0, 10)
                    .Where(lost =>
                        new Network(radio, [default], [.. drones.Select((at, i) => i == lost ? null : at)]).Server(
                            sensor
                        ) == Network.None
                    ),
                network.SinglePoints(sensor)
            );
        }
    }

    [Fact]
    public void Circling_draws_less_than_hovering_and_keeps_the_links()
    {
        var (hovering, circling) = (
            Flown.Valley("run.duration_s=1200"),
            Flown.Valley("run.duration_s=1200", "relay.loiter=true")
        );

        Assert.Equal(1, circling.Summary.Connected);
        Assert.InRange(circling.Summary.EnergyJ / hovering.Summary.EnergyJ, 0.8, 0.95);
    }

    [Fact]
    public void A_drone_behind_a_lost_relay_is_not_heard_keeps_its_post_and_is_heard_again()
    {
        var flown = Flown.Valley(
            "sensors.0.track=[[0, 950, 0]]",
            "relay.carries_commands=true",
            "fleet.failsafe_s=120",
            """
            events=[{"at_s": 200, "type": "drone-failure", "area": [[200, -99], [600, -99], [600, 99], [200, 99]]}]
            """
        );

        var far = Array.FindIndex(flown.Frames[210].Drones, drone =>
            drone is { State: DroneState.Flying, Flags: DroneFlags.LinkLost }
        );
        Assert.DoesNotContain(flown.Events.OfType<TelemetryReceived>(), batch =>
            batch.TimeS is > 201 and < 220 && batch.Reports.Any(report => report.Drone == far)
        );
        Assert.InRange(flown.Frames[350].Drones[far].At.DistanceTo(flown.Frames[199].Drones[far].At), 0, 50);
        Assert.Single(flown.Log, line => line.Contains("counts as lost"));
        Assert.InRange(flown.Summary.LongestOutageS!.Value, 10, 60);
    }

    [Fact]
    public void With_no_spare_its_failsafe_brings_it_back_within_reach()
    {
        var flown = Flown.Valley(
            "fleet.count=2",
            "sensors.0.track=[[0, 950, 0]]",
            "relay.carries_commands=true",
            """
            events=[{"at_s": 200, "type": "drone-failure", "area": [[200, -99], [600, -99], [600, 99], [200, 99]]}]
            """
        );

        var far = Array.FindIndex(flown.Frames[210].Drones, drone => drone.State == DroneState.Flying);
        Assert.Equal(
            [true, true, false],
            ((int[])[201, 229, 280]).Select(t =>
                flown.Frames[t].Drones[far] is { At.X: > 700, Flags: DroneFlags.LinkLost }
            )
        );
    }

    [Fact]
    public void A_sensor_that_strays_while_it_is_cut_off_is_searched_for_and_found()
    {
        var flown = Flown.Valley(
            "relay.carries_fixes=true",
            "run.duration_s=1200",
            "sensors.0.track=[[0, 400, 0], [200, 400, 0], [240, 350, -380]]",
            """events=[{"at_s": 200, "type": "drone-failure"}]"""
        );

        Assert.Empty(
            flown
                .Events.OfType<FixesReceived>()
                .Where(batch => batch.TimeS is > 200 and < 260)
                .SelectMany(batch => batch.Fixes)
        );
        Assert.Equal(
            ["walker is not where it should be; searching", "walker is found"],
            flown.Log.Where(line => line.StartsWith("walker", StringComparison.Ordinal))
        );
        Assert.Equal([true], flown.ConnectedAt(1190));
    }
}
