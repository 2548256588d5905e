using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using static SwarmControl.Tests.Mavlink.RouteBench;

namespace SwarmControl.Tests.Mavlink;

/// <summary>How return routes get onto a vehicle, and what the preflight asks for them.</summary>
public class RouteStorageTests
{
    public static TheoryData<int> Firmwares => [(int)Firmware.Px4, (int)Firmware.Ardupilot];

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void An_upload_that_breaks_after_any_frame_leaves_one_whole_route_and_is_finished_later(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            var outcomes = new HashSet<bool>();
            for (var frames = 0; frames < 10; frames++)
            {
                var (old, next, left) = (bench.Return.Stored!, frames % 2 == 0 ? South : East, frames);
                bench.Bench.Wire.Loses = frame => IsUpload(frame) && left-- <= 0;
                bench.Want(next);
                await bench.Always(() => bench.Holds(old) || bench.Holds(next), 10);
                outcomes.Add(bench.Holds(next));
                Assert.True(bench.Return.Stored == old || bench.Holds(next));
                bench.Cut(false, false);
                await bench.Expect(() => bench.Return.Stored == next, 30);
                Assert.True(bench.Holds(next));
            }
            Assert.Equal(2, outcomes.Count);
        });
    }

    [Fact]
    public void A_plain_upload_that_breaks_leaves_ArduCopter_with_part_of_each_route()
    {
        using var bench = new RouteBench(Firmware.Ardupilot);

        bench.OnStation(async () =>
        {
            var (vehicle, left) = (bench.Bench.Station.Vehicles.First(), 5);
            var places = South.Waypoints.Select(bench.Vehicle.Reported).ToList();
            var items = Autopilot.ArduPilot.ForUpload(ListKind.Mission, Autopilot.ArduPilot.RouteItems(places));
            bench.Bench.Wire.Loses = frame => IsUpload(frame) && left-- <= 0;
            Assert.False(await new Upload(vehicle, ListKind.Mission, items).Run());
            Assert.InRange(bench.Held[0].DistanceTo(South.Waypoints[0]), 0, 0.1);
            Assert.InRange(bench.Held[2].DistanceTo(East.Waypoints[2]), 0, 0.1);
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void No_upload_is_finished_while_the_old_route_is_being_flown(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            var left = 4;
            bench.Bench.Wire.Loses = frame => left <= 0 || (IsUpload(frame) && --left < 0);
            bench.Want(South);
            await bench.Expect(() => bench.Return.IsReturning, 10);
            bench.Order(SetpointMode.Return);
            bench.Cut(false, false);
            await bench.Always(() => bench.Holds(East) && bench.Return.Stored == East, 30);
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_hundred_waypoints_are_stored_over_a_thin_link_that_loses_repeats_and_reorders(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware, new Impairment(0.1, 0.05, 0.05, 0.05), budget: 2000);
        var longest = new ReturnRoute([.. Enumerable.Range(0, 100).Select(i => new Vec3(20 * (99 - i), 0, 20))]);

        bench.OnStation(async () =>
        {
            bench.Want(longest);
            await bench.Expect(() => bench.Return.Stored == longest, 60);
            Assert.True(bench.Holds(longest));
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_route_is_forgotten_at_a_reboot_and_follows_the_altitude_offset(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnTheGround(async () =>
        {
            await bench.Expect(() => bench.Return.Stored == East, 10);
            bench.Vehicle.Altimeter.ErrorM = 3;
            Assert.False(bench.Holds(East));
            await bench.Expect(() => bench.Holds(East), 10);
            bench.Want(null);
            bench.Vehicle.PowerOff();
            await bench.Bench.Clock.Delay(10);
            bench.Vehicle.PowerOn();
            await bench.Expect(() => bench.Return.Stored is null, 10);
        });
    }

    [Fact]
    public void A_route_that_px4_stores_and_will_not_fly_is_not_confirmed()
    {
        using var bench = new RouteBench(Firmware.Px4);

        bench.OnStation(async () =>
        {
            bench.Vehicle.Parameters["MIS_TKO_LAND_REQ"] = 1;
            bench.Want(South);
            await bench.Expect(() => bench.Return.Stored is null, 10);
            await bench.Always(() => bench.Return.Stored is null, 20);
            Assert.Contains("will not fly its return route", bench.Log);
        });
    }

    [Fact]
    public void A_mission_from_another_station_is_replaced_by_the_route()
    {
        using var bench = new RouteBench(Firmware.Ardupilot);

        bench.OnStation(async () =>
        {
            MissionItem[] other = [new(Command.Waypoint, MavFrame.Global), new(Command.Return, MavFrame.Mission)];
            await new Upload(bench.Bench.Station.Vehicles.First(), ListKind.Mission, other).Run();
            Assert.Null(bench.Return.Stored);
            await bench.Expect(() => bench.Return.Stored == East && bench.Holds(East), 10);
        });
    }

    [Theory]
    [InlineData((int)Firmware.Px4, "RTL_TYPE=2 RTL_RETURN_ALT=33 MPC_XY_CRUISE=7.2 COM_DL_LOSS_T=6")]
    [InlineData((int)Firmware.Ardupilot, "FS_GCS_ENABLE=6 FS_THR_ENABLE=6 BATT_FS_LOW_ACT=6 GUID_TIMEOUT=1")]
    [InlineData((int)Firmware.Ardupilot47, "FS_GCS_ENABLE=6 BATT_FS_CRT_ACT=0 WP_RADIUS_M=2 RTL_ALT_M=15")]
    public void The_preflight_sets_a_new_vehicle_up_for_routes_and_says_what_they_replace(int firmware, string values)
    {
        using var bench = new Bench(
            (Firmware)firmware,
            ["fleet.lost_link=routes", "fleet.failsafe_s=6"],
            isFactoryFresh: true
        );

        bench.Run(async () =>
        {
            Assert.Null((await bench.Check()).Deployment);
            var (deployment, table) = await bench.Check(mayChange: true);
            Assert.NotNull(deployment);
            Assert.Contains("mission will be replaced by its return route", table);
            Assert.DoesNotContain("above airspace.max_alt_m", table);
        });

        var names = values.Split(' ').Select(pair => pair.Split('=')[0]);
        Assert.Equal(values, string.Join(' ', names.Select(name => $"{name}={(float)bench[0].Parameters[name]}")));
    }

    [Theory]
    [InlineData((int)Control.Mission, "fleet.lost_link=routes", "--control stream")]
    [InlineData((int)Control.Stored, "fleet.lost_link=routes", "cannot be pushed")]
    [InlineData((int)Control.Stream, "fleet.failsafe_s=2", "at least 5")]
    public void Routes_that_cannot_be_flown_are_refused(int control, string change, string why) =>
        Assert.Contains(
            why,
            Assert
                .Throws<InputException>(() =>
                    Deployment.SiteFor(Sites.With("fleet.lost_link=routes", change), (Control)control)
                )
                .Message
        );

    [Theory]
    [InlineData((int)Control.Stream, "direct", "fleet.lost_link is \"direct\"")]
    [InlineData((int)Control.Mission, "auto", "--control mission has no return routes")]
    public void A_flight_without_routes_says_what_is_not_assured(int control, string lostLink, string why)
    {
        using var bench = new Bench(changes: [$"fleet.lost_link={lostLink}"]);

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check((Control)control, mayChange: true);
            Assert.False(deployment!.HasRoutes);
            Assert.Matches($"Warn lost link: {why}.*Nothing then keeps it apart", table);
        });
    }

    [Theory]
    [InlineData("fleet.count=3", "Pass lost link: separate return routes were found for the whole fleet")]
    [InlineData("airspace.max_alt_m=16", "Warn lost link: .*separate return routes were found for only 2 of the 3")]
    public void By_default_a_flight_has_routes_and_says_for_how_many_drones(string change, string row)
    {
        using var bench = new Bench(changes: [change]);

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check();
            Assert.True(deployment!.HasRoutes);
            Assert.Matches(row, table);
        });
    }

    private static bool IsUpload(byte[] frame) =>
        new Packet(frame).Is(out FileTransfer _)
        || new Packet(frame).Is(out MissionCount _)
        || new Packet(frame).Is(out MissionItemInt _);
}
