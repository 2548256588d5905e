namespace SwarmControl.Engine.Results;

internal sealed record VariedKey(string Key, IReadOnlyList<string> Values);

/// <summary>Which runs a study is made of: the same seeds under every combination of the varied keys.</summary>
/// <param name="Scenario">The scenario's full path.</param>
/// <param name="Set">Overrides that every run has.</param>
/// <param name="Target">The connected share that the smallest fleet is sought for.</param>
/// <param name="Fingerprint">
/// A hash of every variant's scenario, so that runs of a changed scenario are never mixed in.
/// </param>
internal sealed record StudyDesign(
    string Name,
    string Scenario,
    IReadOnlyList<string> Set,
    IReadOnlyList<VariedKey> Vary,
    int Runs,
    long FirstSeed,
    double? Target,
    string Fingerprint
)
{
    public const string FleetKey = "fleet.count";

    public int Variants => Vary.Aggregate(1, (product, key) => product * key.Values.Count);

    public int Total => Variants * Runs;

    public long SeedOf(int run) => FirstSeed + (run % Runs);

    /// <summary>The last key changes fastest.</summary>
    public string[] ValuesOf(int variant)
    {
        var values = new string[Vary.Count];
        for (var i = Vary.Count - 1; i >= 0; variant /= Vary[i--].Values.Count)
            values[i] = Vary[i].Values[variant % Vary[i].Values.Count];
        return values;
    }

    public IEnumerable<string> OverridesOf(int run) =>
        [.. Set, .. Vary.Zip(ValuesOf(run / Runs), (key, value) => $"{key.Key}={value}"), $"run.seed={SeedOf(run)}"];
}
