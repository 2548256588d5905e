using SwarmControl.Engine.Events;
using SwarmControl.Mavlink.Services;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class BatteryTests
{
    [Fact]
    public void ArduCopter_reads_full_on_half_a_battery_and_the_preflight_tells_by_its_voltage()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        bench[0].Body.BatteryJ /= 2;
        bench[0].PowerOn();

        bench.Run(async () =>
        {
            var table = (await bench.Check()).Table;
            Assert.True(table.Contains("d1 Pass battery: 100 %, 15.4 V"), table);
            Assert.Contains("d1 Warn battery: its gauge says full, but it has 15.4 V", table);
            Assert.DoesNotContain("d2 Warn", table);
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_reboot_on_the_same_battery_is_no_swap_until_it_is_changed_or_the_operator_says_so(bool isChanged)
    {
        using var bench = new Bench(
            Firmware.Ardupilot,
            ["fleet.count=1", "run.duration_s=600", "sensors.0.track=[[0, 90, 0]]"]
        );
        bench.Emulator.HasCrew = false;

        bench.Fly(async () =>
        {
            void Order(OperatorCommand command) =>
                bench.Flight!.Interventions.Enqueue(new Intervention(0, command, 0, []));
            async Task Reboot()
            {
                bench[0].PowerOff();
                await bench.Clock.Delay(5);
                bench[0].PowerOn();
            }
            await bench.Clock.Delay(150);
            Order(OperatorCommand.Return);
            await bench.Clock.Until(() => bench.Log.Contains("swap its battery"));
            await bench.Clock.Delay(3);
            await Reboot();
            Order(OperatorCommand.Resume);
            Assert.False(await bench.Clock.Until(() => bench[0].IsArmed, 60), bench.Log);
            Assert.Contains("stays down: its gauge has started again at full", bench.Log);

            if (isChanged)
            {
                bench[0].Body.BatteryJ = bench[0].Body.Spec.BatteryJ;
                await Reboot();
            }
            else
            {
                Order(OperatorCommand.Swapped);
            }
            Assert.True(await bench.Clock.Until(() => bench[0].IsArmed, 60), bench.Log);
        });
    }

    [Theory]
    [InlineData(25.2, 22.5, 22.9, true)] // The same battery, recovered a little.
    [InlineData(25.2, 21.6, 23.1, true)] // Another, at its storage charge.
    [InlineData(25.2, 22.5, 24.9, false)] // Another, nearly full.
    [InlineData(26.1, 22.8, 25.2, false)] // An ordinary full one after a high-voltage one.
    [InlineData(12.6, 12.6, 12.6, false)] // A simulator whose voltage never falls.
    [InlineData(25.2, 22.5, 65.535, false)] // No voltage is measured.
    public void A_full_gauge_is_doubted_when_the_voltage_is_nearer_to_used_than_to_full(
        double fullVolts,
        double usedVolts,
        double nextVolts,
        bool isDoubted
    )
    {
        var battery = new BatteryVoltage();
        void See(double volts, double charge) => battery.See((ushort)Math.Round(1000 * volts), charge, isArmed: false);

        See(fullVolts, 1);
        See(usedVolts, 0.4);
        battery.Reboot();
        See(nextVolts, 1);
        // Waiting on the ground lowers the gauge, and proves nothing.
        See(nextVolts, 0.9);

        Assert.Equal(isDoubted, battery.ContradictsGauge);
    }

    [Fact]
    public void A_battery_whose_voltage_falls_before_its_gauge_is_told_of_and_sends_ArduCopter_home()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        bench[0].Parameters["BATT_LOW_VOLT"] = 16.6;

        bench.Fly();

        Assert.Contains("d1 says: Battery 1 is low", bench.Log);
        Assert.Contains("d1 is returning, and has said \"Battery Failsafe\"", bench.Log);
    }
}
