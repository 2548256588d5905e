using SwarmControl.Engine;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats;

/// <summary>Loads scenarios, with the tracks, zones and terrain that they name.</summary>
public static class ScenarioFiles
{
    /// <summary>Reads a scenario's file.</summary>
    /// <param name="path">JSON with comments.</param>
    /// <param name="overrides">Each is <c>section.key=value</c>, as for <c>--set</c>.</param>
    /// <exception cref="InputException">A file cannot be read, or a value cannot be used.</exception>
    public static LoadedScenario Load(string path, params string[] overrides) =>
        Loaded(ScenarioReader.Read(path, overrides));

    /// <summary>Reads a scenario's text. Its paths start from the current folder.</summary>
    /// <param name="json">JSON with comments.</param>
    /// <param name="overrides">Each is <c>section.key=value</c>, as for <c>--set</c>.</param>
    /// <exception cref="InputException">A file cannot be read, or a value cannot be used.</exception>
    public static LoadedScenario Parse(string json, params string[] overrides) =>
        Loaded(ScenarioReader.Parse(json, "scenario", overrides));

    private static LoadedScenario Loaded(ScenarioFile file) => new(file.Scenario, file.Assumptions);
}
