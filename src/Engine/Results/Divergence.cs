using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Results;

internal enum Difference
{
    /// <summary>A sensor is in two places.</summary>
    SensorPlace,

    /// <summary>A drone is flying, parked or failed in one, and not in the other.</summary>
    DroneState,

    /// <summary>A drone that flies in both is in two places.</summary>
    DronePlace,

    /// <summary>A sensor is connected in only one.</summary>
    Connection,
}

/// <summary>The first time that two results differ in one way.</summary>
/// <param name="First">Where the drone or sensor is in the first result.</param>
/// <param name="Second">Where it is in the second, in that one's own frame.</param>
/// <param name="Text">What differs, with the results called A and B.</param>
internal sealed record Parting(Difference Kind, double TimeS, Vec2 First, Vec2 Second, string Text);

/// <summary>Follows two results second by second. Drones and sensors are paired by their ids.</summary>
/// <param name="apartM">Places that are nearer together count as the same.</param>
internal sealed class Divergence(Scenario first, Scenario second, double apartM)
{
    /// <summary>
    /// A launch, a landing or a link that is only this much earlier in one result is not a difference.
    /// </summary>
    public const double GraceS = 3;

    private readonly List<(string Id, int A, int B)> drones = Paired(
        first.Fleet.Drones.Select(drone => drone.Id),
        second.Fleet.Drones.Select(drone => drone.Id)
    );

    private readonly List<(string Id, int A, int B)> sensors = Paired(
        first.Sensors.Select(sensor => sensor.Id),
        second.Sensors.Select(sensor => sensor.Id)
    );

    /// <summary>The second's origin in the first's frame. Heights are compared above each one's own origin.</summary>
    private readonly Vec3 shift =
        first.Origin is { } a && second.Origin is { } b
            ? a.Frame().ToLocal(new GeoPoint(b.LatDeg, b.LonDeg, a.AmslM ?? 0)).XY.AtHeight(0)
            : default;

    private readonly Dictionary<(Difference, string), Parting> pending = [];
    private readonly Dictionary<Difference, Parting> found = [];

    public int PairedDrones => drones.Count;

    public int PairedSensors => sensors.Count;

    /// <summary>The first of each kind, earliest first.</summary>
    public List<Parting> Partings => [.. found.Values.OrderBy(each => each.TimeS).ThenBy(each => each.Kind)];

    /// <summary>At each second, the greatest distance between the two places of a drone that flies in both.</summary>
    public List<(double TimeS, double Metres)> Gaps { get; } = [];

    /// <summary>Takes the frames of one time.</summary>
    public void Add(Frame a, Frame b)
    {
        var gapM = 0.0;
        foreach (var (id, i, j) in drones)
        {
            var (one, other) = (a.Drones[i], b.Drones[j]);
            var metres =
                one.State == DroneState.Flying && other.State == DroneState.Flying
                    ? one.At.DistanceTo(other.At + shift)
                    : 0;
            gapM = Math.Max(gapM, metres);
            void Note(Difference kind, bool differs, Func<string> text) =>
                See(kind, id, differs, a.TimeS, one.At.XY, other.At.XY, text);
            Note(Difference.DroneState, one.State != other.State, () =>
                $"{id} {InWords(one.State)} in A, and {InWords(other.State)} in B"
            );
            Note(Difference.DronePlace, metres > apartM, () =>
                $"{id} is more than {apartM:0.#} m from its place in the other"
            );
        }
        Gaps.Add((a.TimeS, gapM));

        var links = found.ContainsKey(Difference.Connection)
            ? default
            : (A: a.Connected(first), B: b.Connected(second));
        foreach (var (id, i, j) in sensors)
        {
            var (one, other) = (a.Sensors[i], b.Sensors[j]);
            void Note(Difference kind, bool differs, Func<string> text) =>
                See(kind, id, differs, a.TimeS, one, other, text);
            Note(Difference.SensorPlace, one.DistanceTo(other + shift.XY) > apartM, () =>
                $"sensor {id} is more than {apartM:0.#} m from its place in the other"
            );
            Note(Difference.Connection, links.A?[i] != links.B?[j], () =>
                $"sensor {id} is connected only in {(links.A?[i] == true ? "A" : "B")}"
            );
        }
    }

    private static List<(string, int, int)> Paired(IEnumerable<string> a, IEnumerable<string> b) =>
        [
            .. a.Index()
                .Join(
                    b.Index(),
                    each => each.Item,
                    each => each.Item,
                    (one, other) => (one.Item, one.Index, other.Index)
                ),
        ];

    private static string InWords(DroneState state) =>
        state switch
        {
            DroneState.Flying => "is flying",
            DroneState.Ground => "is on the ground",
            _ => "is lost",
        };

    private void See(Difference kind, string id, bool differs, double timeS, Vec2 a, Vec2 b, Func<string> text)
    {
        if (!differs || found.ContainsKey(kind))
            pending.Remove((kind, id));
        else if (!pending.TryGetValue((kind, id), out var since))
            pending[(kind, id)] = new Parting(kind, timeS, a, b, text());
        else if (timeS - since.TimeS >= GraceS)
            found[kind] = since;
    }
}
