using System.Text;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Tests.Web;
using static SwarmControl.Tests.Support.FedSite;

namespace SwarmControl.Tests.Formats;

public sealed class LinkFeedTests
{
    [Fact]
    public void A_signal_is_measured_from_its_own_radios_sensitivity_and_the_weaker_direction_counts()
    {
        using var site = new FedSite("json");

        var links = site.Hear(Lines);

        Assert.Equal([new(Base, D1, 12), new(D1, Walker, 7), new LinkReading(D1, D2, 4.5)], links.Readings);
        Assert.Equal([D1], links.AllBackboneOf);
        Assert.Empty(links.AllAccessOf);
    }

    [Theory]
    [InlineData("""{"to": "d2", "up": true}""")]
    [InlineData("""{"to": "stranger", "margin_db": 9}""")]
    public void A_list_with_a_link_that_gives_no_reading_is_not_taken_as_whole(string link)
    {
        using var site = new FedSite("json");

        var links = site.Hear(
            $$"""{"format":1,"from":"d1","all":["backbone"],"links":[{"to":"base","margin_db":3},{{link}}]}"""
        );

        Assert.Equal([new LinkReading(Base, D1, 3)], links.Readings);
        Assert.Empty(links.AllBackboneOf);
        Assert.Empty(links.Down);
    }

    [Fact]
    public void A_link_that_only_its_far_end_lists_is_not_missing()
    {
        using var site = new FedSite("json");

        var links = site.Hear(
            """
            {"format": 1, "from": "d1", "all": ["backbone"], "links": []}
            {"format": 1, "from": "d2", "to": "d1", "up": true}
            """
        );

        Assert.Empty(links.AllBackboneOf);
        Assert.Equal([(Base, D1)], links.Down);
    }

    [Fact]
    public void A_parked_drone_gives_no_reading_and_a_silent_one_is_not_called_missing()
    {
        using var site = new FedSite("json");
        site.Drones[1] = site.Drones[1] with { State = DroneState.Failed };

        var links = site.Hear(Lines + """{"format": 1, "from": "d3", "to": "base", "margin_db": 40}""");

        Assert.Equal([new(Base, D1, 12), new LinkReading(D1, Walker, 7)], links.Readings);
        Assert.Empty(links.AllBackboneOf);
    }

    [Theory]
    [InlineData("""{"from": "d1", "to": "base", "margin_db": 1}""", "needs \"format\"")]
    [InlineData("""{"format": 2, "from": "d1"}""", "format must be 1")]
    [InlineData("""{"format": 1, "from": "d1", "to": "base", "rssi": -70}""", "did you mean \"rssi_dbm\"")]
    [InlineData("""{"format": 1, "from": "d1", "to": "base", "rssi_dbm": 70}""", "dBm below 0")]
    [InlineData("""{"format": 1, "from": "d1", "to": "base", "margin_db": "7"}""", "must be a number")]
    [InlineData("""{"format": 1, "from": "d1", "to": "base"}""", "needs one of")]
    [InlineData("d1,base,7", "not valid JSON")]
    public void A_bad_line_is_explained_and_the_next_is_kept(string line, string cause)
    {
        using var site = new FedSite("json");

        var links = site.Hear(line + "\r\n" + """{"format": 1, "from": "d2", "to": "base", "margin_db": 2}""");

        Assert.Equal([new LinkReading(Base, D2, 2)], links.Readings);
        Assert.Contains(cause, site.Log);
    }

    [Fact]
    public void A_graph_gives_its_signals_and_zero_for_a_poor_cost_and_nothing_for_a_good_one()
    {
        using var site = new FedSite("netjson");

        var links = site.Hear(Graph);

        Assert.Equal([new(D1, D2, 0), new LinkReading(D2, Walker, 17)], links.Readings);
        Assert.Empty(links.AllBackboneOf);
        Assert.Equal([(Base, D2)], links.Down);
        Assert.Equal([Base], links.AllAccessOf);
        Assert.DoesNotContain("does not know", site.Log);
    }

    [Theory]
    [InlineData("etx_ff", "2.0", true)]
    [InlineData("TQ", "2.6", true)]
    [InlineData("ETX", "1.9", false)]
    [InlineData("ETX", "1024", false)]
    [InlineData("ff_dat_metric", "40", false)]
    public void A_cost_is_poor_only_in_a_metric_and_on_a_scale_that_are_known(string metric, string cost, bool isPoor)
    {
        using var site = new FedSite("netjson");

        var links = site.Hear(
            $$"""
            {"type": "NetworkGraph", "metric": "{{metric}}",
             "links": [{"source": "10.0.0.11", "target": "10.0.0.12", "cost": {{cost}}}]}
            """
        );

        Assert.Equal(isPoor ? [new LinkReading(D1, D2, 0)] : [], links.Readings);
        Assert.Empty(links.Down);
    }

