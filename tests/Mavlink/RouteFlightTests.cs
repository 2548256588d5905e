using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using static SwarmControl.Tests.Mavlink.RouteBench;

namespace SwarmControl.Tests.Mavlink;

/// <summary>A vehicle on its return route: how it flies, and whose it is.</summary>
public class RouteFlightTests
{
    private const int OnPx4 = (int)Firmware.Px4,
        OnCopter = (int)Firmware.Ardupilot;

    public static TheoryData<int> Firmwares => [OnPx4, OnCopter];

    [Theory]
    [InlineData(OnPx4, false)]
    [InlineData(OnPx4, true)]
    [InlineData(OnCopter, false)]
    [InlineData(OnCopter, true)]
    public void A_return_joins_at_the_nearest_waypoint_keeps_to_the_legs_and_lands(int firmware, bool isCutOff)
    {
        using var bench = new RouteBench((Firmware)firmware);
        Vec3[] path = [Station, .. East.Waypoints.Skip(1), default];
        double StrayM(Vec3 at) => path.Zip(path[1..], (a, b) => Vec3.LeastLength(a - at, b - at)).Min();

        bench.OnStation(async () =>
        {
            bench.Cut(isCutOff, isCutOff);
            bench.Setpoint = new Setpoint(SetpointMode.Return, default, default);
            await bench.Expect(() => !bench.Vehicle.IsArmed || StrayM(bench.Vehicle.Body.At) > 2, 120);
            Assert.InRange(bench.Vehicle.Body.At.Length, 0, 1);
            bench.Cut(false, false);
            await bench.Expect(() => bench.Status is DroneStatus.Servicing or DroneStatus.Ready, 5);
            Assert.Equal(default, bench.Return);
            await bench.Expect(() => bench.Log.Contains("has landed"), 1);
        });
    }

    [Theory]
    [InlineData(OnPx4, true, true, 4)]
    [InlineData(OnPx4, true, true, 30)]
    [InlineData(OnPx4, true, false, 15)]
    [InlineData(OnPx4, false, true, 30)]
    [InlineData(OnCopter, true, true, 8)]
    [InlineData(OnCopter, true, true, 35)]
    [InlineData(OnCopter, true, false, 15)]
    [InlineData(OnCopter, false, true, 35)]
    public void A_return_that_a_lost_link_began_is_taken_back(int firmware, bool uplink, bool downlink, double forS)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            bench.Cut(uplink, downlink);
            await bench.Always(() => bench.Status == DroneStatus.Flying, forS);
            Assert.True(bench.Vehicle.FliesRoute);
            Assert.Equal(!downlink, bench.Return.IsReturning);
            bench.Cut(false, false);
            await bench.Expect(() => bench.Vehicle.Body.At.DistanceTo(Station) < 0.1, 60);
            await bench.Always(() => bench.Status == DroneStatus.Flying, 5);
            Assert.Equal(new ReturnState(East, false), bench.Return);
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_return_that_we_ordered_is_reported_and_can_be_called_off(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            bench.Order(SetpointMode.Return);
            await bench.Expect(() => bench.Return.IsReturning, 2);
            await bench.Always(() => bench.Return.IsReturning && !bench.Vehicle.IsInFailsafe, 20);
            bench.Order(SetpointMode.Fly);
            await bench.Expect(() => !bench.Return.IsReturning, 3);
            await bench.Expect(() => bench.Vehicle.Body.At.DistanceTo(Station) < 0.1, 60);
            Assert.Equal(DroneStatus.Flying, bench.Status);
        });
    }

    [Theory]
    [InlineData(OnPx4, "pilot", false)]
    [InlineData(OnPx4, "pilot", true)]
    [InlineData(OnPx4, "transmitter", false)]
    [InlineData(OnPx4, "transmitter", true)]
    [InlineData(OnPx4, "battery", true)]
    [InlineData(OnCopter, "pilot", false)]
    [InlineData(OnCopter, "pilot", true)]
    [InlineData(OnCopter, "transmitter", false)]
    [InlineData(OnCopter, "transmitter", true)]
    [InlineData(OnCopter, "battery", true)]
    public void A_return_with_any_other_cause_is_not_taken_back(int firmware, string cause, bool isUnheard)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            var (vehicle, parameters) = (bench.Vehicle, bench.Vehicle.Parameters);
            bench.Cut(false, isUnheard);
            (parameters["COM_RCL_EXCEPT"], parameters["FS_OPTIONS"], parameters["BATT_LOW_VOLT"]) = (0, 16, 14.3);
            if (cause == "pilot")
                vehicle.Switch(vehicle.Dialect.Modes.Route);
            vehicle.HasLostTransmitter = cause == "transmitter";
            vehicle.Body.BatteryJ = cause == "battery" ? 0.069 * vehicle.Body.Spec.BatteryJ : vehicle.Body.BatteryJ;
            await bench.Bench.Clock.Delay(7);
            bench.Cut(false, false);
            await bench.Always(() => vehicle.FliesRoute, 15);
            Assert.Equal((DroneStatus.Overridden, default), (bench.Status, bench.Return));
        });
    }

    [Theory]
    [InlineData(OnPx4, Px4.Position)]
    [InlineData(OnCopter, ArduPilot.Loiter)]
    [InlineData(OnCopter, 4)]
    public void Whoever_takes_a_vehicle_off_its_route_keeps_it(int firmware, uint mode)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            bench.Order(SetpointMode.Return);
            await bench.Bench.Clock.Delay(10);
            bench.Vehicle.Switch(mode);
            await bench.Always(() => bench.Vehicle.Mode == mode, 5);
            Assert.Equal(DroneStatus.Overridden, bench.Status);
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_vehicle_that_cannot_be_heard_reaches_its_route_with_no_change_of_mode(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);

        bench.OnStation(async () =>
        {
            bench.Cut(false, true);
            await bench.Bench.Clock.Delay(3);
            bench.Bench.Wire.Sent.Clear();
            bench.Order(SetpointMode.Return);
            await bench.Expect(() => bench.Vehicle.FliesRoute, 10);
            Assert.DoesNotContain(bench.Bench.Sent<CommandLong>(), command => command.Command == Command.SetMode);
        });
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void When_setpoints_stop_it_coasts_no_further_than_guidance_allows_for(int firmware)
    {
        using var bench = new RouteBench((Firmware)firmware);
        var site = SwarmControl.Mavlink.Fleet.Deployment.SiteFor(bench.Bench.Scenario, default);
        var (speedMps, accelMps2) = (
            site.Scenario.Fleet.Standard.MaxSpeedMps,
            site.Scenario.Fleet.Standard.MaxAccelMps2
        );

        bench.OnStation(async () =>
        {
            for (var i = 0; i < 200; i++)
            {
                var velocity = new Vec3(speedMps, 0, 0);
                bench.Setpoint = bench.Setpoint with { At = bench.Setpoint.At + (velocity * 0.1), Velocity = velocity };
                await bench.Bench.Clock.Delay(0.1);
            }
            var (fromM, furthestM) = (bench.Vehicle.Body.At.X, 0.0);
            bench.Cut(true, true);
            await bench.Always(() => (furthestM = Math.Max(furthestM, bench.Vehicle.Body.At.X - fromM)) >= 0, 15);
            var allowedM = (speedMps * site.Margins.CoastS) + (speedMps * speedMps / (2 * accelMps2));
            Assert.InRange(furthestM, speedMps, allowedM);
        });
    }
}
