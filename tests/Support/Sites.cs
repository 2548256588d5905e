using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Support;

internal static class Sites
{
    /// <summary>A walker who goes from one hop out to two.</summary>
    public const string Valley = """
        {
          "base": [0, 0, 0],
          "radio": {"link_range_m": 450, "beam_deg": 120},
          "fleet": {"count": 5},
          "run": {"duration_s": 400, "warmup_s": 100},
          "sensors": [{"id": "walker", "track": [[0, 400, 0], [400, 800, 100]]}]
        }
        """;

    /// <summary>The valley, with changes written as for <c>--set</c>.</summary>
    public static Scenario With(params string[] changes) =>
        ScenarioReader.Parse(Valley, "valley.json", changes).Scenario;
}
