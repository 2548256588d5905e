using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Web.Views;

/// <summary>What was measured of a link, beside the margin that its budget gives.</summary>
/// <param name="MeasuredDb">Null for a missing link: one that the budget expects, and a radio reports down.</param>
internal readonly record struct ComparedLink(RadioId A, RadioId B, double? MeasuredDb, double ExpectedDb)
{
    /// <summary>Pages mark a link that is this much worse than expected: a quarter of the power.</summary>
    public const double MuchWorseDb = 6;

    public bool IsAccess => B.Kind == RadioKind.Sensor;

    /// <summary>For a missing link, the least that it can be.</summary>
    public double ShortfallDb => ExpectedDb - (MeasuredDb ?? 0);
}

/// <summary>Compares measured links with their budgets, at the positions of the frame that follows them.</summary>
internal sealed class LinkComparison(Scenario scenario)
{
    /// <summary>
    /// A scene keeps a reading this long, so that a feed which comes every few seconds does not flicker.
    /// </summary>
    private const double KeptS = 5;

    /// <summary>The most links that a scene keeps.</summary>
    private const int MostShown = 200;

    private readonly RadioLinks? expected = (scenario.Radio as BudgetRadio)?.Expected(scenario.Terrain);
    private readonly Queue<LinksMeasured> waiting = new();
    private readonly Dictionary<(RadioId, RadioId), (double TimeS, ComparedLink Link)> recent = [];

    /// <summary>How many links there were to show at the last frame.</summary>
    public int Count => recent.Count;

    public void See(LinksMeasured batch) => waiting.Enqueue(batch);

    /// <returns>
    /// The links that were measured or missing since the frame before, and those to show, the worst first.
    /// </returns>
    public (List<ComparedLink> Fresh, ComparedLink[] Shown) At(Frame frame)
    {
        if (expected is null || (waiting.Count == 0 && recent.Count == 0))
            return ([], []);
        var antennas = Antennas(frame, expected);
        Dictionary<(RadioId A, RadioId B), double?> said = [];
        // A flight's frames come some seconds late, after readings of other positions.
        while (waiting.TryPeek(out var next) && next.TimeS <= frame.TimeS)
            Gather(waiting.Dequeue(), antennas.Keys, said);
        List<ComparedLink> fresh = [];
        foreach (var ((a, b), measuredDb) in said)
        {
            recent.Remove((a, b));
            var model = b.Kind == RadioKind.Sensor ? expected.Access : expected.Backbone;
            if (!antennas.TryGetValue(a, out var from) || !antennas.TryGetValue(b, out var to))
                continue;
            if (measuredDb is null && !model.IsUp(from, to))
                continue;
            fresh.Add(new ComparedLink(a, b, measuredDb, model.MarginDb(from, to)));
            recent[(a, b)] = (frame.TimeS, fresh[^1]);
        }
        foreach (var (ends, (timeS, link)) in recent)
        {
            if (frame.TimeS - timeS > KeptS || !antennas.ContainsKey(link.A) || !antennas.ContainsKey(link.B))
                recent.Remove(ends);
        }
        return (
            fresh,
            [.. recent.Values.Select(each => each.Link).OrderByDescending(link => link.ShortfallDb).Take(MostShown)]
        );
    }

    /// <summary>Adds each link's margin, or null for one that is down.</summary>
    private static void Gather(
        LinksMeasured batch,
        IEnumerable<RadioId> radios,
        Dictionary<(RadioId, RadioId), double?> said
    )
    {
        static (RadioId, RadioId) Ends(RadioId a, RadioId b) =>
            a.Kind < b.Kind || (a.Kind == b.Kind && a.Index < b.Index) ? (a, b) : (b, a);
        foreach (var other in radios)
        {
            foreach (var radio in other.Kind == RadioKind.Sensor ? batch.AllAccessOf : batch.AllBackboneOf)
            {
                if (radio != other && (radio.Kind, other.Kind) != (RadioKind.Base, RadioKind.Base))
                    said[Ends(radio, other)] = null;
            }
        }
        foreach (var (a, b) in batch.Down)
            said[Ends(a, b)] = null;
        foreach (var (a, b, marginDb) in batch.Readings)
            said[Ends(a, b)] = marginDb;
    }

    /// <summary>Every radio that could have a link.</summary>
    private Dictionary<RadioId, Vec3> Antennas(Frame frame, RadioLinks links)
    {
        var (now, antennas) = (new Conditions(scenario, frame.TimeS), new Dictionary<RadioId, Vec3>());
        foreach (var (b, at) in scenario.Bases.Index())
            antennas[new RadioId(RadioKind.Base, b)] = links.BaseAntenna(at);
        foreach (var (i, drone) in frame.Drones.Index().Where(each => each.Item.State == DroneState.Flying))
            antennas[new RadioId(RadioKind.Drone, i)] = drone.At;
        foreach (var (s, at) in frame.Sensors.Index())
        {
            if (at.IsKnown && scenario.Relays(s) && now.IsPresent(s))
                antennas[new RadioId(RadioKind.Sensor, s)] = links.SensorAntenna(at);
        }
        return antennas;
    }
}
