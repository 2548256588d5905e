using System.Text.Json;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>The values of a feed's documents, each refused by its path if it is of the wrong type.</summary>
internal static class FeedValues
{
    public static string AsName(this Setting value) =>
        value.Kind is JsonValueKind.String or JsonValueKind.Number
            ? value.Label
            : throw value.Error("must be a name in quotes");

    public static double AsNumber(this Setting value, double least, double most) =>
        value.Kind == JsonValueKind.Number && value.Number >= least && value.Number <= most
            ? value.Number
            : throw value.Error($"must be a number from {least} to {most}");

    public static IReadOnlyList<Setting> AsList(this Setting value) =>
        value.Kind == JsonValueKind.Array ? value.Items : throw value.Error("must be a list in [ ]");
}
