using System.Text.Json;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Gathers fixes from a scenario's tracks, MAVLink trackers and JSON lines. A fix is as old as its arrival.
/// </summary>
internal sealed class SensorFeeds(Scenario scenario, LocalFrame frame, Action<string> note)
{
    private const double FreshS = 10,
        FurthestM = 100_000;
    private const int MostWarnings = 20;

    private readonly FixNoise noise = new(scenario);
    private readonly ILookup<int?, int> trackers = Enumerable
        .Range(0, scenario.Sensors.Count)
        .ToLookup(i => scenario.Sensors[i].SystemId);
    private readonly Dictionary<string, int> lines = scenario
        .Sensors.Index()
        .Where(s => s.Item.Source == FixSource.Udp)
        .ToDictionary(s => s.Item.Id, s => s.Index);
    private readonly Dictionary<int, Vec2> arrived = [];
    private readonly (double TimeS, Vec2 At)?[] latest = new (double, Vec2)?[scenario.Sensors.Count];
    private readonly HashSet<string> warnings = [];

    /// <summary>Where a line with <c>needs_j</c> restates what a sensor needs.</summary>
    public ChargeAccounts? Accounts { get; init; }

    public void Hear(Packet packet)
    {
        var place =
            packet.Is(out GlobalPositionInt position) ? position.Place()
            : packet.Is(out FollowTarget target) ? Degrees.Place(target.Lat, target.Lon, 0)
            : null;
        if (place is not { } known)
            return;
        foreach (var sensor in trackers[packet.From.System])
            Locate(sensor, known);
    }

    /// <summary>
    /// Takes a datagram of lines such as <c>{"id": "medic", "lat": 47.4, "lon": 8.5}</c>, or with x and y.
    /// </summary>
    public void Hear(ReadOnlySpan<byte> datagram)
    {
        foreach (var range in datagram.Split((byte)'\n'))
        {
            var line = datagram[range].Trim(" \r\t"u8);
            if (!line.IsEmpty && Read(line) is { } fault)
                WarnOnce($"A fix on UDP was dropped: {fault}");
        }
    }

    /// <summary>
    /// Called once a second: the newest fix of each sensor that has one, and where every sensor is taken to be.
    /// </summary>
    public (Fix[] Fixes, Vec2[] Places) Collect(double timeS)
    {
        foreach (var (sensor, at) in arrived)
            latest[sensor] = (timeS, at);
        Vec2[] places =
        [
            .. scenario.Sensors.Select(
                (sensor, i) =>
                    sensor.Source == FixSource.Track ? sensor.Track.At(timeS)
                    : latest[i] is var (heardS, at) && timeS - heardS <= FreshS ? at
                    : Vec2.Unknown
            ),
        ];
        Fix[] fixes =
        [
            .. arrived.Select(fix => new Fix(fix.Key, fix.Value)),
            .. places
                .Index()
                .Where(p => scenario.Sensors[p.Index].Source == FixSource.Track)
                .Select(p => noise.Fix(p.Item, p.Index)),
        ];
        arrived.Clear();
        return (fixes, places);
    }

    private string? Read(ReadOnlySpan<byte> line)
    {
        try
        {
            var fix = JsonElement.Parse(line);
            if (!fix.TryGetProperty("id", out var id))
                return "it has no \"id\"";
            if (Accounts is not null && Number(fix, "needs_j") is >= 0 and var needJ)
            {
                var charged = scenario
                    .Sensors.Index()
                    .Where(entry => entry.Item.Id == $"{id}" && scenario.Charges(entry.Index))
                    .Select(entry => entry.Index)
                    .ToList();
                charged.ForEach(s => Accounts.Restate(s, needJ));
                return charged.Count > 0 ? null : $"no sensor with a \"needs_j\" has the id {id.GetRawText()}";
            }
            if (!lines.TryGetValue($"{id}", out var sensor))
                return $"no sensor with \"source\": \"udp\" has the id {id.GetRawText()}";
            if ((Number(fix, "lat"), Number(fix, "lon")) is ({ } lat, { } lon) && (lat, lon) != (0, 0))
                Locate(sensor, new GeoPoint(lat, lon, 0));
            else if ((Number(fix, "x"), Number(fix, "y")) is ({ } x, { } y) && new Vec2(x, y).Length < FurthestM)
                arrived[sensor] = new Vec2(x, y);
            else
                return $"that of {id} needs the numbers lat and lon, or x and y";
            return null;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return "it is not one JSON object on a line";
        }

        static double? Number(JsonElement fix, string key) =>
            fix.TryGetProperty(key, out var value)
            && value.ValueKind == JsonValueKind.Number
            && value.TryGetDouble(out var number)
                ? number
                : null;
    }

    private void Locate(int sensor, GeoPoint place)
    {
        if (frame.DistanceM(place) <= FurthestM)
        {
            arrived[sensor] = frame.ToLocal(place).XY;
        }
        else
        {
            WarnOnce(
                $"A fix of {scenario.Sensors[sensor].Id} was dropped: it is over {FurthestM / 1000} km away; "
                    + "are lat and lon swapped?"
            );
        }
    }

    private void WarnOnce(string text)
    {
        if (warnings.Count < MostWarnings && warnings.Add(text))
            note(text);
    }
}
