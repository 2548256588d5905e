using System.Globalization;
using System.Text.Json;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Json;

/// <summary>A JSON value with its file, line and path, for error messages.</summary>
/// <param name="source">A file, or the option that set it.</param>
/// <param name="line">From one, or zero when the source has no lines.</param>
internal sealed class Setting(JsonValueKind kind, string source, int line)
{
    private List<Setting>? items;
    private OrderedDictionary<string, Setting>? members;
    private Setting? parent;

    public JsonValueKind Kind => kind;

    public double Number { get; init; }

    public string? Text { get; init; }

    /// <summary>What errors call a whole document.</summary>
    public string? Name { get; set; }

    public IReadOnlyList<Setting> Items => items ?? [];

    public IEnumerable<KeyValuePair<string, Setting>> Members => members ?? [];

    /// <summary>A name that may have been written as a number.</summary>
    public string Label => Text ?? Number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Such as <c>sensors[2].track</c>.</summary>
    public string Path =>
        parent is null ? ""
        : parent.items is { } siblings ? $"{parent.Path}[{siblings.IndexOf(this)}]"
        : $"{parent.Path}.{parent.Members.First(member => member.Value == this).Key}".TrimStart('.');

    public int Line => line;

    public string Place => line == 0 ? source : $"{source} line {line}";

    /// <summary>A member that is required, or that the schema gives a default.</summary>
    public Setting this[string key] => Find(key) ?? throw Error($"needs \"{key}\"");

    public bool Is(string key) => Find(key)?.Kind == JsonValueKind.True;

    public Setting? Find(string key) => members?.GetValueOrDefault(key);

    public InputException Error(string cause) => new(Place, $"{Name ?? Path} {cause}");

    public void Add(Setting item)
    {
        (items ??= []).Add(item);
        item.parent = this;
    }

    public void Replace(int index, Setting item) => (items![index], item.parent) = (item, this);

    /// <summary>Setting a member to JSON's null takes it away.</summary>
    public Setting Set(string key, Setting member)
    {
        members ??= [];
        if (member.Kind == JsonValueKind.Null)
            members.Remove(key);
        else
            (members[key], member.parent) = (member, this);
        return member;
    }

    /// <summary>A section, which is empty when it was not written.</summary>
    public Setting Section(string key) => Find(key) ?? Set(key, new Setting(JsonValueKind.Object, source, 0));

    public void Default(string key, JsonElement value) =>
        Set(
            key,
            value.ValueKind == JsonValueKind.Number
                ? new Setting(JsonValueKind.Number, source, line) { Number = value.GetDouble() }
                : new Setting(JsonValueKind.String, source, line) { Text = value.GetString() }
        );
}
