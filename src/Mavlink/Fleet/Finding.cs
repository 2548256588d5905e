namespace SwarmControl.Mavlink.Fleet;

internal enum Verdict
{
    Pass,
    Warn,

    /// <summary>Blocks arming.</summary>
    Fail,
}

/// <summary>One row of a preflight table. A failure's text names its cure.</summary>
internal sealed record Finding(string Topic, Verdict Verdict, string Text)
{
    /// <summary>
    /// Whether it matters only for an aircraft that exists after the flight, or that a pilot may take.
    /// </summary>
    public bool IsForTheField { get; init; }

    public static Finding Of(string topic, string? fault, string otherwise) =>
        new(topic, fault is null ? Verdict.Pass : Verdict.Fail, fault ?? otherwise);
}

/// <summary>The table of one vehicle, or of the flight as a whole.</summary>
internal sealed record Checklist(string Title, IReadOnlyList<Finding> Findings)
{
    public bool Fails => Findings.Any(finding => finding.Verdict == Verdict.Fail);
}
