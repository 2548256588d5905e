using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Text;

/// <summary>The one place where a user's text is decoded.</summary>
internal static partial class TextFile
{
    private const int Windows1252 = 1252;

    public static string Read(string path) => Text(UserFile.Read(path), path);

    public static string Text(UserFile file, string path)
    {
        var text = Decode(file.Bytes).TrimEnd('\u001a', '\0');
        return string.IsNullOrWhiteSpace(text) ? throw new InputException(path, "is empty") : text;
    }

    /// <summary>The first character that is not a space, which tells XML and JSON from tables.</summary>
    public static char Opening(string text) => text.AsSpan().TrimStart()[0];

    /// <summary>The lines that are neither empty nor comments, as words.</summary>
    public static IEnumerable<Row> Words(string text, string separators = "")
    {
        using var reader = new StringReader(text);
        char[] between = [' ', '\t', '\u00a0', .. separators];
        for (var line = 1; reader.ReadLine() is { } content; line++)
        {
            if (
                content.Split(between, StringSplitOptions.RemoveEmptyEntries) is [var first, ..] words
                && !Comment().IsMatch(first)
            )
            {
                yield return new Row(line, words);
            }
        }
    }

    /// <summary>
    /// Whether nothing in a file says how it is encoded, so that its names may be garbled. Its numbers never are.
    /// </summary>
    public static bool IsGuessed(UserFile file) => DetectEncoding(file.Bytes) is null;

    private static string Decode(byte[] bytes)
    {
        var encoding = DetectEncoding(bytes) ?? CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().TrimStart('\ufeff');
    }

    private static Encoding? DetectEncoding(byte[] bytes) =>
        bytes switch
        {
            [not 0, 0, not 0, 0, ..] or [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => Declaration().Match(Encoding.Latin1.GetString(bytes.AsSpan(0, Math.Min(bytes.Length, 200))))
                is { Success: true } declared
                ? CodePagesEncodingProvider.Instance.GetEncoding(declared.Groups[1].Value)
                : null,
        };

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding=["']([\w-]+)""")]
    private static partial Regex Declaration();

    /// <summary>A spreadsheet's #N/A or #DIV/0! is no comment.</summary>
    [GeneratedRegex("^#(?![A-Z/0]+[!?]$|N/A$)")]
    private static partial Regex Comment();
}
