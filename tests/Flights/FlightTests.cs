using System.Diagnostics;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Wire;
using Xunit.Abstractions;
using static SwarmControl.Tests.Flights.FlightWatch;

namespace SwarmControl.Tests.Flights;

/// <summary>These run against the wall clock, so nothing else runs beside them.</summary>
[CollectionDefinition(nameof(FlightTests), DisableParallelization = true)]
public class RealTimeTests;

/// <summary>
/// The program as a user starts it, flying the emulator always, and real firmware when its binary is named.
/// </summary>
[Collection(nameof(FlightTests))]
public class FlightTests(ITestOutputHelper output)
{
    private const double StopAtS = 120;

    public static TheoryData<string> Fleets => ["emulator", "ardupilot", "px4", "mixed"];

    /// <summary>
    /// With routes, the spare waits beside the air that the silent relay may still use. That is at the edge of its
    /// links, so the walker can be cut off again for some seconds.
    /// </summary>
    [SkippableTheory]
    [InlineData("emulator", "stream", "direct", 0.99)]
    [InlineData("mixed", "stream", "direct", 0.99)]
    [InlineData("mixed", "mission", "direct", 0.99)]
    [InlineData("ardupilot", "stream", "routes", 0.95)]
    [InlineData("px4", "stream", "routes", 0.95)]
    [InlineData("mixed", "stream", "routes", 0.95)]
    public void A_spare_replaces_a_relay_that_stops_and_the_rest_land_at_home(
        string fleet,
        string control,
        string lostLink,
        double leastConnected
    )
    {
        using var vehicles = new VehicleProcesses(
            fleet,
            $$"""events=[{"at_s": {{StopAtS}}, "type": "drone-failure"}]"""
        );
        var fly = vehicles.Start([
            "fly",
            VehicleProcesses.Scenario,
            "--out",
            vehicles.Scratch["flight"],
            "--control",
            control,
            "--set",
            $"fleet.lost_link={lostLink}",
            .. vehicles.Arming,
        ]);
        var before = FrameAt(vehicles, fly, "flight", StopAtS - 10);
        var network = new Network(
            ScenarioReader.Read(VehicleProcesses.Scenario).Scenario.TrueLinks(),
            [default],
            before.Airborne()
        );
        Assert.True(
            network.Server(before.Sensors[0]) is >= 0 and var server && network.Uplink[server] >= 0,
            $"not two hops\n{string.Join('\n', vehicles.Printed)}"
        );
        if (!vehicles.IsEmulated)
            vehicles.Stop(network.Uplink[network.Server(before.Sensors[0])]);
        vehicles.Succeeds(fly);

        var (summary, frames) = Score(vehicles, "flight");
        var samples = summary.ScoredS + 1;
        var outside = summary.Connected * samples / (samples - summary.LongestOutageS);
        output.WriteLine($"{string.Join('\n', vehicles.Printed)}\nconnected outside the outage: {outside:P2}");
        Assert.InRange(outside!.Value, leastConnected, 1.000001);
        Assert.InRange(summary.LongestOutageS!.Value, 1, 90);
        Assert.InRange(summary.MinSeparationM!.Value, 5, 1000);
        Assert.Equal((1, 2), (summary.DronesLost, frames[240].Airborne().Count(at => at is not null)));
        AssertInBandAndHome(frames);
    }

