using System.Net;
using System.Net.Sockets;
using System.Text;
using SwarmControl.Engine;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Mavlink;
using SwarmControl.Tests.Web;

namespace SwarmControl.Tests.Formats;

public sealed class FeedSourceTests
{
    public static int FreePort()
    {
        using var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.Client.LocalEndPoint!).Port;
    }

    [Fact]
    public async Task A_datagram_of_batman_is_of_the_node_that_sent_it_and_a_flood_is_cut_short()
    {
        var to = new IPEndPoint(IPAddress.Loopback, FreePort());
        using var site = new FedSite("batman", $"udpin::{to.Port}");
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        void Send() => sender.Send(Encoding.UTF8.GetBytes(FedSite.Originators), to);

        Send();
        await site.Until(links => links.Readings is [var link] && link.A == FedSite.Base);
        await site.Until(
            _ => site.Log.Contains("over the limit of 500 datagrams"),
            () => Enumerable.Range(0, 200).ToList().ForEach(_ => Send())
        );
    }

    [Fact]
    public async Task A_file_counts_when_it_is_rewritten_and_not_for_what_it_held_before()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("links", """{"format": 1, "from": "d2", "to": "base", "margin_db": 33}""");
        using var site = new FedSite("json", $"file:{path}");
        await Task.Delay(600);
        Assert.Empty(site.Collect().Readings);

        scratch.Write("links", FedSite.Lines);
        await site.Until(links => links.Readings.Length == 3);
        scratch.Write("links", new string(' ', LinkFeed.LargestBytes + 1));
        await site.Until(_ => site.Log.Contains("over the limit of 1 MB"));
    }

    [Theory]
    [InlineData("200 OK", FedSite.Graph, 0, "is heard: 3 links up, 1 with a margin")]
    [InlineData("200 OK", "<html>", 0, "not valid JSON")]
    [InlineData("200 OK", FedSite.Graph, LinkFeed.LargestBytes, "over the limit of 1 MB")]
    [InlineData("302 Found\r\nLocation: /elsewhere", "", 0, "answers 302")]
    [InlineData(null, "", 0, "has not answered in 3 s")]
    public async Task A_web_server_is_polled_and_its_faults_are_named_without_the_query(
        string? status,
        string body,
        int padding,
        string note
    )
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using var site = new FedSite("netjson", $"http://{server.LocalEndpoint}/graph?token=secret");
        async Task Serve()
        {
            while (status is not null)
            {
                using var client = await server.AcceptSocketAsync();
                await client.ReceiveAsync(new byte[4096]);
                var head = $"HTTP/1.1 {status}\r\nContent-Length: {body.Length + padding}\r\nConnection: close\r\n\r\n";
                await client.SendAsync(Encoding.UTF8.GetBytes(head + body));
            }
        }
        _ = Serve();

        await site.Until(_ => site.Log.Contains(note));

        Assert.DoesNotContain("secret", site.Log);
    }

    [Theory]
    [InlineData("olsr:file:x", "write json:SOURCE")]
    [InlineData("json:links.json", "write json:SOURCE")]
    [InlineData("json:file:no/such/folder/x", "its folder does not exist")]
    [InlineData("batman:file:x", "must say whose table it is")]
    [InlineData("batman@d9:file:x", "is no base, drone or sensor")]
    [InlineData("batman@d1:file:x", "needs mesh_nodes")]
    [InlineData("sik:walker", "must name the drone")]
    public void A_feed_that_cannot_work_is_refused(string option, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => new FeedSet([option], Ridge.With(Ridge.Budget), Assert.Fail)).Message
        );

    [Fact]
    public void A_disc_radio_takes_no_feed() =>
        Assert.Contains(
            "needs a link budget",
            Assert.Throws<InputException>(() => new FeedSet(["sik:d1"], Ridge.With(), Assert.Fail)).Message
        );

    [Fact]
    public void A_port_that_is_taken_is_refused()
    {
        using var holder = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));

        var refusal = Assert.Throws<RefusedException>(() =>
            new FedSite("json", $"udpin:{holder.Client.LocalEndPoint}")
        );

        Assert.Contains("cannot be opened", refusal.Message);
    }
}
