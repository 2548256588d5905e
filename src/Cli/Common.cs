using System.CommandLine;
using System.Globalization;
using SwarmControl.Engine;

namespace SwarmControl.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Common
{
    public static Argument<string> Folder() => new("DIR") { Description = "A folder that run or fly wrote." };

    public static Option<bool> Force() => new("--force") { Description = "Overwrite what is there." };

    public static Option<string> Planner() =>
        new Option<string>("--planner", "--method")
        {
            Description =
                "search is a local search. cg and exact also re-solve the next minute by that method, and auto does so while the network is small.",
            DefaultValueFactory = _ => "auto",
        }.AcceptOnlyFromAmong("auto", "search", "cg", "exact");

    public static Option<double?> Speed(string description) => Positive("--speed", "X", description);

    public static Option<double?> Positive(string name, string valueName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    && value > 0
                    && double.IsFinite(value)
                )
                {
                    return value;
                }

                result.AddError($"{name} must be a number above 0, not \"{text}\"");
                return null;
            },
        };

    /// <summary>Refuses a path that could not be written, before any work is done.</summary>
    public static void Claim(string path, bool force)
    {
        if (Path.GetFileNameWithoutExtension(path) == "" || Directory.Exists(path))
            throw new InputException($"\"{path}\"", "does not name a file");
        if (File.Exists(path) && !force)
            throw new InputException(path, "already exists; choose another name, or add --force to overwrite it");
    }

    /// <summary>Writes a file only once its content is whole, and never over another unasked. A link is written through, not replaced.</summary>
    public static void WriteFile(string path, bool force, Action<TextWriter> write)
    {
        Claim(path, force);
        using var draft = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            FileOptions.DeleteOnClose
        );
        using (var writer = new StreamWriter(draft, leaveOpen: true))
            write(writer);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        draft.Position = 0;
        draft.CopyTo(file);
    }
}
