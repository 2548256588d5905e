using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace SwarmControl.Formats.Text;

internal readonly record struct Row(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Rows of cells, as loggers and spreadsheets save them.</summary>
internal static partial class Table
{
    /// <summary>Spaces come last, since a cell may hold one.</summary>
    public static IReadOnlyList<string> Separators { get; } = ["\t", ";", ",", "|", " "];

    /// <summary>
    /// Leaves out empty rows and comments, which start with # and a space. A spreadsheet's #N/A is no comment.
    /// </summary>
    public static IEnumerable<Row> Rows(string text, string separator)
    {
        var options = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            TrimOptions = separator == " " ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == " " ? [] : [' '],
            BadDataFound = null,
        };
        using var parser = new CsvParser(new StringReader(separator == " " ? text.Replace('\t', ' ') : text), options);
        while (parser.Read())
        {
            var cells = parser
                .Record!.Select(cell => cell.Trim().Trim('\0'))
                .Where(cell => cell != "" || separator != " ")
                .ToArray();
            if (cells.Any(cell => cell != "") && !$"{cells[0]} ".StartsWith("# ", StringComparison.Ordinal))
                yield return new Row(parser.RawRow, cells);
        }
    }

    /// <summary>A heading in lower case, without its spaces, marks and bracketed unit.</summary>
    public static string Heading(string cell) => UnitOrPunctuation().Replace(cell, "").ToLowerInvariant();

    /// <summary>A plain number, with a point or a comma as its decimal mark.</summary>
    public static double? Number(string cell) =>
        double.TryParse(
            cell.Replace(',', '.').Replace('\u2212', '-'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number)
            ? number
            : null;

    public static string DoubtfulComma(string cell) =>
        $"the comma in {cell} may mark decimals or thousands; use a decimal point and no thousands mark";

    /// <summary>Whether a comma in a number could as well be separating its thousands.</summary>
    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    public static partial Regex MayBeThousands();

    [GeneratedRegex(@"[(\[](s|m|deg|degrees|°|utc)[)\]]|[^\p{L}\d]", RegexOptions.IgnoreCase)]
    private static partial Regex UnitOrPunctuation();
}
