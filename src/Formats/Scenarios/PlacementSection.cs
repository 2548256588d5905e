using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>The parts of a scenario that only the offline solvers read.</summary>
internal static class PlacementSection
{
    public static AglVec3[] Positions(Setting? positions, Places places)
    {
        if (positions?.Kind != JsonValueKind.Object)
        {
            var listed = positions?.Items ?? [];
            return listed.FirstOrDefault(place => places.Read(place).Z <= 0) is { } low
                ? throw low.Error("needs a height above the ground: [x, y, z]")
                : [.. listed.Select(places.Read)];
        }
        var (a, b, spacingM) = (
            places.Read(positions["area"].Items[0]),
            places.Read(positions["area"].Items[1]),
            positions["spacing_m"].Number
        );
        var grid = Candidates.Grid(
            new Vec2(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y)),
            new Vec2(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y)),
            spacingM,
            [.. positions["heights_m"].Items.Select(z => z.Number)]
        );
        return grid.Take(Candidates.Most + 1).ToArray() is { Length: <= Candidates.Most } all
            ? all
            : throw positions.Error($"has more than {Candidates.Most} points; widen its spacing_m");
    }

    public static PlacementSettings Read(Setting root)
    {
        var keys = root["placement"];
        RelayKit[] relays =
        [
            .. keys.Find("relays")
                ?.Items.Select(kit => new RelayKit(
                    kit.Find("name")?.Text ?? kit["type"].Text!,
                    Reach(kit),
                    kit["weight_kg"].Number,
                    kit["power_w"].Number
                ))
                ?? [],
        ];
        if (relays.Length > 0)
        {
            if (root.Find("positions") is null && root.Find("radio") is null)
                throw keys["relays"].Error("needs \"positions\" to choose from");
            var lists = root["sensors"]
                .Items.Select(sensor => sensor["radios"])
                .Concat(root.Find("base") is null ? [] : [keys["base_radios"]]);
            var types = relays.Select(kit => kit.Reach.Type).Distinct().ToList();
            if (
                lists
                    .SelectMany(list => list.Items)
                    .Select(radio => radio["type"])
                    .FirstOrDefault(type => !types.Contains(type.Text!)) is
                { } odd
            )
            {
                throw odd.Error($"is \"{odd.Text}\", and no relay has that type; {Spelling.Suggest(odd.Text!, types)}");
            }
        }
        return new PlacementSettings(
            (int)keys["cover_by"].Number,
            keys.Is("short_links"),
            relays,
            keys.Find("base_radios") is { } radios ? Radios(radios) : [],
            keys.Find("payload_kg")?.Number,
            keys.Find("power_w")?.Number
        );
    }

    public static RadioReach[] Radios(Setting list) => [.. list.Items.Select(Reach)];

    private static RadioReach Reach(Setting radio) => new(radio["type"].Text!, radio["range_m"].Number);
}
