using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace SwarmControl.Formats.Text;

/// <summary>Writes CSV, and puts an apostrophe before any text that a spreadsheet would run as a formula.</summary>
internal sealed class Cells(TextWriter output) : IDisposable
{
    private readonly CsvWriter csv = new(
        output,
        new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" },
        leaveOpen: true
    );

    public void Row(params ReadOnlySpan<string> cells)
    {
        foreach (var cell in cells)
        {
            csv.WriteField(
                cell.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
                && !double.TryParse(cell, CultureInfo.InvariantCulture, out _)
                    ? $"'{cell}"
                    : cell
            );
        }

        csv.NextRecord();
    }

    public void Dispose() => csv.Dispose();
}
