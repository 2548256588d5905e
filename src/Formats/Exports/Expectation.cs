using System.Globalization;
using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Exports;

/// <summary>A limit on one figure of a summary, such as <c>connected&gt;=0.99</c>.</summary>
internal sealed partial record Expectation(string Key, bool IsAtLeast, double Limit)
{
    /// <summary>The figures that are shares. A limit over 1 on one of them is a percentage by mistake.</summary>
    private static readonly string[] Shares =
    [
        "connected",
        "delivered",
        "two_routes",
        "lowest_battery",
        "lost_to_rerouting",
        "lost_to_hops",
        "lost_to_capacity",
    ];

    /// <param name="keys">The figures that the summary will have.</param>
    /// <exception cref="InputException">It is not a limit on one of those.</exception>
    public static Expectation Parse(string text, IReadOnlyList<string> keys)
    {
        var place = $"--expect '{text}'";
        if (
            Form().Match(text) is not { Success: true, Groups: var parts }
            || !double.TryParse(parts[3].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var limit)
            || !double.IsFinite(limit)
        )
        {
            throw new InputException(
                place,
                "write KEY>=NUMBER or KEY<=NUMBER, in quotes so that the shell leaves it whole: 'connected>=0.99'"
            );
        }
        var key = parts[1].Value;
        if (!keys.Contains(key))
            throw new InputException(place, $"the summary has no figure \"{key}\"; {Spelling.Suggest(key, keys)}");
        return limit > 1 && key.Split('.').Any(Shares.Contains)
            ? throw new InputException(place, $"{key} is a share from 0 to 1, so 99 % is 0.99")
            : new Expectation(key, parts[2].Value == ">=", limit);
    }

    /// <param name="value">Null when the figure has none, which meets no limit.</param>
    /// <param name="of">What the figure is of, where there are several.</param>
    public Outcome Judge(double? value, string of = "") =>
        new(
            $"{this}{of}",
            IsAtLeast ? value >= Limit : value <= Limit,
            value is null ? $"{Key} has no value in this result" : $"{Key} is {value:0.#########}"
        );

    public override string ToString() => $"{Key}{(IsAtLeast ? ">=" : "<=")}{Limit}";

    [GeneratedRegex(@"^\s*(.+?)\s*(>=|<=)\s*(\S+)\s*$")]
    private static partial Regex Form();
}

/// <param name="Finding">What was found, in words.</param>
internal sealed record Outcome(string Name, bool Holds, string Finding);
