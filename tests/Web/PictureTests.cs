using System.Text.Json.Nodes;
using System.Xml.Linq;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Scoring;
using SwarmControl.Web.Plots;
using SwarmControl.Web.Reports;
using SwarmControl.Web.Views;

namespace SwarmControl.Tests.Web;

public sealed class PictureTests
{
    private const string Interference = """
        events=[{"at_s": 0, "type": "interference", "range_share": 0.8, "for_s": 100,
                 "area": [[900, -100], [1100, -100], [1100, 100], [900, 100]]}]
        """;

    [Theory]
    [InlineData(Ridge.Disc)]
    [InlineData(Ridge.Budget)]
    public void The_covered_ground_in_a_report_is_where_the_score_would_connect_a_sensor(string radio)
    {
        // The second drone is behind the ridge, with no chain to the base, so what it hears does not count.
        var (scenario, frame) = (Ridge.With(radio), Ridge.At(20, 1400, (500, 60), (1600, 60)));
        var map = Playback(scenario, frame)["scenes"]![0]!["covered"]!;
        var (bits, stepM) = (Convert.FromBase64String((string)map["bits"]!), (double)map["step_m"]!);
        var (columns, rows) = ((int)map["columns"]!, (int)map["rows"]!);
        var southWest = new Vec2((double)map["south_west"]![0]!, (double)map["south_west"]![1]!);
        var (network, covered) = (frame.NetworkIn(scenario), new List<Vec2>());

        // The border of squares outside the map shows that it leaves no covered ground out.
        for (var row = -3; row < rows + 3; row++)
        {
            for (var column = -3; column < columns + 3; column++)
            {
                var (at, i) = (southWest + (new Vec2(column + 0.5, row + 0.5) * stepM), (row * columns) + column);
                var isDrawn =
                    row >= 0 && row < rows && column >= 0 && column < columns && (bits[i / 8] >> (i % 8)) % 2 == 1;
                Assert.Equal(network.Server(at) != Network.None, isDrawn);
                if (isDrawn)
                    covered.Add(at);
            }
        }
        Assert.InRange(covered.Max(at => at.X), 900, 1100);
        Assert.InRange(covered.Min(at => at.X), -1300, -600);
    }

    [Fact]
    public void Flat_ground_under_a_disc_radio_is_drawn_with_circles_and_no_map()
    {
        var playback = Playback(Sites.With("fleet.count=3"), Ridge.At(20, 400, (350, 60)));

        Assert.True((bool)playback["site"]!["radio"]!["circles"]!);
        Assert.Null(playback["scenes"]![0]!["covered"]);
    }

    [Theory]
    [InlineData(Ridge.Disc)]
    [InlineData(Ridge.Budget)]
    public void An_outage_names_each_cause_that_true_positions_give_and_its_place(string radio)
    {
        var report = Report(
            Ridge.With(radio),
            Ridge.At(20, 1400),
            Ridge.At(21, 1400, (0, 60)),
            Ridge.At(22, 1400, (0, 60), (600, 60)),
            Ridge.At(23, 1400, (0, 60), (600, 60), (1500, 60)),
            Ridge.At(24, 1400, (0, 60), (1000, 300), (1500, 60))
        );

        Assert.Contains(
            "4 s<td>walker<td>1400 m E of the base (46.50000, 8.01824)<td>no drone is flying with a working radio; "
                + "then out of range of every drone; then terrain hides it from every drone in range; "
                + "then its drone has no chain to the base",
            report
        );
        Assert.Contains("<path class=outage", report);
    }

    [Fact]
    public void An_outage_gives_what_the_planner_said_beside_the_true_cause()
    {
        var plan = new Plan(19, new Order[3], [], [new CutOff(0, Cause.TooFewDrones)], []);

        var report = Report(Ridge.With(), plan, Ridge.At(20, 1400, (600, 60)));

        Assert.Contains("<td>terrain hides it from every drone in range<td>too few drones", report);
    }

