using SwarmControl.Cli;
using SwarmControl.Engine.Models;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Sim;

public sealed class CalibrationTests : IDisposable
{
    private static readonly PowerModel Heavy = new(
        new Airframe(WeightN: 45, RotorAreaM2: 0.7, InducedSpeedMps: 5.2, FuselageDrag: 1.1, PayloadW: 20)
    );

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Legs of 20 s at rising speeds, of which each sixth is a climb.</summary>
    internal static byte[] Log(
        int seconds = 400,
        double topMps = 16,
        double noise = 0.04,
        bool hasCurrent = true,
        bool isArmed = true
    )
    {
        var (stream, now, random, frame) = (
            new MemoryStream(),
            DateTimeOffset.UnixEpoch.AddYears(56),
            new Random(1),
            new byte[Packet.LongestBytes]
        );
        using (var log = new Tlog(stream, () => now))
        {
            void Send<T>(T message)
                where T : unmanaged => log.Append(frame.AsSpan(0, Packet.Write(frame, message, new Sender(7, 1), 0)));
            for (var t = 0; t < seconds; t++, now = now.AddSeconds(1))
            {
                var (speed, climb) = t / 20 % 6 is < 5 and var leg ? (leg * topMps / 4, 0.0) : (0, 2.5);
                var watts = Heavy.Watts(speed, climb) * (1 + (noise * ((2 * random.NextDouble()) - 1)));
                Send(new Heartbeat(0, 2, 3, isArmed ? (byte)128 : (byte)0, 4));
                Send(
                    new GlobalPositionInt(
                        0,
                        465_000_000,
                        80_000_000,
                        0,
                        50_000,
                        (short)(speed * 60),
                        (short)(speed * 80),
                        (short)(climb * -100),
                        0
                    )
                );
                Send(
                    new SysStatus(
                        VoltageBattery: 22_200,
                        CurrentBattery: hasCurrent ? (short)(watts / 22.2 * 100) : (short)-1
                    )
                );
            }
        }
        return stream.ToArray();
    }

    [Fact]
    public void The_fit_recovers_a_known_airframe_in_a_form_that_a_scenario_takes()
    {
        var output = Calibrate(Log()).Succeeds().Out;

        var fitted = Sites.With($"fleet.power={File.ReadAllText(scratch["power.json"])}").Fleet.Standard.Power;
        Assert.All([(0, 0), (6, 0), (10, 0), (16, 0), (0, 4)], ((int Speed, int Climb) at) =>
            Assert.InRange(fitted.Watts(at.Speed, at.Climb) / Heavy.Watts(at.Speed, at.Climb), 0.98, 1.02)
        );
        Assert.Matches(@"Error +\S+ W rms, 2\.\d % of the mean", output);
    }

    [Theory]
    [InlineData(40, 16, 0.04, true, true, "and 60 s are needed")]
    [InlineData(400, 1, 0.04, true, true, "legs at several speeds")]
    [InlineData(400, 16, 0.6, true, true, "the best fit is off by")]
    [InlineData(400, 16, 0.04, false, true, "no battery current")]
    [InlineData(400, 16, 0.04, true, false, "never reports its battery while armed")]
    public void A_log_that_cannot_support_a_fit_says_why(
        int seconds,
        double topMps,
        double noise,
        bool hasCurrent,
        bool isArmed,
        string message
    )
    {
        var refusal = Calibrate(Log(seconds, topMps, noise, hasCurrent, isArmed));

        Assert.Equal(Exit.BadInput, refusal.Exit);
        Assert.Contains(message, refusal.Error);
        Assert.False(File.Exists(scratch["power.json"]));
    }

    private Invocation Calibrate(byte[] log)
    {
        File.WriteAllBytes(scratch["flight.tlog"], log);
        return Invocation.Of("calibrate", scratch["flight.tlog"], "--out", scratch["power.json"]);
    }
}
