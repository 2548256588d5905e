using System.Text;
using System.Text.Unicode;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Text;

/// <summary>The one place where a user's text is decoded.</summary>
internal static class TextFile
{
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
            if (content.Split(between, StringSplitOptions.RemoveEmptyEntries) is [[not '#', ..], ..] words)
                yield return new Row(line, words);
        }
    }

    /// <summary>What is not Unicode is read as Latin-1: that can garble a name, but never a number.</summary>
    private static string Decode(byte[] bytes)
    {
        var unmarked = bytes switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().TrimStart('\ufeff');
    }
}