    [Fact]
    public void A_collection_from_olsrd2_is_matched_by_router_address_and_its_wired_networks_are_no_neighbours()
    {
        using var site = new FedSite("netjson");

        var links = site.Hear(Collection);

        Assert.Equal([(Base, D2)], links.Down);
        Assert.DoesNotContain("does not know", site.Log);
    }

    [Fact]
    public void Only_a_direct_originator_rates_a_link_and_one_behind_another_is_missing()
    {
        using var site = new FedSite("batman@base");

        var links = site.Hear(Originators);

        Assert.Equal([new LinkReading(Base, D1, 0)], links.Readings);
        Assert.Equal([Base], links.AllBackboneOf);
        // The walker has never been in this mesh, so its absence says nothing.
        Assert.Empty(links.AllAccessOf);
        Assert.Empty(links.Down);
    }

    [Fact]
    public void A_neighbour_that_has_long_been_silent_is_down_and_a_throughput_is_no_margin()
    {
        using var site = new FedSite("batman@d1");

        var links = site.Hear(Neighbours);

        Assert.Empty(links.Readings);
        Assert.Empty(links.AllBackboneOf);
        Assert.Equal([(D1, D2)], links.Down);
    }

    [Fact]
    public void An_unknown_neighbour_is_named_once_and_voids_the_list_unless_it_is_declared()
    {
        static string Table(string address) => $$"""[{"neigh_address": "{{address}}", "last_seen_msecs": 5}]""";
        using var site = new FedSite("batman@base");
        site.Hear(Originators);

        Assert.Empty(site.Hear(Table("02:00:00:00:00:77")).AllBackboneOf);
        Assert.Empty(site.Hear(Table("02:00:00:00:00:77")).Down);
        Assert.Single(site.Notes, note => note.Contains("\"02:00:00:00:00:77\", which the scenario does not know"));
        Assert.Equal([Base], site.Hear(Table("02:00:00:00:00:99")).AllBackboneOf);
    }

    [Fact]
    public void A_feed_says_when_it_falls_silent_and_when_it_is_back()
    {
        using var site = new FedSite("json");
        site.Hear(Lines);

        for (var second = 0; second < 30; second++)
            site.Collect();
        site.Hear(Lines);

        Assert.Equal(3, site.Notes.Count);
        Assert.EndsWith("has given nothing for 10 s, so its links are not measured", site.Notes[1]);
        Assert.EndsWith("is heard: 3 links up, 3 with a margin", site.Notes[2]);
    }

    [Fact]
    public void Minutes_of_rubbish_and_new_names_make_few_notes_and_no_control_characters()
    {
        using var site = new FedSite("json");

        for (var second = 0; second < 290; second++)
        {
            site.Hear(
                $$"""{"key{{second}}": 1}{{'\n'}}{"format": 1, "from": "\u001b[2J{{second}}", "to": "d1", "up": true}"""
            );
        }

        Assert.Equal(12, site.Notes.Count);
        Assert.DoesNotContain(site.Notes, note => note.Any(char.IsControl));
    }

    [Fact]
    public void What_came_before_the_flight_gives_no_reading()
    {
        using var site = new FedSite("json", hasBegun: false);
        site.Feed.Read(Encoding.UTF8.GetBytes(Lines));

        Assert.Empty(site.Collect().Readings);
    }

    [Fact]
    public void Mesh_nodes_are_written_only_when_given_and_read_back()
    {
        var again = ScenarioReader.Parse(ScenarioWriter.Write(Ridge.With(Ridge.Budget, Nodes)), "again").Scenario;

        Assert.Equal(["base", "d1", "d2", "walker", null], again.MeshNodes.Select(node => node.Id));
        Assert.Equal(["02-00-00-00-00-0B", "10.0.0.11"], again.MeshNodes[1].Addresses);
        Assert.DoesNotContain("mesh_nodes", ScenarioWriter.Write(Ridge.With()));
    }

    [Theory]
    [InlineData("mesh_nodes.3.id=walkr", "did you mean \"walker\"")]
    [InlineData("mesh_nodes.2.addresses.0=02:00:00:00:00:0b", "as an earlier address is")]
    [InlineData("sensors.0.id=d1", "more than one")]
    public void A_node_that_cannot_be_told_is_refused(string change, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Ridge.With(Nodes, change)).Message);
}
