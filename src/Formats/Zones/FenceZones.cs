using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Zones;

/// <summary>Reads the fences and rally points that ground stations save. These formats put latitude first.</summary>
internal static class FenceZones
{
    private const int ReturnPoint = 5000,
        KeepInCorner = (int)Command.KeepInVertex,
        KeepOutCorner = (int)Command.KeepOutVertex,
        KeepInCircle = (int)Command.KeepInCircle,
        KeepOutCircle = (int)Command.KeepOutCircle,
        RallyPoint = (int)Command.RallyPoint;

    /// <summary>QGroundControl's .plan.</summary>
    public static void ReadPlan(Setting plan, ZoneFile file)
    {
        var fence = plan.Any("geoFence") ?? plan;
        foreach (var polygon in fence.Any("polygons")?.AsList() ?? [])
            file.Add(new Zone(polygon.Place, "", [Ring(polygon.Need("polygon"))]) { IsKeepIn = IsInclusion(polygon) });
        foreach (var each in fence.Any("circles")?.AsList() ?? [])
        {
            var circle = each.Need("circle");
            file.Add(
                new Zone(
                    each.Place,
                    "",
                    [
                        [At(circle.Need("center"))],
                    ],
                    circle.Need("radius").AsNumber()
                )
                {
                    IsKeepIn = IsInclusion(each),
                }
            );
        }
        // The first version held one ring to stay inside.
        if (fence.Any("polygon") is { Items.Count: > 0 } only)
            file.Add(new Zone(only.Place, "", [Ring(only)]) { IsKeepIn = true });
        file.RallyPoints.AddRange(Ring(plan.Any("rallyPoints").Any("points")));
        file.MissionItems = plan.Any("mission").Any("items")?.Items.Count ?? 0;

        static Vec2 At(Setting pair) => new(pair.AsPair().Y, pair.AsPair().X);
        static Vec2[] Ring(Setting? ring) => [.. ring?.AsList().Select(At) ?? []];
        static bool IsInclusion(Setting zone) =>
            zone.Need("inclusion").Kind switch
            {
                JsonValueKind.True => true,
                JsonValueKind.False => false,
                _ => throw zone.Need("inclusion").Error("must be true or false"),
            };
    }

    /// <summary>Mission Planner's and MAVProxy's waypoint, fence, polygon and rally files.</summary>
    public static void ReadText(string text, ZoneFile file)
    {
        var rows = TextFile
            .Words(text, text.Contains('.', StringComparison.Ordinal) ? "\";," : "\";")
            .SkipWhile(row => row.Cells.All(cell => Table.Number(cell) is null))
            .ToList();
        var opening = rows.FirstOrDefault().Cells?[0].ToUpperInvariant();
        if (opening == "QGC")
        {
            ReadItems(rows[1..], file);
        }
        else if (opening == "RALLY")
        {
            file.RallyPoints.AddRange(rows.Select(row => At(row, 1, file)));
        }
        else if (rows is [{ Cells: [var first, _] }, ..] && Table.Number(first) is not null)
        {
            ReadCorners(rows, file);
        }
        else
        {
            throw new InputException(
                file.Path,
                "is not a file of zones: "
                    + "GeoJSON, KML, KMZ, ED-269, ED-318, .plan, or a ground station's fence or rally file"
            );
        }
    }

    private static void ReadItems(List<Row> rows, ZoneFile file)
    {
        foreach (var row in rows.Where(row => row.Cells.Length != 12))
            throw new InputException(Where(row, file), $"has {row.Cells.Length} values where 12 are expected");
        for (var i = 0; i < rows.Count; i++)
        {
            var row = rows[i];
            var (command, size) = (Number(row, 3, file), Number(row, 4, file));
            if (command is KeepInCorner or KeepOutCorner)
            {
                var corners = rows.Skip(i)
                    .Take((int)Math.Clamp(size, 0, rows.Count))
                    .TakeWhile(next => Number(next, 3, file) == command && Number(next, 4, file) == size)
                    .ToList();
                if (corners.Count != size || size < 3)
                {
                    throw new InputException(
                        Where(row, file),
                        $"opens a fence of {size} corners, and has {corners.Count}"
                    );
                }

                file.Add(
                    new Zone(
                        Where(row, file),
                        "",
                        [
                            [.. corners.Select(corner => At(corner, 8, file))],
                        ]
                    )
                    {
                        IsKeepIn = command == KeepInCorner,
                    }
                );
                i += corners.Count - 1;
            }
            else if (command is KeepInCircle or KeepOutCircle)
            {
                file.Add(
                    new Zone(
                        Where(row, file),
                        "",
                        [
                            [At(row, 8, file)],
                        ],
                        size
                    )
                    {
                        IsKeepIn = command == KeepInCircle,
                    }
                );
            }
            else if (command == RallyPoint)
            {
                file.RallyPoints.Add(At(row, 8, file));
            }
            else if (command != ReturnPoint)
            {
                file.MissionItems++;
            }
        }
    }

    /// <summary>
    /// A polygon file is a closed ring. A fence file is a return point and then a closed ring to stay inside.
    /// </summary>
    private static void ReadCorners(List<Row> rows, ZoneFile file)
    {
        Vec2[] points =
        [
            .. rows.Select(row =>
                row.Cells.Length == 2
                    ? At(row, 0, file)
                    : throw new InputException(Where(row, file), "is not a latitude and a longitude")
            ),
        ];
        if (points is [_, var first, _, .., var last] && first == last)
        {
            file.Add(new Zone(Where(rows[1], file), "", [points[1..]]) { IsKeepIn = true });
        }
        else if (points[0] == points[^1])
        {
            file.Add(new Zone(Where(rows[0], file), "", [points]));
        }
        else
        {
            throw new InputException(
                Where(rows[^1], file),
                "does not close the ring, so the first line could be a corner or a return point; "
                    + "repeat the first corner at the end"
            );
        }
    }

    private static Vec2 At(Row row, int column, ZoneFile file) =>
        new(Number(row, column + 1, file), Number(row, column, file));

    private static double Number(Row row, int column, ZoneFile file) =>
        Table.Number(row[column])
        ?? throw new InputException(Where(row, file), $"value {column + 1}, \"{row[column]}\", is not a number");

    private static string Where(Row row, ZoneFile file) => $"{file.Path} line {row.Line}";
}
