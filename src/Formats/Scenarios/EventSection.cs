using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>A scenario's events. One that has a rate becomes timed ones here, so a recording holds just what happened.</summary>
internal sealed class EventSection(Setting? list, long seed, double warmupS, double durationS)
{
    public List<DroneFailure> Failures(Fleet fleet, Places places)
    {
        var ids = fleet.Drones.Select(drone => drone.Id).ToList();
        return [.. Timed("drone-failure").Select(entry =>
        {
            var (each, id) = (entry.Event, entry.Event["drone"].Text!);
            if (each.Find("area") is { } area) return new DroneFailure(entry.AtS, null, Area: [.. area.Items.Select(corner => places.Read(corner).XY)]);
            return id is "busiest" or "random" ? new DroneFailure(entry.AtS, null, IsRandom: id == "random")
                : ids.Contains(id) ? new DroneFailure(entry.AtS, ids.IndexOf(id))
                : throw each["drone"].Error($"is \"{id}\", and there is no such drone; {Spelling.Suggest(id, [.. ids, "busiest", "random"])}");
        })];
    }

    public List<NewNeed> Needs(List<Sensor> sensors) => [.. Timed("charge-need").Select(entry =>
        sensors.FindIndex(sensor => sensor.Id == entry.Event["sensor"].Label && sensor.Track.Points.Count == 1) is >= 0 and var index
            ? new NewNeed(entry.AtS, index, entry.Event["needs_j"].Number)
            : throw entry.Event["sensor"].Error($"is \"{entry.Event["sensor"].Label}\", and there is no such fixed sensor"))];

    private IEnumerable<(Setting Event, double AtS)> Timed(string type) =>
        (list?.Items ?? []).SelectMany((each, i) => each["type"].Text == type ? Times(each, i).Select(atS => (each, atS)) : []);

    /// <summary>A Poisson process over the scored time. A higher rate scales the same gaps down, so rates compare on like draws.</summary>
    private IEnumerable<double> Times(Setting each, int index)
    {
        if ((each.Find("at_s") is null) == (each.Find("per_hour") is null)) throw each.Error("needs either \"at_s\" or \"per_hour\", and not both");
        if (each.Find("at_s") is { } at) yield return at.Number;
        var (random, perHour) = (new SeededRandom(seed, $"event {index}"), each.Find("per_hour")?.Number ?? 0);
        for (var atS = warmupS; perHour > 0 && (atS -= 3600 / perHour * Math.Log(1 - random.Next())) < durationS;) yield return Math.Ceiling(atS);
    }
}
