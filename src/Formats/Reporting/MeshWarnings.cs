using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>What can be told of a mesh's hops and capacity before a run.</summary>
internal static class MeshWarnings
{
    /// <summary>The most hops of one straight chain that take turns on a channel.</summary>
    private const int HopsOnOneChannel = 4;

    /// <summary>From distances alone, as if the ground were level.</summary>
    public static IEnumerable<string> Of(Scenario scenario, Site site)
    {
        var sensors = scenario.Sensors.Where((_, s) => scenario.Relays(s)).ToList();
        if (scenario.Mesh.IsIdeal && sensors.TrueForAll(sensor => sensor.RateKbps == 0))
            return [];
        var furthest = sensors.ConvertAll(sensor => Furthest(scenario, site, sensor));
        return [.. Hops(scenario, furthest), .. Capacity(scenario, furthest)];
    }

    /// <summary>From the layouts of a forecast, in which the sensors share their relays.</summary>
    public static IEnumerable<string> Of(Scenario scenario, CoverageForecast forecast)
    {
        if (forecast.Busiest is var (loadKbps, atS, near) && loadKbps > scenario.Mesh.CapacityKbps)
        {
            yield return $"with forwarding, the channel at {near.X:0}, {near.Y:0} is asked for about "
                + $"{loadKbps:0.#} kbps "
                + $"at {Figures.Clock(atS)}, and radio.capacity_kbps is {scenario.Mesh.CapacityKbps}";
        }
    }

    /// <summary>For a solver that knows only whether links are up.</summary>
    public static IEnumerable<string> Offline(Scenario scenario, string command)
    {
        var mesh = scenario.Mesh;
        (string Key, bool IsSet)[] keys =
        [
            ("radio.reroute_s", mesh.RerouteS > 0),
            ("radio.max_hops", mesh.MaxHops is not null),
            ("radio.capacity_kbps", mesh.CapacityKbps is not null),
        ];
        if (!mesh.IsIdeal)
        {
            yield return $"{command} does not respect "
                + $"{string.Join(" or ", keys.Where(k => k.IsSet).Select(k => k.Key))}, "
                + "so a sensor that it connects may not deliver its data; run plans for the mesh, and scores it";
        }
    }

    private static IEnumerable<string> Hops(Scenario scenario, List<Reach> furthest)
    {
        if (furthest.FindAll(reach => reach.Hops > scenario.Mesh.MaxHops) is [_, ..] beyond)
        {
            var worst = beyond.MaxBy(reach => reach.Hops)!;
            yield return $"{worst.Sensor.Id} needs {worst.Hops} hops at {Figures.Clock(worst.AtS)}, "
                + $"and radio.max_hops is {scenario.Mesh.MaxHops}"
                + (beyond.Count > 1 ? $"; {beyond.Count - 1} more go beyond it too" : "");
        }
    }

    private static IEnumerable<string> Capacity(Scenario scenario, List<Reach> furthest)
    {
        var (totalKbps, isShared) = (
            furthest.Sum(reach => reach.Sensor.RateKbps),
            scenario.Radio?.HasOneChannel != false
        );
        int Turns(Reach reach) => Math.Clamp(reach.Hops - (isShared ? 0 : 1), 1, HopsOnOneChannel);
        var receivers = scenario.Bases.Count * (isShared ? 1 : 2);
        if (scenario.Mesh.CapacityKbps is not { } capacityKbps)
        {
            if (totalKbps > 0)
                yield return "the sensors' rate_kbps limits nothing without radio.capacity_kbps";
        }
        else if (totalKbps == 0)
        {
            yield return "radio.capacity_kbps limits nothing, since no sensor has a rate_kbps";
        }
        else if (totalKbps > receivers * capacityKbps)
        {
            yield return $"the sensors send {totalKbps:0.#} kbps in all, and with radio.capacity_kbps at "
                + $"{capacityKbps} "
                + $"no more than {receivers * capacityKbps:0.#} can reach a base";
        }
        else if (furthest.Find(reach => Turns(reach) * reach.Sensor.RateKbps > capacityKbps) is { } far)
        {
            yield return $"{far.Sensor.Id} sends {far.Sensor.RateKbps} kbps over "
                + $"{Figures.Count(far.Hops, "hop")} at {Figures.Clock(far.AtS)}, "
                + $"where a radio.capacity_kbps of {capacityKbps} carries {capacityKbps / Turns(far):0.#}";
        }
    }

    private static Reach Furthest(Scenario scenario, Site site, Sensor sensor)
    {
        double AwayM(double timeS) => scenario.Bases.Min(home => home.XY.DistanceTo(sensor.Track.At(timeS)));
        var (run, ranges) = (scenario.Run, site.Ranges);
        var atS = sensor
            .Track.Points.Select(point => Math.Min(Math.Max(point.TimeS, run.WarmupS), run.DurationS))
            .DefaultIfEmpty()
            .MaxBy(AwayM);
        var relays = Math.Ceiling((AwayM(atS) - ranges.FootprintM) / ranges.LinkM());
        return new Reach(sensor, atS, 1 + (int)Math.Max(site.Links.BaseHearsSensors ? 0 : 1, relays));
    }

    /// <summary>When a sensor is furthest from a base, and the fewest hops that it then needs.</summary>
    private sealed record Reach(Sensor Sensor, double AtS, int Hops);
}
