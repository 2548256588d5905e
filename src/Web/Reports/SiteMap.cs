using System.Net;
using System.Text;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Web.Drawing;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>The site from above, as SVG: every track, and the network at the mission's end.</summary>
internal sealed class SiteMap
{
    public const string Legend = """
        <p class=legend><span class=drone>▲ drone and link</span> <span class=drone>▒ covered ground</span>
        <span class=sensor>● sensor and its track</span> <span class=cut>○ sensor cut off</span>
        <span class=cut>◇ where an outage began</span> <span class=cut>✕ drone lost</span>
        <span class=cut>▨ no-fly zone</span> <span class=cut>╌ edge of the airspace</span> <span>■ base</span></p>
        """;

    private const double TallestPx = 640,
        MarginPx = 40,
        SamePlacePx = 16;
    private const int MostLabels = 30,
        MostPoints = 20_000;

    private readonly RunHistory run;
    private readonly List<Frame> frames;
    private readonly StringBuilder svg = new();
    private readonly Vec2 centre;
    private readonly double width,
        scale,
        height;

    private SiteMap(RunHistory run, double width, (Vec2 Low, Vec2 High) bounds)
    {
        var every =
            1 + (run.Scenes.Count * (run.Scenario.Fleet.Drones.Count + run.Scenario.Sensors.Count) / MostPoints);
        (this.run, frames) = (run, [.. run.Scenes.Where((_, n) => n % every == 0).Select(scene => scene.Frame)]);
        (this.width, var (low, high)) = (width, bounds);
        centre = low.Lerp(high, 0.5);
        scale = Math.Min(
            (width - (2 * MarginPx)) / Math.Max(100, high.X - low.X),
            (TallestPx - (2 * MarginPx)) / Math.Max(100, high.Y - low.Y)
        );
        height = Math.Round(Math.Max(320, ((high.Y - low.Y) * scale) + (2 * MarginPx)));
    }

    /// <param name="bounds">What must be in view. By default it is all of the run.</param>
    /// <param name="parting">Where it first differs from another result.</param>
    public static string Draw(RunHistory run, double width = 960, (Vec2, Vec2)? bounds = null, Vec2? parting = null) =>
        new SiteMap(run, width, bounds ?? Bounds([run])).Compose(parting);

    /// <summary>The corners of all that some runs' drones, sensors and bases cover.</summary>
    public static (Vec2 Low, Vec2 High) Bounds(IEnumerable<RunHistory> runs) =>
        Vec2.Bounds([
            .. runs.SelectMany(run =>
                    run.Scenes.SelectMany(scene =>
                            scene.Frame.Sensors.Concat(scene.Frame.Drones.Select(drone => drone.At.XY))
                        )
                        .Concat(run.Scenario.Bases.Select(at => at.XY))
                )
                .Where(at => at.IsKnown),
        ]);

    private string Compose(Vec2? parting)
    {
        Add($"<svg class=map viewBox='0 0 {width} {height}' role=img aria-label='Map of the site'>");
        var ground = new GroundSvg(centre + (new Vec2(-width, height) / (2 * scale)), scale);
        if (!run.Scenario.Terrain.IsFlat)
            Add(ground.Relief(run.Scenario.Terrain, width, height));
        if (run.Closing is not null && !TrueNetwork.CoversCircles(run.Scenario))
            Add(ground.Covered(new TrueNetwork(run.Scenario, run.Closing).Coverage()));
        foreach (var ring in run.Scenario.Airspace.NoFly.Concat(run.Last?.NewZones ?? []))
            Add($"<polygon class=zone points='{Points(ring)}'/>");
        if (run.Scenario.Airspace.KeepIn is { } fence)
            Add($"<polygon class=target fill=none points='{Points(fence)}'/>");
        for (var i = 0; i < run.Scenario.Fleet.Drones.Count; i++)
            Add($"<polyline class=flight points='{Points(frames.Select(f => f.Drones[i].At.XY))}'/>");
        for (var i = 0; i < run.Scenario.Sensors.Count; i++)
            Add($"<polyline class=walk points='{Points(frames.Select(f => f.Sensors[i]))}'/>");
        if (run.Closing is { } frame)
            DrawNetwork(frame);
        foreach (var at in run.Scenario.Bases)
            Mark("base", at.XY, "M-7 -7h14v14h-14z", "base", true);
        foreach (
            var (i, drone) in (run.Last?.Frame.Drones ?? [])
                .Index()
                .Where(entry => entry.Item.State == DroneState.Failed)
        )
        {
            Mark("failed", drone.At.XY, "M-6 -6L6 6M6 -6L-6 6", $"{run.Scenario.Fleet.Drones[i].Id} lost", true);
        }
        DrawOutages();
        if (parting is { IsKnown: true } place)
            Mark("parting", place, "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0", "they part", true);

        var barM = Chart.RoundStep(200 / scale);
        Add($"<path class=rule d='M16 {height - 20}v6h{barM * scale:0.#}v-6'/>");
        Add($"<text x=20 y={height - 22}>{barM} m</text><text x={width - 40} y=24>N ↑</text></svg>");
        return svg.ToString();
    }

