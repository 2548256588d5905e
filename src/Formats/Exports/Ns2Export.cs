using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

internal static class Ns2Export
{
    /// <summary>
    /// ns-2 moves nodes in a plane and wants them inside a field of positive x and y, so heights go and the origin
    /// moves.
    /// </summary>
    public static void Write(TextWriter output, Scenario scenario, RecordedTracks tracks)
    {
        List<RecordedTrack> nodes =
        [
            .. scenario.Antennas.Select((at, i) => new RecordedTrack($"{i + 1}", "base", [new RecordedPoint(0, at)])),
            .. tracks.All,
        ];
        var places = nodes.SelectMany(node => node.Points).Select(point => point.At.XY);
        var shift = new Vec2(Math.Ceiling(1 - places.Min(at => at.X)), Math.Ceiling(1 - places.Min(at => at.Y)));
        output.Write(
            $"# The origin is at {shift.X}, {shift.Y}, in a field of {places.Max(at => at.X) + shift.X + 2:0} by "
                + $"{places.Max(at => at.Y) + shift.Y + 2:0} m. Heights are left out.\n"
        );
        foreach (var (i, node) in nodes.Index())
        {
            // A comment is Tcl too, where a line's end or a backslash in a name would count.
            output.Write(
                $"# Node {i} is {node.Kind} "
                    + $"{string.Concat(node.Id.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'))}\n"
            );
            var (x, y) = node.Points[0].At.XY + shift;
            output.Write($"$node_({i}) set X_ {x:F3}\n$node_({i}) set Y_ {y:F3}\n$node_({i}) set Z_ 0.000\n");
        }
        var moves = nodes.SelectMany(
            (node, i) => node.Points.Zip(node.Points.Skip(1), (from, to) => (Node: i, From: from, To: to))
        );
        foreach (
            var (node, from, to) in moves
                .Where(move => move.From.At.XY != move.To.At.XY)
                .OrderBy(move => move.From.TimeS)
        )
        {
            var (goal, speedMps) = (to.At.XY + shift, from.At.XY.DistanceTo(to.At.XY) / (to.TimeS - from.TimeS));
            output.Write(
                $"$ns_ at {from.TimeS:0.0} \"$node_({node}) setdest {goal.X:F3} {goal.Y:F3} {speedMps:F6}\"\n"
            );
        }
    }
}
