using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// One rule of the published JSON Schema, which is the only list of a scenario's keys, ranges and defaults. A general
/// validator cannot name lines, suggest keys or fill in defaults, so this applies the few keywords that the schema
/// uses.
/// </summary>
internal sealed class Schema
{
    private readonly string[] types,
        required,
        words;
    private readonly Dictionary<string, Schema> properties;
    private readonly Schema? items;
    private readonly double? minimum,
        maximum,
        above,
        below,
        minItems,
        maxItems,
        minLength;
    private readonly JsonElement? fallback;
    private readonly string? description;

    private Schema(JsonElement rule, JsonElement definitions)
    {
        if (Get("$ref") is { } name)
            rule = definitions.GetProperty(name.GetString()!.Split('/')[^1]);
        (types, required, words) = (Words("type"), Words("required"), Words("enum"));
        properties = Get("properties")
            ?.EnumerateObject()
            .ToDictionary(p => p.Name, p => new Schema(p.Value, definitions))
            ?? [];
        items = Get("items") is { } each ? new Schema(each, definitions) : null;
        (minimum, maximum, above, below) = (
            Bound("minimum"),
            Bound("maximum"),
            Bound("exclusiveMinimum"),
            Bound("exclusiveMaximum")
        );
        (minItems, maxItems, minLength) = (Bound("minItems"), Bound("maxItems"), Bound("minLength"));
        (fallback, description) = (Get("default"), Get("description")?.GetString());

        JsonElement? Get(string keyword) => rule.TryGetProperty(keyword, out var value) ? value : null;
        double? Bound(string keyword) => Get(keyword)?.GetDouble();
        string[] Words(string keyword) =>
            Get(keyword) is not { } value ? []
            : value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray().Select(word => word.GetString()!)]
            : [value.GetString()!];
    }

    public static string Json { get; } =
        new StreamReader(typeof(Schema).Assembly.GetManifestResourceStream("scenario.schema.json")!).ReadToEnd();

    public static Schema Scenario { get; } = Load();

    /// <summary>Throws at the first value that breaks a rule, and fills in the defaults.</summary>
    public void Apply(Setting value)
    {
        var type =
            value.Kind == JsonValueKind.Number && types.Contains("integer") && double.IsInteger(value.Number)
                ? "integer"
                : TypeOf(value);
        if (!types.Contains(type))
        {
            var expected = string.Join(" or ", types.Select(InWords));
            var hint = items is null ? "" : $". {description}";
            throw value.Error($"must be {expected}, not {Shown(value)}{hint}");
        }

        switch (value.Kind)
        {
            case JsonValueKind.Object:
                ApplyToMembers(value);
                break;
            case JsonValueKind.Array:
                if (value.Items.Count < minItems)
                    throw value.Error($"has {value.Items.Count} items and needs at least {minItems}. {description}");
                if (value.Items.Count > maxItems)
                    throw value.Error($"has {value.Items.Count} items and takes at most {maxItems}. {description}");
                foreach (var item in value.Items)
                    items!.Apply(item);
                break;
            case JsonValueKind.String:
                if (value.Text!.Length < minLength)
                    throw value.Error("is empty");
                if (words.Length > 0 && !words.Contains(value.Text))
                    throw value.Error($"cannot be \"{value.Text}\"; {Spelling.Suggest(value.Text, words)}");
                break;
            case JsonValueKind.Number:
                CheckRange(value);
                break;
        }
    }

    private static Schema Load()
    {
        var root = JsonElement.Parse(Json);
        return new Schema(root, root.GetProperty("$defs"));
    }

    private static string TypeOf(Setting value) =>
        value.Kind switch
        {
            JsonValueKind.Object => "object",
            JsonValueKind.Array => "array",
            JsonValueKind.String => "string",
            JsonValueKind.Number => "number",
            JsonValueKind.Null => "null",
            _ => "boolean",
        };

    private static string InWords(string type) =>
        type switch
        {
            "object" => "an object in { }",
            "array" => "a list in [ ]",
            "string" => "text in quotes",
            "number" => "a number",
            "integer" => "a whole number",
            "boolean" => "true or false",
            _ => type,
        };

    private static string Shown(Setting value) =>
        value.Kind == JsonValueKind.Number ? value.Label
        : value.Text is { } text ? $"the text \"{text}\""
        : InWords(TypeOf(value));

    private void ApplyToMembers(Setting section)
    {
        foreach (var (key, member) in section.Members)
        {
            if (!properties.TryGetValue(key, out var rule))
                throw new InputException(member.Place, $"{member.Path} is not a known key; {Hint(key)}");
            rule.Apply(member);
        }
        if (required.FirstOrDefault(key => section.Find(key) is null) is { } missing)
            throw section.Error($"needs \"{missing}\"");
        foreach (var (key, rule) in properties)
        {
            if (rule.fallback is { } value && section.Find(key) is null)
                section.Default(key, value);
        }
    }

    private string Hint(string key) =>
        Scenario
            .properties.FirstOrDefault(other => other.Value.items is null && other.Value.properties.ContainsKey(key))
            .Key
            is { } home
            ? $"it belongs in \"{home}\""
            : Spelling.Suggest(key, [.. properties.Keys.Where(known => known[0] != '$')]);

    private void CheckRange(Setting value)
    {
        var number = value.Number;
        var broken =
            !double.IsFinite(number) ? "a finite number"
            : number < minimum ? $"at least {minimum}"
            : number <= above ? $"more than {above}"
            : number > maximum ? $"at most {maximum}"
            : number >= below ? $"less than {below}"
            : null;
        if (broken is null)
            return;
        var hint = value.Path.EndsWith(".lat", StringComparison.Ordinal) ? "Are lat and lon swapped?" : description;
        throw value.Error($"must be {broken}, not {value.Label}. {hint}");
    }
}
