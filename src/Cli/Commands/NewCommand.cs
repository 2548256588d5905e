using System.CommandLine;
using System.Text.Json;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Cli.Commands;

internal sealed class NewCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> name;
    private readonly Option<bool> force;

    public NewCommand(Terminal terminal)
        : base("new", "Write a commented starter scenario, and the schema that lets an editor check it.", "new site")
    {
        this.terminal = terminal;
        name = Takes(new Argument<string>("NAME") { Description = "Becomes NAME.json." });
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var given = parsed.GetRequiredValue(name);
        var path = Path.GetExtension(given) is ".json" or ".jsonc" ? given : $"{given}.json";
        using var starter = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream("starter.json")!);
        var title = JsonSerializer.Serialize(Path.GetFileNameWithoutExtension(path));
        OutputFile.Write(path, parsed.GetValue(force), file =>
            file.Write(starter.ReadToEnd().Replace("\"starter\"", title, StringComparison.Ordinal))
        );
        var schema = Path.Combine(Path.GetDirectoryName(path) ?? "", "scenario.schema.json");
        if (!File.Exists(schema))
            File.WriteAllText(schema, Schema.Json);
        var stem = Path.GetFileNameWithoutExtension(path);
        terminal.Out.WriteLine($"Wrote {path}. Edit it, then: swarmcontrol run {path} --out results/{stem}");
        return Exit.Done;
    }
}
