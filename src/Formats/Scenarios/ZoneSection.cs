using System.Text.Json;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Union;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Text;
using SwarmControl.Formats.Zones;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// Reads <c>airspace.no_fly</c>, <c>keep_in</c> and <c>rally_points</c>, which may each be written out or name files.
/// </summary>
internal sealed class ZoneSection(Scenario scenario, Places places, Attachments files)
{
    private const int MostCorners = 5000;

    private readonly Vec2 home = scenario.Bases[0].XY;
    private readonly List<IReadOnlyList<Vec2>> noFly = [];
    private readonly List<Vec2> rallyPoints = [];
    private readonly ZoneHeights heights = new(scenario, files.Notes);
    private Vec2[]? keepIn;

    /// <summary>No drone gets further from the base and back.</summary>
    public static double ReachM(Fleet fleet) =>
        Math.Min(
            Places.FurthestM,
            1000
                + fleet.Drones.Max(drone =>
                    drone.BatteryJ / 2 / drone.Power.Watts(drone.HomingSpeedMps) * drone.HomingSpeedMps
                )
        );

    public Airspace Read(Setting air)
    {
        if (air.Find("keep_in") is { Text: null } fence)
            Holding(Rings.Filled(keepIn = places.ReadRing(fence)), fence.Place, "airspace.keep_in");
        foreach (
            var (key, entry) in ((string[])["keep_in", "no_fly", "rally_points"]).SelectMany(key =>
                Entries(air.Find(key), key)
            )
        )
        {
            if ((entry.Text ?? entry.Find("file")?.Text) is { } name)
                Take(ZoneFile.Read(files.PathOf(entry, name)), key, entry);
            else if (key == "no_fly")
                noFly.Add(places.ReadRing(entry));
            else
                rallyPoints.Add(places.Read(entry).XY);
        }
        // Nothing is known of the ground beyond the terrain's edge.
        if (
            scenario.Terrain is { IsFlat: false } ground
            && Rings.Box(ground.SouthWest, ground.NorthEast) is var known
            && (keepIn is null || !known.Buffer(0.01).Covers(Rings.Filled(keepIn)))
        )
        {
            Confine(known, "terrain", "the terrain");
        }

        if (noFly.Sum(ring => ring.Count) + (keepIn?.Length ?? 0) is > MostCorners and var corners)
        {
            throw air.Error(
                $"has zones of {corners:N0} corners within reach, and the limit is {MostCorners:N0}; "
                    + "give airspace.keep_in to narrow the site"
            );
        }

        if (rallyPoints.FindAll(at => !scenario.Terrain.Covers(at)) is [var beyond, ..])
        {
            throw air.Error(
                $"has a rally point at {beyond}, beyond the terrain, so the ground on the way to it is unknown; "
                    + "leave it out, or add terrain that covers it"
            );
        }

        return scenario.Airspace with
        {
            NoFly = noFly,
            KeepIn = keepIn,
            RallyPoints = rallyPoints,
            MaxReturnAltM = heights.MaxReturnAltM,
        };
    }

    private static IEnumerable<(string Key, Setting Entry)> Entries(Setting? value, string key) =>
        value is null ? []
        : value.Kind != JsonValueKind.Array ? [(key, value)]
        : key == "keep_in" ? []
        : value.Items.Select(entry => (key, entry));