    /// <summary>Outages that began at one place share a mark.</summary>
    private void DrawOutages()
    {
        var marks = new List<(Vec2 At, List<int> Numbers)>();
        foreach (var (i, outage) in run.Outages.Listed().Index().Where(each => each.Item.Place.IsKnown))
        {
            if (marks.Find(mark => mark.At.DistanceTo(outage.Place) * scale < SamePlacePx).Numbers is { } numbers)
                numbers.Add(i + 1);
            else
                marks.Add((outage.Place, [i + 1]));
        }
        foreach (var (at, numbers) in marks)
        {
            var label = numbers.Count > 3 ? $"{numbers[0]} and {numbers.Count - 1} more" : string.Join(", ", numbers);
            Mark("outage", at, "M0 -7L7 0L0 7L-7 0z", label, true);
        }
    }

    private void DrawNetwork(Frame frame)
    {
        var (scenario, places) = (run.Scenario, frame.Airborne());
        var network = frame.NetworkIn(scenario);
        var flying = Enumerable
            .Range(0, places.Length)
            .Where(i => places[i] is not null)
            .Select(i => (Index: i, At: places[i]!.Value))
            .ToList();
        foreach (
            var (i, at) in flying.Where(drone =>
                scenario.Radio is not null && network.Uplink[drone.Index] != Network.None
            )
        )
        {
            if (TrueNetwork.CoversCircles(scenario))
            {
                var radiusPx = Math.Clamp(scenario.TrueLinks().FootprintM(at.Z) * scale, 0, 2 * width);
                Add($"<circle class=cover transform='translate({Points([at.XY])})' r='{radiusPx:0.#}'/>");
            }
            Add($"<polyline class=link points='{Points([at.XY, network.UplinkAt[i].XY])}'/>");
        }
        foreach (var (i, at) in frame.Sensors.Index().Where(sensor => sensor.Item.IsKnown))
        {
            Mark(
                scenario.Relays(i) && network.Server(at) == Network.None ? "cut" : "sensor",
                at,
                "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
                scenario.Sensors[i].Id,
                false
            );
        }

        foreach (var (i, at) in flying)
            Mark("drone", at.XY, "M0 -8L7 5H-7z", scenario.Fleet.Drones[i].Id, flying.Count <= MostLabels);
    }

    private void Mark(string kind, Vec2 at, string shape, string name, bool labelled)
    {
        var text = WebUtility.HtmlEncode(name);
        Add($"<g transform='translate({Points([at])})'><title>{text}</title><path class={kind} d='{shape}'/>");
        Add(labelled ? $"<text x=10 y=4>{text}</text></g>" : "</g>");
    }

    private string Points(IEnumerable<Vec2> places)
    {
        var pixels = places
            .Where(at => at.IsKnown)
            .Select(at =>
                $"{(width / 2) + ((at.X - centre.X) * scale):0.#},{(height / 2) - ((at.Y - centre.Y) * scale):0.#}"
            )
            .ToList();
        return string.Join(' ', pixels.Where((pixel, i) => i == 0 || pixel != pixels[i - 1]));
    }

    private void Add(string markup) => svg.Append(markup).Append('\n');
}
