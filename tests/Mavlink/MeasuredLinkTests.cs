using SwarmControl.Engine.Events;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Web.Reports;

namespace SwarmControl.Tests.Mavlink;

public sealed class MeasuredLinkTests
{
    public const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -86},
               "access": {"frequency_mhz": 868, "tx_power_dbm": 0, "sensitivity_dbm": -72}}
        """;

    private static readonly Sender Sik = new(51, 68);

    [Fact]
    public void A_rehearsal_measures_the_interference_that_it_injects()
    {
        const string noise = """
            events=[{"at_s": 0, "type": "interference", "loss_db": 9,
                     "area": [[-900, -900], [900, -900], [900, 900], [-900, 900]]}]
            """;
        using var bench = new Bench(changes: [Budget, noise, "run.duration_s=90"]);
        var history = new RunHistory(bench.Scenario);

        bench.Fly(injects: true);
        bench.Events.ForEach(history.See);

        Assert.InRange(history.Backbone.Count, 50, 1000);
        Assert.InRange(history.Backbone.MeanDb, -9.7, -8.3);
    }

    [Fact]
    public void A_rehearsal_calls_no_link_missing_to_a_sensor_whose_place_is_not_known()
    {
        using var bench = new Bench(changes: [Budget, "sensors.0.source=udp", "run.duration_s=80"]);

        bench.Fly(injects: true);

        Assert.NotEmpty(bench.Events.OfType<LinksMeasured>());
        Assert.All(bench.Events.OfType<LinksMeasured>(), links => Assert.Empty(links.AllAccessOf));
    }

    [Fact]
    public void The_status_of_a_drones_own_radio_measures_its_link_to_the_base()
    {
        using var bench = new Bench(changes: [Budget, "fleet.count=1", "run.duration_s=80"]);
        using var feeds = new FeedSet(["sik:d1"], bench.Scenario, Assert.Fail);
        using var sending = bench.Clock.Every(1, () => bench.AirLink.SendFirst(null, Sik, Status(133, 114)));

        bench.Fly(linkFeeds: feeds);

        var measured = bench.Events.OfType<LinksMeasured>().ToList();
        // 114 / 1.9 - 127 is -67 dBm.
        Assert.Equal(
            [new LinkReading(FedSite.Base, FedSite.D1, 19)],
            measured.SelectMany(links => links.Readings).Distinct()
        );
        Assert.All(measured, links => Assert.Empty(links.AllBackboneOf));
    }

    [Fact]
    public void The_status_of_a_radio_that_drones_share_is_refused()
    {
        using var bench = new Bench(changes: [Budget]);
        using var feeds = new FeedSet(["sik:d1"], bench.Scenario, Assert.Fail);

        Assert.Contains(
            "names no neighbour",
            Assert.Throws<RefusedException>(() => bench.Fly(linkFeeds: feeds)).Message
        );
    }

    [Fact]
    public void Any_status_gives_the_weaker_known_signal_or_none_and_only_from_a_sik_radio_with_a_partner()
    {
        static LinkQuality? Read(Sender from, int local, int remote)
        {
            var frame = new byte[Packet.LongestBytes];
            return SikStatus.Read(
                new Packet(frame.AsSpan(0, Packet.Write(frame, Status(local, remote), from, 0, false)))
            );
        }
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var (local, remote) = (random.Next(1, 240), random.Next(1, 256));

            Assert.Equal((Math.Min(local, remote) / 1.9) - 127, Read(Sik, local, remote)!.Value.Decibels);
            Assert.Null(Read(Sik, local, 0));
            Assert.Null(Read(new Sender(1, 68), local, remote));
        }
        Assert.Null(Read(Sik, 255, 255));
    }

    private static RadioStatus Status(int local, int remote) => new(0, 0, (byte)local, (byte)remote, 100, 40, 40);
}
