using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Mavlink;

public class LinkTests
{
    private readonly Clock clock = new();

    [Theory]
    [InlineData("udpin://127.0.0.1:14540", "udpin:127.0.0.1:14540")]
    [InlineData("udpin://:14540", "udpin:127.0.0.1:14540")]
    [InlineData("tcpout://[::1]:5760", "tcp:::1:5760")]
    [InlineData("serial:///dev/ttyUSB0:57600", "serial:/dev/ttyUSB0:57600")]
    public void Both_spellings_of_a_link_are_read_and_no_host_means_loopback(string url, string meaning) =>
        Assert.Equal(meaning, $"{LinkAddress.Parse(url)}");

    [Theory]
    [InlineData("udp:14550")]
    [InlineData("tcp:127.0.0.1:99999")]
    [InlineData("serial:/dev/ttyUSB0")]
    public void A_bad_link_is_named(string url) =>
        Assert.StartsWith(url, Assert.Throws<InputException>(() => LinkAddress.Parse(url)).Message);

    [Fact]
    public void A_port_in_use_is_refused_with_a_hint()
    {
        using var taken = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));

        Assert.Contains(
            "another ground station",
            Assert
                .Throws<RefusedException>(() => LinkAddress.Parse($"udpin:{taken.Client.LocalEndPoint}").Open())
                .Message
        );
    }

    [Theory]
    [InlineData("udpin", "udpout")]
    [InlineData("tcpin", "tcp")]
    public void Frames_cross_both_ways_and_again_after_the_listener_restarts(string listens, string calls)
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var place = $"{probe.LocalEndpoint}";
        probe.Stop();
        using var caller = Open($"{calls}:{place}");

        for (var life = 0; life < 2; life++)
        {
            using var listener = Open($"{listens}:{place}");
            Assert.True(Crosses(caller, listener) && Crosses(listener, caller));
        }
    }

    [SkippableFact]
    public async Task A_serial_line_carries_frames_both_ways_and_again_after_it_is_replugged()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs a pseudo-terminal");
        using var scratch = new Scratch();
        var first = Plug(scratch["radio"]);
        using var link = Open($"serial:{scratch["radio"]}:57600");

        // The bytes are ones that a terminal would translate or swallow.
        foreach (var seq in (ushort[])[0x0D0A, 0x1311])
        {
            using var far = seq == 0x0D0A ? first : Plug(scratch["radio"]);
            var heard = false;
            Assert.True(
                Eventually(() =>
                {
                    far.Write([.. "boot text\r\n"u8, .. CodecTests.Encode(new MissionCurrent(seq))]);
                    link.Poll((_, packet) => heard |= packet.Is(out MissionCurrent current) && current.Seq == seq);
                    return heard;
                })
            );
            link.Send(null, new Sender(9, 9), new MissionCurrent(0x0A13));
            await Task.Run(() =>
                {
                    List<byte> back = [];
                    while (back is not [.., 9, 9, 42, 0, 0, 0x13, 0x0A])
                        back.Add((byte)far.ReadByte());
                })
                .WaitAsync(TimeSpan.FromSeconds(20));
        }
    }

    [Fact]
    public void A_frame_split_at_any_byte_is_put_together()
    {
        var (wire, frame, heard) = (new MemoryTransport(), CodecTests.Encode(new MissionCurrent(5)), 0);
        using var link = new Link("wire", wire, clock);
        foreach (var part in frame)
            wire.Inbox.Enqueue((wire, [part]));

        link.Poll((_, _) => heard++);

        Assert.Equal(1, heard);
    }

    [Fact]
    public void Under_a_key_only_a_radios_status_passes_unsigned()
    {
        var (wire, heard) = (new MemoryTransport(), new List<int>());
        using var link = new Link("wire", wire, clock)
        {
            Signing = new Signing(new byte[32], () => DateTimeOffset.UtcNow),
        };
        wire.Inbox.Enqueue(
            (
                wire,
                [
                    .. CodecTests.Encode(new MissionCurrent(5)),
                    .. CodecTests.Encode(default(RadioStatus), 51, 68, v1: true),
                ]
            )
        );

        link.Poll((_, packet) => heard.Add(packet.Id));

        Assert.Equal((109, 1), (Assert.Single(heard), link.Unverified));
    }

    [Fact]
    public void A_frame_that_holds_a_key_is_neither_logged_nor_passed_on()
    {
        var (wire, stream) = (new MemoryTransport(), new MemoryStream());
        using var link = new Link("wire", wire, clock) { Log = new Tlog(stream, () => DateTimeOffset.UtcNow) };
        wire.Inbox.Enqueue((wire, [Packet.V2, 2, 0, 0, 0, 1, 1, 0, 1, 0, 42, 42, 0, 0]));

        link.Poll((_, _) => Assert.Fail("passed on"));
        link.Log.Flush();

        Assert.Equal(0, stream.Length);
    }

    private static bool Eventually(Func<bool> holds) =>
        Enumerable
            .Range(0, 2000)
            .Any(_ =>
            {
                Thread.Sleep(10);
                return holds();
            });

    private static bool Crosses(Link from, Link to)
    {
        var heard = false;
        return Eventually(() =>
        {
            from.Poll((_, _) => { });
            from.Send(null, new Sender(1, 1), new MissionCurrent(3));
            to.Poll((_, packet) => heard |= packet.Is(out MissionCurrent _));
            return heard;
        });
    }

    /// <summary>Makes a pseudo-terminal appear at a path, and returns its far end.</summary>
    private static FileStream Plug(string path)
    {
        const int readWrite = 2,
            noControl = 0x100,
            closeOnExec = 0x80000;
        var far = OpenTerminal(readWrite | noControl | closeOnExec);
        Assert.Equal(0, Unlock(far));
        File.Delete(path);
        File.CreateSymbolicLink(path, Marshal.PtrToStringAnsi(NameOf(far))!);
        return new FileStream(new SafeFileHandle(far, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenTerminal(int flags);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int terminal);

    [DllImport("libc", EntryPoint = "ptsname")]
    private static extern nint NameOf(int terminal);

    private Link Open(string url) => new(url, LinkAddress.Parse(url).Open(), clock);
}
