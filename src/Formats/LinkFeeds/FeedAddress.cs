using System.Text.RegularExpressions;
using SwarmControl.Engine;

namespace SwarmControl.Formats.LinkFeeds;

internal enum FeedKind
{
    Json,
    NetJson,
    Batman,
    Sik,
}

/// <summary>A value of <c>--link-quality</c>.</summary>
/// <param name="Node">For batman-adv, the node whose table it is.</param>
/// <param name="Source">For a SiK radio, the drone at its far end.</param>
internal sealed partial record FeedAddress(FeedKind Kind, string? Node, string Source)
{
    public const string Option = "--link-quality";

    public const string Forms =
        "json:SOURCE, netjson:SOURCE, batman@NODE:SOURCE or sik:DRONE, where SOURCE is udpin:HOST:PORT, "
        + "file:PATH or an http address";

    public bool IsUdp => Source.StartsWith("udpin:", StringComparison.Ordinal);

    public static FeedAddress Parse(string text) =>
        Pattern().Match(text) is { Success: true, Groups: var parts }
            ? new FeedAddress(
                Enum.Parse<FeedKind>(parts["kind"].Value, ignoreCase: true),
                parts["node"].Success ? parts["node"].Value : null,
                parts["source"].Value
            )
            : throw new InputException($"{Option} {text}", $"write {Forms}");

    public InputException Error(string cause) => new($"{Option} {this}", cause);

    /// <summary>It goes into logs and reports, so an address is given without its password and query.</summary>
    public override string ToString() =>
        $"{Kind}".ToLowerInvariant()
        + (Node is null ? ":" : $"@{Node}:")
        + (Source.StartsWith("http", StringComparison.Ordinal) ? Secrets().Replace(Source, "") : Source);

    [GeneratedRegex(@"^(?:(?<kind>json|netjson|sik)|(?<kind>batman)(?:@(?<node>[^:]+))?):(?<source>.+)\z")]
    private static partial Regex Pattern();

    [GeneratedRegex(@"(?<=//)[^/]*@|\?.*")]
    private static partial Regex Secrets();
}
