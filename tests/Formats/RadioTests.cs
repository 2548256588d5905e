using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Formats;

public sealed class RadioTests
{
    [Fact]
    public void A_margin_is_the_budget_less_the_loss_with_distance()
    {
        // 20 + 4 + 85 dB, less 40.20 dB at a metre and 22 dB for each of three decades.
        var links = Read("""{"backbone": {"preset": "mesh-2400", "sensitivity_dbm": -85}, "access": "lora-868"}""")
            .TrueLinks();

        Assert.Equal(2.80, links.Backbone.MarginDb(new Vec3(0, 0, 100), new Vec3(1000, 0, 100)), 0.01);
    }

    [Fact]
    public void Planners_keep_the_fade_margin_in_hand_and_the_score_does_not()
    {
        var scenario = Read("""{"backbone": "mesh-2400", "access": "sik-915", "fade_margin_db": 6}""");
        var (a, b) = (new Vec3(0, 0, 100), new Vec3(500, 0, 100));

        Assert.Equal(
            6,
            scenario.TrueLinks().Backbone.MarginDb(a, b) - scenario.BelievedLinks().Backbone.MarginDb(a, b),
            1e-9
        );
    }

    [Fact]
    public void A_figure_replaces_a_presets_own_and_a_written_scenario_keeps_them_all()
    {
        var scenario = Read("""{"backbone": {"preset": "mesh-2400", "tx_power_dbm": 27}, "access": "lora-868"}""");

        var again = ScenarioReader.Parse(ScenarioWriter.Write(scenario), "again.json").Scenario;

        Assert.Equal(
            RadioPresets.ByName["mesh-2400"] with
            {
                TxPowerDbm = 27,
            },
            ((BudgetRadio)scenario.Radio!).Backbone
        );
        Assert.Equal(scenario.Radio, again.Radio);
    }

    [Fact]
    public void The_fade_margin_follows_from_each_budgets_shadowing_unless_it_is_given()
    {
        const string Budgets = """ "backbone": {"preset": "mesh-2400", "shadowing_db": 4}, "access": "lora-868" """;
        var scenario = Read($"{{{Budgets}, \"shadowing_db\": 5}}");

        Assert.Equal(new PerLink(0.9 * 4, 1.5 * 5), ((BudgetRadio)scenario.Radio!).KeptDb);
        Assert.Equal(new PerLink(2, 2), ((BudgetRadio)Read($"{{{Budgets}, \"fade_margin_db\": 2}}").Radio!).KeptDb);
        Assert.Equal(scenario.Radio, ScenarioReader.Parse(ScenarioWriter.Write(scenario), "again.json").Scenario.Radio);
    }

    [Theory]
    [InlineData("""{"link_range_m": 400}""", "", "loss_db needs a link budget")]
    [InlineData("""{"backbone": "sik-915", "access": "sik-915"}""", ", \"range_share\": 0.5", "give one of them")]
    public void A_loss_that_cannot_apply_is_refused(string radio, string more, string message)
    {
        var events = $$"""events=[{"at_s": 1, "type": "interference", "radius_m": 50, "loss_db": 6{{more}}}]""";

        Assert.Contains(message, Assert.Throws<InputException>(() => Sites.With($"radio={radio}", events)).Message);
    }

    [Fact]
    public void The_schema_and_the_manual_list_every_preset() => Assert.All(RadioPresets.ByName.Keys, name =>
        {
            Assert.Contains($"\"{name}\"", Schema.Json);
            Assert.Contains($"`{name}`", File.ReadAllText(Repository.File("docs/radio.md")));
        });

    [Theory]
    [InlineData("{}", "radio needs \"link_range_m\", or \"backbone\" and \"access\"")]
    [InlineData("""{"backbone": "sik-915"}""", "radio needs \"access\"")]
    [InlineData("""{"backbone": "sik-951", "access": "sik-915"}""", "did you mean \"sik-915\"")]
    [InlineData(
        """{"backbone": {"tx_power_dbm": 20}, "access": "sik-915"}""",
        "radio.backbone needs \"frequency_mhz\""
    )]
    [InlineData("""{"backbone": "sik-915", "access": {"frequency_mhz": 2.4}}""", "2.4 GHz is 2400")]
    [InlineData(
        """{"backbone": "sik-915", "access": "sik-915", "beam_deg": 90}""",
        "cannot be used with a link budget"
    )]
    [InlineData("""{"link_range_m": 400, "fade_margin_db": 3}""", "radio.fade_margin_db needs a link budget")]
    [InlineData("""{"link_range_m": 400, "shadowing_db": 3}""", "radio.shadowing_db needs a link budget")]
    public void A_mistake_is_named(string radio, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(radio)).Message);

    private static Scenario Read(string radio) => Sites.With($"radio={radio}");
}
