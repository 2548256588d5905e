using System.Text;
using System.Text.Unicode;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Text;

/// <summary>The one place where a user's text file is opened and decoded.</summary>
internal static class TextFile
{
    private const long LargestBytes = 512 << 20;

    public static string Read(string path)
    {
        if (Directory.Exists(path))
            throw new InputException(path, "is a folder, not a file");
        if (!File.Exists(path))
            throw new InputException(path, "there is no such file");
        try
        {
            if (new FileInfo(path).Length > LargestBytes)
                throw new InputException(path, $"is larger than the limit of {LargestBytes >> 20} MB");
            var text = Decode(File.ReadAllBytes(path)).TrimEnd('\u001a', '\0');
            return string.IsNullOrWhiteSpace(text) ? throw new InputException(path, "is empty") : text;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"cannot be read: {fault.Message}");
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
