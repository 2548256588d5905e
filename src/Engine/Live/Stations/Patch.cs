using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>The part of a layout that one repair may change. Its size is bounded, so a repair costs the same in any fleet.</summary>
/// <param name="Members">The stations that may move or go.</param>
/// <param name="Anchors">The bases and nearby stations that stay. The first is a base.</param>
/// <param name="Groups">For each anchor, a number shared by those that stay joined when the members are taken out.</param>
internal sealed record Patch(Station[] Members, Station[] Anchors, int[] Groups)
{
    private const int MostMembers = 8,
        Bystanders = 8;

    public IEnumerable<Disc> Discs => Members.SelectMany(member => member.Discs);

    public static Patch Around(Layout layout, Vec2 at)
    {
        var nearest = layout.Stations.OrderBy(station => (station.At - at).LengthSquared).Take(MostMembers + Bystanders).ToArray();
        var members = nearest.Take(MostMembers).ToArray();
        var anchors = layout.Bases.Concat(nearest).Concat(members.SelectMany(member => member.Links)).Except(members).ToArray();

        var groups = new Dictionary<Station, int>(layout.Stations.Count + 1);
        foreach (var member in members)
            groups[member] = -1;
        var open = new Stack<Station>();
        for (var i = 0; i < anchors.Length; i++)
        {
            var group = anchors[i].IsBase ? 0 : i;
            if (groups.TryAdd(anchors[i], group))
                open.Push(anchors[i]);
            while (open.TryPop(out var here))
            {
                foreach (var next in here.Links)
                {
                    if (groups.TryAdd(next, group))
                        open.Push(next);
                }
            }
        }
        return new Patch(members, anchors, Array.ConvertAll(anchors, anchor => groups[anchor]));
    }
}