    [Fact]
    public void A_cut_off_sensor_shows_the_failing_link_with_the_most_margin()
    {
        var (scenario, frame) = (Ridge.With(Ridge.Budget), Ridge.At(20, 1400, (700, 90), (500, 350)));
        var links = scenario.TrueLinks();
        double MarginDb(int i) => links.Access.MarginDb(frame.Drones[i].At, links.SensorAntenna(frame.Sensors[0]));

        var link = new TrueNetwork(scenario, frame).SensorLink(0)!;

        Assert.True(MarginDb(0) < MarginDb(1) && MarginDb(1) < 0);
        Assert.Equal((1, MarginDb(1), RadioCause.Terrain), (link.To, link.MarginDb, link.Cause));
    }

    [Fact]
    public void Out_of_range_a_further_drone_in_plain_sight_is_a_better_link_than_a_nearer_one_behind_a_ridge()
    {
        var network = new TrueNetwork(Ridge.With(Ridge.Budget), Ridge.At(20, 1900, (600, 60), (3300, 60)));

        var link = network.SensorLink(0)!;

        Assert.Equal((1, RadioCause.OutOfRange), (link.To, link.Cause));
    }

    [Fact]
    public void A_sensor_that_the_base_hears_is_connected_by_a_link_to_the_base()
    {
        var scene = Playback(Ridge.With(Ridge.Budget), Ridge.At(20, 200))["scenes"]![0]!;

        var link = scene["sensor_links"]![0]!;
        Assert.Equal((1, -1, 0), ((int)scene["sensors"]![0]![2]!, (int)link[1]!, (int)link[3]!));
        Assert.Empty(scene["cut_off"]!.AsArray());
    }

    [Theory]
    [InlineData(Ridge.Disc)]
    [InlineData(Ridge.Budget)]
    public void The_links_that_are_shown_as_up_are_those_of_the_score_under_interference(string radio)
    {
        var (scenario, random, seen) = (Ridge.With(radio, Interference), new Random(1), new HashSet<bool?>());
        (double, double) Drone() => (random.Next(-500, 2500), random.Next(210, 400));
        for (var trial = 0; trial < 500; trial++)
        {
            var frame = Ridge.At(20, random.Next(-900, 2400), Drone(), Drone());
            var (shown, connected) = (new TrueNetwork(scenario, frame), frame.Connected(scenario)[0]);

            Assert.Equal(connected, shown.SensorLink(0)?.Cause == RadioCause.None);
            Assert.All(shown.DroneLinks(), link =>
                Assert.Equal(shown.Network.Uplink[link.From] != Network.None, link.MarginDb >= 0)
            );
            seen.Add(connected);
        }
        Assert.Equal(2, seen.Count);
    }

    [Theory]
    [InlineData(1, "met")]
    [InlineData(2, "missed")]
    public void The_connected_figure_is_green_only_from_the_stated_target(int cutOffS, string verdict)
    {
        var frames = Enumerable
            .Range(20, 201)
            .Select(t => t > 220 - cutOffS ? Ridge.At(t, 100) : Ridge.At(t, 100, (0, 60)));

        var report = Report(Ridge.With(), [.. frames]);

        Assert.Contains($"<dt>Connected</dt><dd class='{verdict}'>", report);
        Assert.Contains($"The target of 99.5 % connected is <b class={verdict}>", report);
    }

    [Fact]
    public void A_solver_plot_has_relief_and_covered_ground_over_terrain_and_circles_only_on_flat_ground()
    {
        var placed = new Deployed([new Station(0, new Vec3(400, 0, 60), [])], [], 0, null, []);
        List<string> Drawn(Scenario scenario) =>
            [
                .. XDocument
                    .Parse(SolverPlots.Placement(scenario, placed, null))
                    .Descendants()
                    .Select(element => (string?)element.Attribute("class") ?? element.Name.LocalName)
                    .Where(kind => kind is "image" or "covered" or "cover"),
            ];

        Assert.Equal(["image", "covered"], Drawn(Ridge.With()));
        Assert.Equal(["cover"], Drawn(Sites.With()));
    }

    private static JsonNode Playback(Scenario scenario, Frame frame)
    {
        var history = new RunHistory(scenario);
        history.See(frame);
        return JsonNode.Parse(ViewJson.Write(history.Reel(withHistory: false)))!;
    }

    private static string Report(Scenario scenario, params RunEvent[] events)
    {
        var (history, scorer) = (new RunHistory(scenario), new Scorer(scenario));
        foreach (var runEvent in events)
        {
            history.See(runEvent);
            scorer.See(runEvent);
        }
        return RunReport.Write(history, "simulation", scorer.Sum());
    }
}
