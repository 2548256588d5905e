using System.Text.Json.Nodes;
using SwarmControl.Engine.Links;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>Reads and writes <c>radio</c>: either fixed ranges, or two link budgets.</summary>
internal static class RadioSection
{
    private static readonly string[] DiscKeys = ["link_range_m", "beam_deg", "sensor_range_m"];

    private static readonly string[] BudgetKeys = ["fade_margin_db", "shadowing_db", "learning"];

    public static Radio Read(Setting radio) =>
        Links(radio) with
        {
            Mesh = new MeshSettings(
                radio.Find("reroute_s")?.Number ?? 0,
                (int?)radio.Find("max_hops")?.Number,
                radio.Find("capacity_kbps")?.Number
            ),
        };

    /// <summary>
    /// A preset is written as its figures, so that a recording does not change when a preset does. Keys that the first
    /// release lacked are left out at their defaults, so that its studies keep their fingerprints.
    /// </summary>
    public static JsonObject Write(Radio radio) =>
        ScenarioWriter.Keys([
            .. LinkKeys(radio),
            ("reroute_s", radio.Mesh.RerouteS > 0 ? radio.Mesh.RerouteS : null),
            ("max_hops", radio.Mesh.MaxHops),
            ("capacity_kbps", radio.Mesh.CapacityKbps),
        ]);

    private static Radio Links(Setting radio)
    {
        if (radio.Find("backbone") is null && radio.Find("access") is null)
        {
            if (radio.Find("link_range_m") is not { } range)
                throw radio.Error("needs \"link_range_m\", or \"backbone\" and \"access\"");
            if (BudgetKeys.Select(radio.Find).FirstOrDefault(key => key is not null) is { } misplaced)
            {
                throw misplaced.Error(
                    "needs a link budget in radio.backbone and radio.access, since a fixed range has no "
                        + "margin in decibels"
                );
            }

            return new DiscRadio(range.Number, radio.Find("beam_deg")?.Number, radio.Find("sensor_range_m")?.Number);
        }
        if (DiscKeys.Select(radio.Find).FirstOrDefault(key => key is not null) is { } disc)
        {
            throw disc.Error(
                "cannot be used with a link budget; leave out either it, or radio.backbone and radio.access"
            );
        }

        var shadowingDb = radio.Find("shadowing_db")?.Number ?? 0;
        var (backbone, access) = (Budget(radio["backbone"], shadowingDb), Budget(radio["access"], shadowingDb));
        var unshadowedDb = backbone.ShadowingDb + access.ShadowingDb == 0 ? 0 : (double?)null;
        return new BudgetRadio(backbone, access, radio.Find("fade_margin_db")?.Number ?? unshadowedDb)
        {
            Learns = radio.Find("learning") is null || radio.Is("learning"),
        };
    }

    private static (string, JsonNode?)[] LinkKeys(Radio radio) =>
        radio switch
        {
            DiscRadio disc =>
            [
                ("link_range_m", disc.LinkRangeM),
                ("beam_deg", disc.BeamDeg),
                ("sensor_range_m", disc.SensorRangeM),
            ],
            BudgetRadio budgets =>
            [
                ("backbone", Write(budgets.Backbone)),
                ("access", Write(budgets.Access)),
                ("fade_margin_db", budgets.FadeMarginDb),
                ("learning", budgets.Learns ? null : false),
            ],
            _ => throw new ArgumentException($"{radio.GetType().Name} has no place in a scenario file.", nameof(radio)),
        };

    private static JsonObject Write(LinkBudget budget) =>
        ScenarioWriter.Keys(
            ("frequency_mhz", budget.FrequencyMhz),
            ("tx_power_dbm", budget.TxPowerDbm),
            ("antenna_gain_db", budget.AntennaGainDb),
            ("sensitivity_dbm", budget.SensitivityDbm),
            ("exponent", budget.Exponent),
            ("shadowing_db", budget.ShadowingDb > 0 ? budget.ShadowingDb : null)
        );

    /// <summary>A preset's name, or figures, or a preset and the figures that differ from it.</summary>
    private static LinkBudget Budget(Setting link, double shadowingDb)
    {
        var name = link.Text is null ? link.Find("preset") : link;
        var preset =
            name is null ? null
            : RadioPresets.ByName.TryGetValue(name.Text!, out var known) ? known
            : throw name.Error(
                $"cannot be \"{name.Text}\"; {Spelling.Suggest(name.Text!, [.. RadioPresets.ByName.Keys])}"
            );
        double Figure(string key, double? otherwise) =>
            link.Find(key)?.Number ?? otherwise ?? throw link.Error($"needs \"{key}\", or a \"preset\"");
        var budget = new LinkBudget(
            Figure("frequency_mhz", preset?.FrequencyMhz),
            Figure("tx_power_dbm", preset?.TxPowerDbm),
            Figure("sensitivity_dbm", preset?.SensitivityDbm),
            Figure("antenna_gain_db", preset?.AntennaGainDb ?? 0),
            Figure("exponent", preset?.Exponent ?? 2),
            Figure("shadowing_db", shadowingDb)
        );
        return budget.MarginAtOneMetreDb > 0
            ? budget
            : throw link.Error(
                $"is {-budget.MarginAtOneMetreDb:0.#} dB short even at 1 m; check its power and sensitivity"
            );
    }
}