    [SkippableTheory]
    [InlineData(
        "ardupilot",
        """
            , {"at_s": 40, "type": "wind", "speed_mps": 2, "from_deg": 0},
              {"at_s": 80, "type": "gps-drift", "drone": "d2", "for_s": 10}
            """
    )]
    [InlineData("px4", "")]
    public void Injected_faults_are_played_by_the_firmwares_simulator_and_undone_afterwards(string fleet, string more)
    {
        using var vehicles = new VehicleProcesses(fleet);
        var events = $$"""
            events=[{"at_s": 60, "type": "weak-battery", "drone": "d2", "drain": 2},
              {"at_s": {{StopAtS}}, "type": "drone-failure", "drone": "d1"}{{more}}]
            """;

        vehicles.Succeeds(
            vehicles.Start([
                "fly",
                VehicleProcesses.Scenario,
                "--out",
                vehicles.Scratch["flight"],
                "--inject",
                "--set",
                events,
                .. vehicles.Arming,
            ])
        );

        output.WriteLine(string.Join('\n', vehicles.Printed));
        var (summary, frames) = Score(vehicles, "flight");
        var log = Tlog.Read(File.ReadAllBytes(vehicles.Scratch["flight/telemetry.tlog"]))
            .Select(record => record.Frame)
            .ToList();
        double DrawnJ(int drone) => frames[65].Drones[drone].BatteryJ - frames[115].Drones[drone].BatteryJ;
        Assert.InRange(DrawnJ(1) / DrawnJ(0), 1.5, 2.8);
        Assert.Contains(Tracks(log)[1], at => at.Z < 3 && at.XY.Length > 50);
        Assert.Equal(
            (1, true),
            (summary.DronesLost, frames[235].Connected(ScenarioReader.Read(VehicleProcesses.Scenario).Scenario)[0])
        );
        var played = log.Select(bytes =>
                (
                    new Packet(bytes.Span).From.System,
                    Is: new Packet(bytes.Span).Is(out ParamValue value),
                    Name: $"{value.ParamId}",
                    value.Bits
                )
            )
            .Where(echo => echo.Is && echo.Name is ['S', 'I', ..] or "BATT_AMP_PERVLT")
            .GroupBy(echo => (echo.System, echo.Name), echo => echo.Bits)
            .ToList();
        Assert.All(played, values => Assert.Equal(values.First(), values.Last()));
        Assert.Equal(
            fleet == "px4" ? 2 : 6,
            played.Where(values => values.Distinct().Count() > 1).DistinctBy(values => values.Key.Name).Count()
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Fleets))]
    public void A_pushed_mission_is_flown_along_its_path(string fleet)
    {
        using var vehicles = new VehicleProcesses(fleet);
        const string zone = "airspace.no_fly=[[[60, -45], [80, -45], [80, -5], [60, -5]]]";
        Invocation
            .Of(
                "run",
                VehicleProcesses.Scenario,
                "--out",
                vehicles.Scratch["plan"],
                "--set",
                "run.duration_s=90",
                "--set",
                zone
            )
            .Succeeds();

        vehicles.Succeeds(vehicles.Start(["push", vehicles.Scratch["plan"], .. vehicles.Arming]));

        output.WriteLine(string.Join('\n', vehicles.Printed));
        var tracks = Tracks(
            Tlog.Read(File.ReadAllBytes(vehicles.Scratch["plan/push.tlog"])).Select(record => record.Frame)
        );
        var sorties = Sortie.In(new Recording(vehicles.Scratch["plan/recording.msgpack"]).Events().OfType<Frame>());
        Assert.Equal(2, sorties.Count);
        Assert.All(sorties, sortie =>
        {
            var track = tracks.Values.MinBy(own => own[0].XY.DistanceTo(sortie.Pad))!;
            var missedM = sortie.Path.Max(point => track.Min(at => at.DistanceTo(point.At)));
            output.WriteLine($"the flight passed within {missedM:0.0} m of every point of the plan");
            Assert.InRange(missedM, 0, 8);
            Assert.InRange(track[^1].DistanceTo(sortie.Pad.AtHeight(0)), 0, 3);
            Assert.DoesNotContain(track, at => at is { X: > 60 and < 80, Y: > -45 and < -5 });
        });
    }

    [Fact]
    public void A_pushed_mission_climbs_with_the_terrain()
    {
        const string slope = """
            terrain={"south_west": [-160, -200], "step_m": 200,
              "heights_m": [[3, 3, 43, 83], [3, 3, 43, 83], [3, 3, 43, 83]]}
            """;
        using var vehicles = new VehicleProcesses("emulator", slope);
        Invocation
            .Of(
                "run",
                VehicleProcesses.Scenario,
                "--out",
                vehicles.Scratch["plan"],
                "--set",
                "run.duration_s=90",
                "--set",
                slope
            )
            .Succeeds();

        vehicles.Succeeds(vehicles.Start(["push", vehicles.Scratch["plan"], .. vehicles.Arming]));

        var terrain = new Recording(vehicles.Scratch["plan/recording.msgpack"]).Scenario.Terrain;
        var tracks = Tracks(
            Tlog.Read(File.ReadAllBytes(vehicles.Scratch["plan/push.tlog"])).Select(record => record.Frame)
        );
        var overSlope = tracks.Values.SelectMany(track => track).Where(at => at.X > 60).ToList();
        Assert.InRange(overSlope.Max(at => at.Z), 45, 100);
        Assert.All(overSlope, at => Assert.InRange(terrain.ToAgl(at).Z, 12, 37));
    }

    [SkippableTheory]
    [MemberData(nameof(Fleets))]
    public void Without_routes_each_comes_home_at_a_height_of_its_own_when_we_are_killed(string fleet)
    {
        using var vehicles = new VehicleProcesses(fleet);
        var fly = vehicles.Start([
            "fly",
            VehicleProcesses.Scenario,
            "--set",
            "fleet.lost_link=direct",
            "--out",
            vehicles.Scratch["flight"],
            .. vehicles.Arming,
        ]);
        var last = FrameAt(vehicles, fly, "flight", 75);

        fly.Kill();
        fly.WaitForExit();

        var tracks = Watch(vehicles, states =>
            states.Count == 3 && states.All(state => !state.IsArmed && state.Position.Place() is not null)
        );
        var pads = Score(vehicles, "flight").Frames[0].Drones;
        var flown = Enumerable
            .Range(0, 3)
            .Where(i => last.Drones[i].State == DroneState.Flying)
            .Select(i => (Pad: pads[i].At, Track: tracks[(byte)(i + 1)]))
            .ToList();
        var heights = flown.ConvertAll(drone =>
            drone.Track.MinBy(at => Math.Abs(at.XY.DistanceTo(drone.Pad.XY) - 30)).Z
        );
        output.WriteLine($"returned at {string.Join(" and ", heights.Select(z => $"{z:0.0} m"))}");
        output.WriteLine($"landed within {flown.Max(d => d.Track[^1].XY.DistanceTo(d.Pad.XY)):0.0} m");
        Assert.Equal(2, flown.Count);
        Assert.All(flown, drone => Assert.InRange(drone.Track[^1].DistanceTo(drone.Pad), 0, 3));
        Assert.InRange(Math.Abs(heights[0] - heights[1]), 5, 100);
    }

    [SkippableTheory]
    [InlineData("emulator")]
    [InlineData("mixed")]
    public void A_restart_goes_on_with_the_flight_and_a_signal_brings_it_home(string fleet)
    {
        Skip.If(OperatingSystem.IsWindows(), "needs kill");
        using var vehicles = new VehicleProcesses(fleet, "run.duration_s=600");
        string[] fly =
        [
            "fly",
            VehicleProcesses.Scenario,
            "--set",
            "run.duration_s=600",
            "--out",
            vehicles.Scratch["flight"],
            "--adopt-failsafe",
            .. vehicles.Arming,
        ];
        var first = vehicles.Start(fly);
        FrameAt(vehicles, first, "flight", 75);
        Assert.Contains("give the same scenario", Invocation.Of([.. fly, "--set", "run.seed=2"]).Error);
        Assert.Contains("is in use", Invocation.Of(fly).Error);
        first.Kill();
        first.WaitForExit();

        var second = vehicles.Start(fly);
        var laterS = new Recording(vehicles.Scratch["flight/recording.msgpack"]).Events().Last().TimeS + 100;
        var later = FrameAt(vehicles, second, "flight", laterS);
        Process.Start("sh", ["-c", $"kill -TERM {second.Id}"]).WaitForExit();
        vehicles.Succeeds(second);

        output.WriteLine(string.Join('\n', vehicles.Printed));
        var (summary, frames) = Score(vehicles, "flight");
        Assert.Equal(Enumerable.Range(0, frames.Count).Select(i => (double)i), frames.Select(frame => frame.TimeS));
        Assert.Contains(frames, frame => frame.Drones.Count(drone => drone.State == DroneState.Failed) == 2);
        Assert.Equal(2, later.Airborne().Count(at => at is not null));
        Assert.Equal(2, vehicles.Printed.Count(line => line.EndsWith(" is ours", StringComparison.Ordinal)));
        Assert.InRange(summary.MinSeparationM!.Value, 5, 1000);
        Assert.All(frames[^1].Drones, drone => Assert.True(drone.State == DroneState.Ground && drone.At.Length < 18));
        Assert.Contains("already holds a result", Invocation.Of(fly).Error);
    }

    private static void AssertInBandAndHome(List<Frame> frames)
    {
        Assert.All(frames.SelectMany(frame => frame.Airborne()).OfType<Vec3>(), at =>
            Assert.InRange(at.Z, at.XY.Length < 27 ? 0 : 12, 35)
        );
        Assert.All(
            frames[0].Drones.Zip(frames[^1].Drones).Where(drone => drone.Second.State != DroneState.Failed),
            drone =>
                Assert.True(
                    drone.Second.State == DroneState.Ground && drone.First.At.DistanceTo(drone.Second.At) < 3,
                    $"{drone}"
                )
        );
    }
}
