using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class SharedRadioTests
{
    [Theory]
    [InlineData(EmulatedRadio.UsualBytesPerS, 1)]
    [InlineData(2500, 2)]
    [InlineData(2500, 3)]
    public void Five_vehicles_on_a_lossy_radio_have_no_failsafe_and_answer_land_and_return_in_two_seconds(
        double bytesPerS,
        int seed
    )
    {
        var flight = new RadioFlight(bytesPerS, seconds: 200, seed);

        Assert.Equal((0, 5), (flight.Failsafes, flight.Airborne));
        Assert.InRange(flight.LandS, 0, 2);
        Assert.InRange(flight.ReturnS, 0, 2);
    }

    [Fact]
    public void Setpoints_beyond_the_budget_do_not_starve_a_request()
    {
        using var bench = new Bench(budget: 2304);
        var link = bench.Station.Links[0];

        bench.With(async vehicle =>
        {
            using var flood = bench.Clock.Every(0.02, () =>
                link.SendFirst(
                    null,
                    new Sender(255, 190),
                    default(SetPositionTargetGlobalInt) with
                    {
                        TargetSystem = 99,
                    }
                )
            );
            await bench.Clock.Delay(3);
            Assert.Equal(2, await vehicle.Parameters.Read("NAV_DLL_ACT"));
        });
    }

    [Fact]
    public void Px4_must_wait_longer_for_setpoints_on_a_shared_radio()
    {
        using var bench = new Bench(Firmware.Px4, ["fleet.count=5"], budget: 2304);

        bench.Run(async () =>
        {
            var table = (await bench.Check()).Table;
            Assert.Matches("Fail link loss: COM_OF_LOSS_T is 1, .* carries 1 of its 5 vehicles. Set it to 2", table);
            Assert.Contains("room for 7 vehicles", table);
            Assert.NotNull((await bench.Check(mayChange: true)).Deployment);
        });

        Assert.Equal(2, bench[0].Parameters["COM_OF_LOSS_T"]);
    }

    [Fact]
    public void The_preflight_says_how_many_vehicles_a_radio_carries()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.count=8"], budget: 2304);

        bench.Run(async () => Assert.Contains("setpoints for 8 vehicles, only for 7", (await bench.Check()).Table));
    }

    [Theory]
    [InlineData(51, 68, 2304.0)]
    [InlineData(1, 240, null)]
    public void A_sik_radio_behind_udp_gets_a_budget_and_a_wifi_bridge_does_not(
        byte system,
        byte component,
        double? budget
    )
    {
        using var bench = new Bench(Firmware.Ardupilot);
        bench.Wire.Inbox.Enqueue((bench.Air, RadioReport(system, component)));

        bench.Run(async () =>
            Assert.Equal(budget is not null, (await bench.Check()).Table.Contains("a telemetry radio is behind it"))
        );

        Assert.Equal(budget, bench.Station.Links[0].BytesPerS);
    }

    [Fact]
    public void A_radio_that_is_first_heard_after_the_preflight_changes_no_budget()
    {
        using var bench = new Bench();

        bench.Run(async () =>
        {
            await bench.Check();
            bench.Wire.Inbox.Enqueue((bench.Air, RadioReport(51, 68)));
            await bench.Clock.Delay(1);
        });

        Assert.Null(bench.Station.Links[0].BytesPerS);
    }

    [Fact]
    public void A_stream_with_an_id_above_255_is_switched_off_on_a_radio()
    {
        using var bench = new Bench(Firmware.Px4, budget: 2304);
        const int escStatus = 291;
        using var stream = bench.Clock.Every(0.5, () =>
            bench.Wire.Inbox.Enqueue((bench.Air, [Packet.V2, 1, 0, 0, 0, 1, 1, escStatus % 256, 1, 0, 0, 0, 0]))
        );

        bench.Run(() => bench.Clock.Delay(15));

        Assert.Single(bench.Sent<CommandLong>(), command =>
            command is { Command: Command.SetMessageInterval, Param1: escStatus, Param2: -1, TargetSystem: 1 }
        );
    }

    private static byte[] RadioReport(byte system, byte component) =>
        CodecTests.Encode(default(RadioStatus) with { Txbuf = 100 }, system, component, v1: true);
}
