using System.Text.Json;
using System.Text.RegularExpressions;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;
using SwarmControl.Mavlink.Fleet;
using static SwarmControl.Formats.Plans.Bounded;

namespace SwarmControl.Formats.Parameters;

/// <summary>The file of the vehicles' parameters as they were before we changed them.</summary>
internal static partial class ParameterFile
{
    private const int Format = 1;

    /// <summary>Reads the file if it is there, and writes it again at each change.</summary>
    public static ParameterBackup Open(string path) =>
        new(Path.Exists(path) ? Read(path) : [], entries => Write(path, entries));

    private static List<SavedParameter> Read(string path)
    {
        var root = SettingParser.Parse(TextFile.Read(path), path, "the parameter file");
        if (Whole(root["format"], 1, int.MaxValue) != Format)
            throw root["format"].Error($"is newer than this version reads, which is {Format}");
        if (root["parameters"].Kind != JsonValueKind.Array)
            throw root["parameters"].Error("must be a list");
        List<SavedParameter> entries = [];
        foreach (var item in root["parameters"].Items)
        {
            var entry = new SavedParameter(
                new VehicleIdentity(
                    Whole(item["system_id"], 1, byte.MaxValue),
                    Word(item["autopilot"], AutopilotName(), "ArduCopter or PX4"),
                    Word(item["hardware_id"], Hexadecimal(), "16 or 36 hexadecimal digits").ToUpperInvariant()
                ),
                Word(item["name"], ParameterName(), "up to 16 capitals, digits and underscores"),
                Value(item["original"]),
                Value(item["set_to"])
            );
            if (entries.Exists(other => other.Name == entry.Name && other.Vehicle == entry.Vehicle))
                throw item.Error($"gives {entry.Name} of system {entry.Vehicle.SystemId} again; remove one");
            entries.Add(entry);
        }
        return entries;
    }

    /// <summary>The new file is whole and on the disk before it takes the old one's place.</summary>
    private static void Write(string path, IReadOnlyList<SavedParameter> entries)
    {
        var draft = $"{path}.new";
        using (var file = new FileStream(draft, FileMode.Create))
        {
            using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteStartArray("parameters");
            foreach (var (vehicle, name, original, setTo) in entries)
            {
                json.WriteStartObject();
                json.WriteNumber("system_id", vehicle.SystemId);
                json.WriteString("autopilot", vehicle.Autopilot);
                json.WriteString("hardware_id", vehicle.HardwareId);
                json.WriteString("name", name);
                json.WriteNumber("original", original);
                json.WriteNumber("set_to", setTo);
                json.WriteEndObject();
            }
            json.WriteEndArray();
            json.WriteEndObject();
            json.Flush();
            file.Flush(flushToDisk: true);
        }
        File.Move(draft, path, overwrite: true);
    }

    private static double Value(Setting value) =>
        value.Kind == JsonValueKind.Number && float.IsFinite((float)value.Number)
            ? value.Number
            : throw value.Error("must be a number that a parameter can hold");

    private static string Word(Setting value, Regex form, string expected) =>
        value.Text is { } text && form.IsMatch(text) ? text : throw value.Error($"must be {expected}, in quotes");

    [GeneratedRegex(@"^(ArduCopter|PX4)\z")]
    private static partial Regex AutopilotName();

    [GeneratedRegex(@"^([0-9A-Fa-f]{16}|[0-9A-Fa-f]{36})\z")]
    private static partial Regex Hexadecimal();

    [GeneratedRegex(@"^[A-Z0-9_]{1,16}\z")]
    private static partial Regex ParameterName();
}