    private void Take(ZoneFile file, string key, Setting entry)
    {
        var origin = places.Origin
            ?? throw entry.Error("is in latitude and longitude, so the scenario needs an \"origin\"");
        RefuseIfUseless(file, key);
        rallyPoints.AddRange(file.RallyPoints.Select(at => places.Locate(at.Y, at.X, () => file.Path)));
        if (key == "rally_points")
            return;

        var reachM = ReachM(scenario.Fleet);
        var near = new Neighbourhood(origin.Frame(), home, reachM);
        // An autopilot stays inside every one of its fences. The unmarked areas of a map add up instead.
        foreach (var fence in file.Zones.Where(zone => zone.IsKeepIn == true))
            Confine(near.Cut(fence, isKeepIn: true), fence.Place, "this keep-in fence");
        if (
            key == "keep_in"
            && file.Zones.Where(zone => zone.IsKeepIn is null).Select(zone => near.Cut(zone, isKeepIn: true)).ToList()
                is [_, ..] areas
        )
        {
            Confine(UnaryUnionOp.Union(areas), file.Path, "any area of this file");
        }

        var barred = Unexcepted(
            [.. file.Zones.Where(zone => !(zone.IsKeepIn ?? key == "keep_in"))],
            entry.Find("except")
        );
        var cuts = barred
            .Select(zone => (Zone: zone, Shape: near.Cut(zone, isKeepIn: false)))
            .Where(cut => !cut.Shape.IsEmpty)
            .ToList();
        if (cuts.Count == 0 && barred.Find(zone => !near.Cut(Swapped(zone), isKeepIn: false).IsEmpty) is { } swapped)
        {
            throw new InputException(
                swapped.Place,
                "no zone of this file is near the site, but this one would be with lat and lon swapped; swap them back"
            );
        }

        var allowed = keepIn is null ? null : Rings.Filled(keepIn).Buffer(50);
        var kept = cuts.Where(cut => allowed?.Intersects(cut.Shape) != false && heights.Bars(cut.Zone, cut.Shape))
            .ToList();
        foreach (var (zone, shape) in kept)
        {
            if (shape.Contains(new Point(home.X, home.Y)))
            {
                var which =
                    zone.Name == ""
                        ? "this zone"
                        : $"{zone.Label}{heights.Advice(zone)}. With leave to fly there, "
                            + "name it in {\"file\": ..., \"except\": [...]}";
                throw new InputException(zone.Place, $"the base is inside {which}");
            }

            noFly.AddRange(Rings.Of(shape).Select(Tidy));
        }
        if (barred.Count > 0)
        {
            files.Notes.Add(
                $"{file.Path}: kept {kept.Count} of {Figures.Count(barred.Count, "zone")}"
                    + (
                        kept.Count == barred.Count
                            ? ""
                            : $"; the rest are out of the way, or over {reachM / 1000:0.#} km from the base"
                    )
            );
        }

        if (file.Marks > 0)
            files.Notes.Add($"{file.Path}: {file.Marks} points or open lines enclose nothing, and are left out");
        if (file.Unrestricted > 0)
            files.Notes.Add($"{file.Path}: {Figures.Count(file.Unrestricted, "zone")} marked NO_RESTRICTION left out");
    }

    private List<Zone> Unexcepted(List<Zone> zones, Setting? except)
    {
        foreach (var name in except?.Items ?? [])
        {
            if (zones.RemoveAll(zone => zone.Name == name.Text) == 0)
            {
                throw name.Error(
                    $"names no zone of the file; {Spelling.Suggest(name.Text!, zones.ConvertAll(zone => zone.Name))}"
                );
            }

            files.Notes.Add($"the zone \"{name.Text}\" is left out on request");
        }
        return zones;
    }

    private static void RefuseIfUseless(ZoneFile file, string key)
    {
        var (wanted, has) = key switch
        {
            "rally_points" => ("rally points", file.RallyPoints.Count > 0),
            "keep_in" => ("area to stay inside", file.Zones.Any(zone => zone.IsKeepIn != false)),
            _ => ("zones", file.Zones.Count + file.Unrestricted > 0),
        };
        var instead =
            file.Zones.Count > 0 ? "; name it in airspace.no_fly"
            : file.RallyPoints.Count > 0 ? ", only rally points; name it in airspace.rally_points"
            : file.MissionItems > 0 ? $", only a mission of {Figures.Count(file.MissionItems, "item")}"
            : file.Marks > 0 ? ", only points or open lines; a circle is a point with a \"radius\""
            : "";
        if (!has)
            throw new InputException(file.Path, $"holds no {wanted}{instead}");
    }

    private static Zone Swapped(Zone zone) =>
        zone with
        {
            Rings =
            [
                .. zone.Rings.Select(ring => Array.ConvertAll(ring, at => new Vec2(at.Y, Math.Clamp(at.X, -90, 90)))),
            ],
        };

    private static Vec2[] Tidy(Vec2[] ring) =>
        Array.ConvertAll(ring, at => new Vec2(Math.Round(at.X, 3), Math.Round(at.Y, 3)));

    /// <summary>
    /// Narrows the keep-in ring. What cannot be reached from the base is dropped, and a hole becomes a no-fly zone.
    /// </summary>
    private void Confine(Shape area, string place, string what)
    {
        var part = Holding(
            keepIn is null ? area : Holding(area, place, what).Intersection(Rings.Filled(keepIn)),
            place,
            what
        );
        keepIn = Tidy(Rings.Corners(part.Shell));
        noFly.AddRange(part.Holes.Select(Rings.Corners).Select(Tidy));
    }

    private Polygon Holding(Shape area, string place, string what) =>
        Rings.Parts(area).FirstOrDefault(part => part.Contains(new Point(home.X, home.Y)))
        ?? throw new InputException(
            place,
            $"the base is not inside {what}; is it for another site, or are lat and lon swapped?"
        );
}
