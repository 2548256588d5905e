using System.Text.Json.Nodes;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Reports;
using SwarmControl.Web.Views;
using static SwarmControl.Tests.Support.FedSite;

namespace SwarmControl.Tests.Web;

public sealed class MeasuredLinkViewTests
{
    private readonly Scenario plain = Ridge.With(Ridge.Budget);
    private readonly RunHistory history = new(Ridge.With(Ridge.Budget, "radio.shadowing_db=5"));

    [Fact]
    public void A_reading_is_compared_with_the_bare_budget_at_its_own_time_though_frames_come_late()
    {
        Frame[] frames =
        [
            Ridge.At(20, 1400, (100, 100)),
            Ridge.At(21, 1400, (400, 100)),
            Ridge.At(22, 1400, (700, 100)),
        ];

        foreach (var (frame, offsetDb) in frames.Zip([-2.0, -4, -6]))
            history.See(new LinksMeasured(frame.TimeS, [new(Base, D1, BudgetDb(frame) + offsetDb)], [], []));
        Array.ForEach(frames, history.See);

        var section = MeasuredLinks.Write(history);
        Assert.Contains(
            "3 readings were on average 4.0 dB worse than expected, with a standard deviation of 2.0 dB",
            section
        );
        Assert.Contains("<b>Access:</b> no link was measured", section);
        Assert.Contains("Only links that were up have a reading", section);
    }

    [Fact]
    public void A_link_is_missing_only_if_the_budget_expects_it_and_a_radio_says_that_it_is_down()
    {
        // The ridge hides the walker from the base. Nobody has spoken for the links of the second drone to the base.
        var frame = Ridge.At(20, 1400, (300, 100), (600, 100));

        history.See(new LinksMeasured(20, [new(D2, D1, 30), new(D1, D2, 30)], [D1], []) { Down = [(Base, Walker)] });
        history.See(frame);

        var rows = JsonNode.Parse(ViewJson.Write(history.Reel(withHistory: false)))!["scenes"]![0]![
            "measured"
        ]!.AsArray();
        Assert.Equal(2, rows.Count);
        Assert.Equal($"[-1,0,0,null,{BudgetDb(frame):0.#}]", rows[0]!.ToJsonString());
        Assert.StartsWith("[0,1,0,30,", rows[1]!.ToJsonString());
        Assert.Contains("was reported down once", MeasuredLinks.Write(history));
    }

    [Fact]
    public void A_reading_is_shown_for_some_seconds_and_counted_once()
    {
        history.See(new LinksMeasured(20, [new(Base, D1, 9)], [], []));

        for (var timeS = 20; timeS < 28; timeS++)
            history.See(Ridge.At(timeS, 1400, (300, 100)));

        Assert.Equal([1, 1, 1, 1, 1, 1, 0, 0], history.Scenes.Select(scene => scene.Measured.Length));
        Assert.Equal(1, history.Backbone.Count);
    }

    [Fact]
    public void A_run_without_readings_has_no_section()
    {
        history.See(Ridge.At(20, 1400, (300, 100)));

        Assert.Null(MeasuredLinks.Write(history));
    }

    private double BudgetDb(Frame frame) => plain.TrueLinks().Backbone.MarginDb(plain.Antennas[0], frame.Drones[0].At);
}
