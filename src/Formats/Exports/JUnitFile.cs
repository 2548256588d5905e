using System.Xml.Linq;

namespace SwarmControl.Formats.Exports;

/// <summary>Outcomes in the JUnit XML that CI servers show as test results.</summary>
internal static class JUnitFile
{
    /// <summary>Whether a file begins as such a report does, or is empty.</summary>
    public static bool MayReplace(string path) =>
        File.ReadLines(path).Take(5).ToList() is var lines
        && (lines.Count == 0 || lines.Exists(line => line.Contains("<testsuite", StringComparison.Ordinal)));

    public static void Write(TextWriter output, string suite, IReadOnlyList<Outcome> outcomes)
    {
        XAttribute[] counts = [new("tests", outcomes.Count), new("failures", outcomes.Count(each => !each.Holds))];
        var cases = outcomes.Select(outcome => new XElement(
            "testcase",
            new XAttribute("classname", Printable(suite)),
            new XAttribute("name", Printable(outcome.Name)),
            outcome.Holds
                ? new XElement("system-out", Printable(outcome.Finding))
                : new XElement("failure", new XAttribute("message", Printable(outcome.Finding)))
        ));
        new XDocument(
            new XElement(
                "testsuites",
                counts,
                new XElement("testsuite", new XAttribute("name", Printable(suite)), counts, cases)
            )
        ).Save(output);
        output.WriteLine();
    }

    /// <summary>XML cannot hold control characters.</summary>
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
