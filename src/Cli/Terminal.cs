namespace SwarmControl.Cli;

/// <summary>A command's standard streams and its stop signal.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress and warnings.</param>
/// <param name="IsLive">Whether <paramref name="Error"/> is a screen that can be redrawn.</param>
/// <param name="Stop">Signalled by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, TextReader In, bool IsLive, CancellationToken Stop)
{
    public void Warn(string text) => Error.WriteLine($"warning: {text}");

    public void Table(IEnumerable<(string Name, string Value)> rows)
    {
        var all = rows.ToList();
        foreach (var (name, value) in all)
            Out.WriteLine($"  {name.PadRight(all.Max(row => row.Name.Length))}  {value}");
    }
}

/// <summary>The program's exit codes, which docs/results.md lists.</summary>
internal enum Exit
{
    Done = 0,
    InternalFault = 1,
    BadInput = 2,
    Infeasible = 3,
    Refused = 4,
    Unmet = 5,
}
