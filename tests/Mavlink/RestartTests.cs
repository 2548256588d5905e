using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class RestartTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void A_flight_goes_on_with_its_clock_and_one_recording_and_its_gap_is_an_outage(int bytesCut)
    {
        using var flight = new RestartedFlight(Firmware.Mixed);
        (flight[0].Altimeter.ErrorM, flight[1].Altimeter.ErrorM) = (5, -5);
        flight.Fly(timeS => timeS >= 100);
        var zeroS = flight.NowS - 100;
        File.WriteAllBytes(flight.Path, File.ReadAllBytes(flight.Path)[..^bytesCut]);
        flight.Wait(12);

        flight.Fly(timeS => timeS >= 200);
        Assert.Equal(zeroS + 200, flight.NowS, 1.1);
        var last = flight.Events.OfType<Frame>().Last();
        Assert.All([0, 1], i => Assert.Equal(flight[i].Body.At.Z, last.Drones[i].At.Z, 0.5));
        flight.Fly();

        var (recording, frames, summary) = (
            new Recording(flight.Path),
            flight.Events.OfType<Frame>().ToList(),
            flight.Score()
        );
        Assert.IsType<Ended>(recording.Events().Last());
        Assert.Equal(new FileInfo(flight.Path).Length, recording.WholeBytes);
        Assert.Equal(Enumerable.Range(0, frames.Count).Select(i => (double)i), frames.Select(frame => frame.TimeS));
        Assert.All(frames[100..112], frame => Assert.Equal(DroneState.Failed, frame.Drones[0].State));
        Assert.Equal(recording.Scenario.Sensors[0].Track.At(150).X, frames[150].Sensors[0].X, 0.01);
        Assert.Equal(240, Assert.Single(flight.Events.OfType<Recalled>()).TimeS);
        Assert.Equal((true, 0), (summary.Complete, summary.DronesLost));
        Assert.InRange(summary.LongestOutageS!.Value, 15, 90);
        Assert.True(frames[199 - 5].Connected(recording.Scenario)[0], flight.Log);
        var drawnJ = flight.Emulator.Vehicles.Sum(vehicle => vehicle.Body.Spec.BatteryJ - vehicle.Body.BatteryJ);
        Assert.InRange(summary.EnergyJ / drawnJ, 0.95, 1.1);
        Assert.All(flight.Emulator.Vehicles, vehicle =>
            Assert.InRange(vehicle.Body.At.DistanceTo(vehicle.Setup.Pad), 0, 2)
        );
    }

    [Theory]
    [InlineData(true, "d1 is ours")]
    [InlineData(false, "d1 has changed to Return since the preflight, and is no longer ours")]
    public void A_px4_whose_failsafe_starts_after_the_preflight_is_taken_over_if_allowed(bool isAllowed, string line)
    {
        using var flight = new RestartedFlight(Firmware.Px4);
        flight.Fly(timeS => timeS >= 60);
        var modes = flight[0].Dialect.Modes;
        flight[0].Switch(modes.Hold);
        (flight.AdoptsFailsafes, flight.ConfirmsAfterS) = (isAllowed, 3);

        flight.Fly(timeS =>
        {
            if (timeS == 0 && flight[0].Mode == modes.Hold && flight.Table.Contains("flying in Hold"))
                flight[0].Switch(modes.Return, isFailsafe: true);
            return timeS >= 80;
        });

        Assert.Contains("d1 Warn state: flying in Hold; it will be taken over", flight.Table);
        Assert.Contains(line, flight.Log);
    }

    [Fact]
    public void A_vehicle_that_its_pilot_sent_home_is_not_taken_over_or_launched_again()
    {
        using var flight = new RestartedFlight(Firmware.Ardupilot);
        flight.Fly(timeS =>
        {
            if (timeS >= 90 && flight[1].Mode == flight[1].Dialect.Modes.Stream)
                flight[1].Switch(flight[1].Dialect.Modes.Return);
            return timeS >= 92;
        });

        flight.Fly(_ => flight[1].IsOn && flight[1].Mode == flight[1].Dialect.Modes.Stream);

        Assert.Contains("d2 Warn state: it was not ours when the program stopped", flight.Table);
        Assert.Contains("d1 is ours", flight.Log);
        Assert.True(flight.Score().Complete);
    }

    [Fact]
    public void A_swap_that_was_due_is_still_due_and_a_used_battery_is_still_noticed()
    {
        using var flight = new RestartedFlight(Firmware.Ardupilot, "fleet.battery_wh=25", "run.duration_s=600");
        flight.Emulator.HasCrew = false;
        int Spent() => flight.Emulator.Vehicles.ToList().FindIndex(v => !v.IsArmed && v.Gauge < 0.6);
        double? landedS = null;
        flight.Fly(timeS => Spent() >= 0 && timeS > (landedS ??= timeS) + 5);
        var (spent, id) = (flight[Spent()], $"d{Spent() + 1}");

        flight.Fly(timeS => timeS > landedS + 60);
        Assert.Matches($@"{id} is down with \d+ %; swap its battery", flight.Log);
        spent.PowerOff();
        flight.Wait(5);
        spent.PowerOn();
        flight.Wait(10);
        flight.Fly(_ => spent.IsArmed);

        Assert.Contains($"{id} has been powered up, and stays down: its gauge has started again at full", flight.Log);
        Assert.False(spent.IsArmed);
    }

    [Fact]
    public void A_vehicle_that_is_switched_off_does_not_hold_up_the_restart_and_joins_at_its_new_datum()
    {
        using var flight = new RestartedFlight(Firmware.Mixed, "run.duration_s=300");
        flight.Fly(timeS => timeS >= 90);
        flight[2].PowerOff();
        flight[2].Altimeter.AtBoot = () => 8;
        flight[0].Fail();
        var topM = 0.0;

        flight.Fly(timeS =>
        {
            if (timeS > 130 && !flight[2].IsOn && topM == 0)
                flight[2].PowerOn();
            topM = Math.Max(topM, flight[2].Body.At.Z);
            return false;
        });

        Assert.Contains("d1 Warn state: it was flying, and is not heard", flight.Table);
        Assert.Contains("d3 Warn state: it is not heard", flight.Table);
        Assert.InRange(topM, 29, 35);
        Assert.Equal((true, 1), (flight.Score().Complete, flight.Score().DronesLost));
    }

    [Fact]
    public void A_fleet_that_was_recalled_is_not_launched_again()
    {
        using var flight = new RestartedFlight(Firmware.Mixed);
        flight.Fly(timeS =>
        {
            if (timeS is >= 80 and < 80.2)
                flight.Flight!.Orders.Enqueue("home");
            return timeS >= 85;
        });

        flight.Fly();

        Assert.False(flight.Score().Complete);
        Assert.InRange(flight.Score().EndS, 100, 200);
        Assert.All(flight.Emulator.Vehicles, vehicle => Assert.False(vehicle.IsArmed));
    }

    [Fact]
    public void A_failsafe_that_has_been_switched_off_since_still_fails_the_preflight()
    {
        using var flight = new RestartedFlight(Firmware.Ardupilot);
        flight.Fly(timeS => timeS >= 30);
        var before = File.ReadAllBytes(flight.Path);
        flight[2].Parameters["FS_GCS_ENABLE"] = 0;

        flight.Fly();

        Assert.Contains("d3 Fail link loss: FS_GCS_ENABLE is 0", flight.Table);
        Assert.Equal(before, File.ReadAllBytes(flight.Path));
    }
}
