using System.Text;
using System.Text.Json;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Json;

/// <summary>Reads JSON with comments and trailing commas into <see cref="Setting"/>s.</summary>
internal sealed class SettingParser
{
    private readonly byte[] bytes;
    private readonly string source;
    private int line,
        counted;

    private SettingParser(string json, string source, int line) =>
        (bytes, this.source, this.line) = (Encoding.UTF8.GetBytes(json.ReplaceLineEndings("\n")), source, line);

    /// <param name="name">What errors call the whole document.</param>
    public static Setting Parse(string json, string file, string name = "the scenario")
    {
        try
        {
            var root = new SettingParser(json, file, 1).Document();
            root.Name = name;
            return root;
        }
        catch (JsonException fault)
        {
            var cause = fault
                .Message.Split(" LineNumber:")[0]
                .Replace(" Change the reader options.", "", StringComparison.Ordinal);
            var hint = json.AsSpan().TrimStart() is ['<', ..]
                ? " It looks like XML; a GPX or KML file is named inside a scenario."
                : "";
            throw new InputException($"{file} line {fault.LineNumber + 1}", $"this is not valid JSON: {cause}{hint}");
        }
    }

    /// <summary>
    /// Applies <c>section.key=value</c>. A number in the path picks an item of a list, from zero, and a star all.
    /// </summary>
    public static void Override(Setting root, string assignment)
    {
        var source = $"--set {assignment}";
        if (assignment.Split('=', 2) is not [{ Length: > 0 } path, var text])
            throw new InputException(source, "write it as section.key=value, such as fleet.count=12");
        Override(root, path.Replace("]", "", StringComparison.Ordinal).Split('.', '['), text, source);
    }

    private static void Override(Setting here, string[] steps, string text, string source)
    {
        var value = Value(text, source);
        foreach (var (i, step) in steps.Index())
        {
            var isLast = i == steps.Length - 1;
            if (here.Kind == JsonValueKind.Object)
            {
                here = isLast
                    ? here.Set(step, value)
                    : here.Find(step) ?? here.Set(step, new Setting(JsonValueKind.Object, source, 0));
                continue;
            }
            if (here.Kind != JsonValueKind.Array)
                throw new InputException(source, $"{here.Path} is a single value, with no \"{step}\" in it");
            if (step == "*" && here.Items.Count > 0)
            {
                for (var item = 0; item < here.Items.Count; item++)
                    Override(here, [$"{item}", .. steps[(i + 1)..]], text, source);
                return;
            }
            if (!int.TryParse(step, out var index) || index < 0 || index >= here.Items.Count)
            {
                throw new InputException(
                    source,
                    $"{here.Path} is a list of {here.Items.Count}; pick an item by its number, from 0, or all by *"
                );
            }

            if (isLast)
                here.Replace(index, value);
            here = here.Items[index];
        }
    }

    /// <summary>Parses an override's value. Text that is not valid JSON is taken as a string.</summary>
    private static Setting Value(string text, string source)
    {
        try
        {
            return new SettingParser(text, source, 0).Document();
        }
        catch (JsonException)
        {
            return new Setting(JsonValueKind.String, source, 0) { Text = text };
        }
    }

    private Setting Document()
    {
        var reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
        );
        if (!reader.Read())
            throw new InputException(source, "holds only comments");
        var root = Next(ref reader);
        reader.Read();
        return root;
    }

    private Setting Next(ref Utf8JsonReader reader)
    {
        if (line > 0)
            line += bytes.AsSpan(counted, (int)reader.TokenStartIndex - counted).Count((byte)'\n');
        counted = (int)reader.TokenStartIndex;
        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                var list = new Setting(JsonValueKind.Array, source, line);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    list.Add(Next(ref reader));
                return list;
            case JsonTokenType.StartObject:
                var section = new Setting(JsonValueKind.Object, source, line);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = Text(ref reader);
                    reader.Read();
                    var member = Next(ref reader);
                    if (section.Find(key) is not null)
                        throw new InputException(member.Place, $"\"{key}\" is given twice; remove one");
                    section.Set(key, member);
                }
                return section;
            case JsonTokenType.Number:
                return new Setting(JsonValueKind.Number, source, line)
                {
                    Number = reader.TryGetDouble(out var number) ? number : double.NaN,
                };
            case JsonTokenType.String:
                return new Setting(JsonValueKind.String, source, line) { Text = Text(ref reader) };
            default:
                return new Setting(
                    reader.TokenType == JsonTokenType.Null ? JsonValueKind.Null
                        : reader.GetBoolean() ? JsonValueKind.True
                        : JsonValueKind.False,
                    source,
                    line
                );
        }
    }

    private string Text(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{source} line {line}", "a \\u escape is not a whole character");
        }
    }
}
