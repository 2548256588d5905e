using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>What cannot be learnt of a vehicle is said, and is never taken to be in order.</summary>
public class UnknownFactTests
{
    [Fact]
    public void A_vehicle_that_does_not_sign_is_named_as_the_reason_that_nothing_is_heard()
    {
        using var bench = new Bench(Firmware.Px4);
        bench.Station.Dispose();
        using var link = new Link("signed", bench.Wire, bench.Clock)
        {
            Signing = new Signing(new byte[32], () => DateTimeOffset.UtcNow),
        };
        using var station = new GroundStation([link], bench.Clock);

        bench.Run(async () =>
            Assert.Contains(
                "system 1, 2, 3 does not sign at all. PX4 up to 1.16 cannot",
                (
                    await Assert.ThrowsAsync<RefusedException>(() => VehicleDiscovery.Take(station, bench.Scenario, 3))
                ).Message
            )
        );
    }

    [Fact]
    public void Rally_points_that_cannot_be_read_are_not_taken_for_none()
    {
        using var bench = new Bench(returnsStraight: true);
        bench.Air.Loses = frame =>
            new Packet(frame) is { From.System: 2 } packet
            && packet.Is(out MissionCount count)
            && count.MissionType == ListKind.Rally;

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check();
            Assert.StartsWith(
                "d2 Warn",
                Assert.Single(table.Split('\n'), row => row.Contains("rally points could not"))
            );
            Assert.NotNull(deployment);
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_a_vehicle_that_is_known_to_be_simulated_may_wait_longer_at_a_speed(bool isKnown)
    {
        using var bench = new Bench(Firmware.Ardupilot);
        bench[0].Parameters["FS_GCS_TIMEOUT"] = 60;
        bench.Air.Loses = frame => !isKnown && new Packet(frame).Is(out AutopilotVersion _);

        bench.Run(async () =>
        {
            bench.Clock.Speed = 10_000;
            var table = (await bench.Check()).Table;
            Assert.Equal(
                (!isKnown, !isKnown),
                (table.Contains("d1 Fail link loss: FS_GCS_TIMEOUT is 60"), table.Contains("not known to be simulated"))
            );
        });
    }
}
