using System.CommandLine;
using System.Globalization;
using SwarmControl.Engine;

namespace SwarmControl.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Common
{
    public static Argument<string> Folder() => new("DIR") { Description = "A folder that run wrote." };

    public static Option<bool> Force() => new("--force") { Description = "Overwrite what is there." };

    public static Option<double?> Speed(string description) => Positive("--speed", "X", description);

    public static Option<double?> Positive(string name, string valueName, string description) => new(name)
    {
        Description = description,
        HelpName = valueName,
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value > 0 && double.IsFinite(value)) return value;
            result.AddError($"{name} must be a number above 0, not \"{text}\"");
            return null;
        },
    };

    /// <summary>Writes a file whole or not at all, and never over another unasked.</summary>
    public static void WriteFile(string path, bool force, Action<TextWriter> write)
    {
        if (Directory.Exists(path)) throw new InputException(path, "is a folder; name a file");
        if (File.Exists(path) && !force) throw new InputException(path, "already exists; choose another name, or add --force to overwrite it");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var draft = $"{path}.{Environment.ProcessId}.part";
        try
        {
            using (var writer = new StreamWriter(draft)) write(writer);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
