using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// The part of a layout that one repair may change. Solving it takes the same time in any fleet.
/// Finding it does not: that scans the stations and walks the tree once.
/// </summary>
/// <param name="Members">The stations that may move or go.</param>
/// <param name="Anchors">The bases and nearby stations that stay. The first is a base.</param>
/// <param name="Groups">
/// For each anchor, a number shared by those that stay joined when the members are taken out.
/// </param>
internal sealed record LayoutNeighbourhood(LayoutNode[] Members, LayoutNode[] Anchors, int[] Groups)
{
    public IEnumerable<CoverageDisc> Discs => Members.SelectMany(member => member.Discs);

    public static LayoutNeighbourhood Around(Layout layout, Vec2 at)
    {
        var parameters = layout.Region.Parameters;
        var nearest = layout.Nearest(at, parameters.MovableStations + parameters.FixedStations);
        var members = nearest[..Math.Min(parameters.MovableStations, nearest.Length)];
        List<LayoutNode> anchors = [.. layout.Bases, .. nearest[members.Length..]];
        foreach (var member in members)
        {
            foreach (var other in member.Links)
            {
                if (!members.Contains(other) && !anchors.Contains(other))
                    anchors.Add(other);
            }
        }
        return new LayoutNeighbourhood(members, [.. anchors], GroupsOf(members, anchors));
    }

    private static int[] GroupsOf(LayoutNode[] members, List<LayoutNode> anchors)
    {
        var (groups, open, visit) = (new int[anchors.Count], new Stack<LayoutNode>(), new object());
        foreach (var member in members)
            member.Mark = (visit, -1);
        for (var i = 0; i < groups.Length; i++)
        {
            if (anchors[i].Mark.Visit != visit)
                Reach(anchors[i], anchors[i].IsBase ? 0 : i);
            groups[i] = anchors[i].Mark.Group;
            while (open.TryPop(out var here))
            {
                foreach (var next in here.Links)
                {
                    if (next.Mark.Visit != visit)
                        Reach(next, groups[i]);
                }
            }
        }
        return groups;

        void Reach(LayoutNode station, int group)
        {
            station.Mark = (visit, group);
            open.Push(station);
        }
    }
}
