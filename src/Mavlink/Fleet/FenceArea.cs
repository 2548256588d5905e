using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>One polygon or circle of a stored fence. A vehicle must be inside every one that keeps it in.</summary>
internal sealed record FenceArea(string Name, Vec2[] Ring, bool KeepsIn)
{
    /// <summary>A polygon of this many corners is within 0.3 m of a circle with a radius of 1 km.</summary>
    private const int CircleCorners = 128;

    public static FenceArea Circle(string name, Vec2 centre, double radiusM, bool keepsIn) =>
        new(
            name,
            [
                .. Enumerable
                    .Range(0, CircleCorners)
                    .Select(i => Math.SinCos(Math.Tau * i / CircleCorners))
                    .Select(angle => centre + (new Vec2(angle.Cos, angle.Sin) * radiusM)),
            ],
            keepsIn
        );

    /// <summary>The areas of a fence as a vehicle lists it. Null if a polygon or a circle is not whole.</summary>
    public static List<FenceArea>? Read(IReadOnlyList<MissionItem> items, LocalFrame frame)
    {
        Vec2 Place(MissionItem item) => frame.ToLocal(new GeoPoint(item.LatDeg, item.LonDeg, 0)).XY;

        List<FenceArea> areas = [];
        for (var i = 0; i < items.Count; i++)
        {
            var item = items[i];
            var keepsIn = item.Command is Command.KeepInVertex or Command.KeepInCircle;
            string Name(string shape) => $"its keep-{(keepsIn ? "in" : "out")} {shape} {areas.Count + 1}";
            if (item.Command is Command.KeepInCircle or Command.KeepOutCircle)
            {
                if (!(item.Param1 > 0 && float.IsFinite(item.Param1)))
                    return null;
                areas.Add(Circle(Name("circle"), Place(item), item.Param1, keepsIn));
            }
            else if (item.Command is Command.KeepInVertex or Command.KeepOutVertex)
            {
                if (!(item.Param1 >= 3 && item.Param1 <= items.Count - i))
                    return null;
                areas.Add(new(Name("polygon"), [.. items.Skip(i).Take((int)item.Param1).Select(Place)], keepsIn));
                i += (int)item.Param1 - 1;
            }
        }
        return areas;
    }
}
