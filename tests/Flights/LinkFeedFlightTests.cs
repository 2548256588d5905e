using System.Net;
using System.Net.Sockets;
using System.Text;
using SwarmControl.Engine.Events;
using SwarmControl.Formats.Recordings;
using SwarmControl.Tests.Formats;
using SwarmControl.Tests.Mavlink;

namespace SwarmControl.Tests.Flights;

[Collection(nameof(FlightTests))]
public sealed class LinkFeedFlightTests
{
    private static readonly string[] Changes =
    [
        MeasuredLinkTests.Budget,
        "radio.shadowing_db=1",
        "fleet.count=1",
        "run.warmup_s=5",
        "run.duration_s=80",
        """sensors=[{"id": "walker", "at": [130, 0]}, {"id": "near", "at": [10, 0]}]""",
    ];

    [Fact]
    public void A_feeds_readings_are_recorded_and_reported_and_none_is_simulated()
    {
        using var vehicles = new VehicleProcesses("emulator", Changes);
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var to = new IPEndPoint(IPAddress.Loopback, FeedSourceTests.FreePort());
        var lines = Encoding.UTF8.GetBytes(
            """
            {"format": 1, "from": "d1", "to": "base", "rssi_dbm": -71}
            {"format": 1, "from": "d1", "to": "walker", "up": false}
            """
        );
        using var sending = new Timer(_ => sender.Send(lines, to), null, 0, 100);

        var recording = Fly(vehicles, "--link-quality", $"json:udpin:{to}");
        sending.Change(Timeout.Infinite, 0);

        var measured = recording.Events().OfType<LinksMeasured>().ToList();
        Assert.Equal(
            [new LinkReading(FedSite.Base, FedSite.D1, 15)],
            measured.SelectMany(links => links.Readings).Distinct()
        );
        Assert.Equal([(FedSite.D1, FedSite.Walker)], measured.SelectMany(links => links.Down).Distinct());
        Assert.EndsWith("; scored by a simulated field of shadowing", recording.Source);
        Assert.Contains(vehicles.Printed, line => line.Contains("and not by the real radios"));
        Assert.Contains("readings were on average", File.ReadAllText(vehicles.Scratch["flight/report.html"]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Readings_are_simulated_only_where_faults_are_injected(bool injects)
    {
        using var vehicles = new VehicleProcesses("emulator", Changes);

        var recording = Fly(vehicles, injects ? ["--inject"] : []);

        Assert.Equal(injects, recording.Events().OfType<LinksMeasured>().Any());
        Assert.Equal(injects, recording.Source.Contains("link readings are simulated"));
    }

    private static Recording Fly(VehicleProcesses vehicles, params string[] options)
    {
        vehicles.Succeeds(
            vehicles.Start([
                "fly",
                VehicleProcesses.Scenario,
                "--out",
                vehicles.Scratch["flight"],
                .. Changes.SelectMany(change => new[] { "--set", change }),
                .. options,
                .. vehicles.Arming,
            ])
        );
        return new Recording(vehicles.Scratch["flight/recording.msgpack"]);
    }
}
