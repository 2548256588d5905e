using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>
/// Reads an ns-2 movement file, as setdest, BonnMotion and SUMO write it. A track is named by its node's number.
/// </summary>
internal static partial class Ns2Track
{
    public static bool IsOne(string text) => TextFile.Words(text).Take(5).Any(row => Opening().IsMatch(row[0]));

    public static List<FileTrack> Read(string text, string path)
    {
        List<(string Node, Order Order)> orders = [];
        foreach (var row in TextFile.Words(text, "\""))
        {
            var words = Array.ConvertAll(row.Cells, word => word.ToLowerInvariant());
            var (timeS, rest) = words is ["$ns_" or "$ns", "at", var when, .. var after]
                ? (Number(when), after)
                : (double.NegativeInfinity, words);
            if (rest is ["$god_", ..] or ["set", "god_", ..] or [_, "set", "z_", _] or [_, "start" or "stop"])
                continue;
            var node = Node().Match(rest.FirstOrDefault("")).Groups[1].Value;
            orders.Add(
                (
                    node,
                    rest switch
                    {
                        [_, "set", "x_", var x] when node != "" => new Order(row.Line, timeS, Number(x), null, null),
                        [_, "set", "y_", var y] when node != "" => new Order(row.Line, timeS, null, Number(y), null),
                        [_, "setdest", var x, var y, [not '-', ..] speed] when node != "" => new Order(
                            row.Line,
                            timeS,
                            Number(x),
                            Number(y),
                            Number(speed)
                        ),
                        _ => throw new InputException(
                            $"{path} line {row.Line}",
                            "is not an ns-2 movement, such as $ns_ at 2 \"$node_(0) setdest 150 80 1.4\""
                        ),
                    }
                )
            );

            double Number(string word) =>
                Table.Number(word)
                ?? throw new InputException($"{path} line {row.Line}", $"\"{word}\" is not a number");
        }
        return
        [
            .. orders
                .GroupBy(entry => entry.Node, entry => entry.Order)
                .Select(own => new FileTrack(own.Key, fixes =>
                    Fill(fixes, [.. own.OrderBy(order => order.TimeS)], $"{path} line {own.First().Line}")
                )),
        ];
    }

    /// <summary>An order ends the move before it, wherever that has got to.</summary>
    private static void Fill(FixList fixes, Order[] orders, string place)
    {
        var placing = orders.TakeWhile(order => order.SpeedMps is null && order.TimeS <= 0).ToList();
        if (
            placing.FindLast(order => order.X is not null)?.X is not { } x
            || placing.FindLast(order => order.Y is not null)?.Y is not { } y
        )
        {
            throw new InputException(place, "this node has no starting place; it needs \"set X_\" and \"set Y_\"");
        }

        var (at, nowS) = (new Vec2(x, y), 0.0);
        fixes.Add(orders[0].Line, nowS, at);
        for (var i = placing.Count; i < orders.Length; i++)
        {
            var order = orders[i];
            if (order.TimeS > nowS)
                fixes.Add(order.Line, nowS = order.TimeS, at);
            var to = new Vec2(order.X ?? at.X, order.Y ?? at.Y);
            if (to == at || order.SpeedMps == 0)
                continue;
            var arrivesS = nowS + (at.DistanceTo(to) / order.SpeedMps ?? 0);
            var endS = i + 1 < orders.Length ? Math.Clamp(orders[i + 1].TimeS, nowS, arrivesS) : arrivesS;
            at = endS == arrivesS ? to : at.Lerp(to, (endS - nowS) / (arrivesS - nowS));
            fixes.Add(order.Line, nowS = endS, at);
        }
    }

    [GeneratedRegex(@"^\$(node_|ns_?$|god_)", RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    [GeneratedRegex(@"^\$node_\(([0-9]+)\)$")]
    private static partial Regex Node();

    /// <param name="SpeedMps">Null for an order that puts the node somewhere at once.</param>
    private sealed record Order(int Line, double TimeS, double? X, double? Y, double? SpeedMps);
}
