using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>A drone at a position, with the relays that it would carry there.</summary>
internal sealed record Station(int Position, Vec3 At, RelayKit[] Relays);

/// <summary>
/// Choose connected stations that cover the most sensors (Alès and others 2022, sections II and III). With several
/// kinds of radio, a position has a station for each full load of relays, and at most one of them is taken; the rest of
/// the problem is unchanged.
/// </summary>
internal sealed class PlacementProblem
{
    private const int MostRelays = 12;

    public PlacementProblem(Scenario scenario)
    {
        var (settings, sensors) = (scenario.Placement, scenario.Sensors);
        var ground = sensors.Select(sensor => sensor.Track.At(0)).ToArray();
        var (positions, loads) = (Candidates.For(scenario, [ground], wanted: 400), Loads(settings));
        if ((long)positions.Length * loads.Count > Candidates.Most)
        {
            throw new InputException(
                "positions",
                $"{positions.Length} of them with {loads.Count} loads of relays is more than {Candidates.Most} choices"
            );
        }

        Stations = [.. positions.SelectMany((at, p) => loads.Select(load => new Station(p, at, load)))];
        (Drones, CoverBy, Base) = (
            Math.Min(scenario.Fleet.Drones.Count, positions.Length),
            settings.CoverBy,
            scenario.BaseIsGiven ? scenario.Antennas[0] : null
        );

        // Relay kits bring ranges of their own, so they take only the line of sight from the link model.
        var hasKits = settings.Relays.Count > 0;
        var links = hasKits ? DiscRadio.Unlimited.Belief(scenario.Terrain) : Candidates.LinksOf(scenario);
        bool Talks(Station station, Vec3 at, IEnumerable<RadioReach> radios) =>
            (
                !hasKits
                || radios.Any(other =>
                    Array.Exists(station.Relays, own => own.Reach.Reaches(other, station.At.DistanceTo(at)))
                )
            ) && links.Backbone.IsUp(station.At, at);
        var all = Enumerable.Range(0, Stations.Length).ToArray();
        int[][] StationsOfEach(int count, Func<int, int, bool> isMatch)
        {
            var rows = new int[count][];
            Parallel.For(0, count, i => rows[i] = Array.FindAll(all, j => isMatch(i, j)));
            return rows;
        }

        var reaches = Array.ConvertAll(Stations, station => Array.ConvertAll(station.Relays, kit => kit.Reach));
        Links = StationsOfEach(Stations.Length, (i, j) =>
            Stations[j].Position != Stations[i].Position && Talks(Stations[i], Stations[j].At, reaches[j])
        );
        Gateways = Base is { } home ? Array.FindAll(all, j => Talks(Stations[j], home, settings.BaseRadios)) : null;
        // A sensor that the base hears is covered wherever the drones are, unless it must reach several drones.
        var isDirect = Array.ConvertAll(ground, at =>
            CoverBy == 1 && Base is { } antenna && links.BaseHears(antenna, at)
        );
        bool Hears(Station station, int s) =>
            hasKits
                ? Talks(station, links.SensorAntenna(ground[s]), sensors[s].Radios ?? [])
                : isDirect[s] || links.Hears(station.At, ground[s]);

        // Sensors that the same stations cover stand or fall together, so they are one group.
        var groups = StationsOfEach(sensors.Count, (s, j) => Hears(Stations[j], s))
            .Select((stations, s) => (Sensor: s, Stations: stations))
            .GroupBy(entry => string.Join(',', entry.Stations))
            .ToList();
        Groups =
        [
            .. groups.Select(group => new SensorGroup(
                [.. group.Select(entry => entry.Sensor)],
                group.First().Stations,
                group.Sum(entry => sensors[entry.Sensor].Priority),
                group.Any(entry => sensors[entry.Sensor].IsRequired)
            )),
        ];
        var covered = Groups
            .SelectMany((group, g) => group.Stations.Select(j => (Station: j, Group: g)))
            .ToLookup(pair => pair.Station, pair => pair.Group);
        Covers = Array.ConvertAll(all, j => covered[j].ToArray());
        var total = Groups.Sum(group => group.Weight);
        Worth = Array.ConvertAll(Groups, group => group.Weight + (group.IsRequired ? total : 0));
    }

    public Station[] Stations { get; }

    public int Drones { get; }

    /// <summary>How many drones a sensor must reach to count as covered.</summary>
    public int CoverBy { get; }

    public Vec3? Base { get; }

    public int[][] Links { get; }

    /// <summary>The stations that link to the base, or null when there is no base.</summary>
    public int[]? Gateways { get; }

    public SensorGroup[] Groups { get; }

    /// <summary>For each station, the groups that it covers.</summary>
    public int[][] Covers { get; }

    /// <summary>
    /// What heuristics count for each group: its weight, and for a required one more than all the others together.
    /// </summary>
    public double[] Worth { get; }

    public IEnumerable<int> Covered(IEnumerable<int> stations) =>
        stations
            .SelectMany(j => Covers[j])
            .CountBy(g => g)
            .Where(group => group.Value >= CoverBy)
            .Select(group => group.Key);

    public double Score(IEnumerable<int> stations) => Covered(stations).Sum(g => Worth[g]);

    /// <summary>The stations that could join some others: free, and in reach of one of them or of the base.</summary>
    public IEnumerable<int> Frontier(IReadOnlyList<int> stations) =>
        (
            stations.Count == 0 && Gateways is null
                ? Enumerable.Range(0, Stations.Length)
                : stations.SelectMany(j => Links[j]).Concat(Gateways ?? []).Distinct()
        ).Where(j => stations.All(taken => Stations[taken].Position != Stations[j].Position));

    /// <summary>
    /// The shortest tree of links that joins some stations and the base (Prim), or null if they are not connected. The
    /// base is -1.
    /// </summary>
    public List<(int From, int To, double Metres)>? Tree(IReadOnlyList<int> stations)
    {
        List<(int, int, double)> tree = [];
        var best = stations
            .Skip(Gateways is null ? 1 : 0)
            .ToDictionary(j => j, _ => (From: -1, Metres: double.PositiveInfinity));
        var newest = Gateways is null ? stations[0] : -1;
        while (best.Count > 0)
        {
            foreach (
                var j in best
                    .Keys.Where(j => Array.BinarySearch(newest < 0 ? Gateways! : Links[newest], j) >= 0)
                    .ToList()
            )
            {
                var metres = Stations[j].At.DistanceTo(newest < 0 ? Base!.Value : Stations[newest].At);
                if (metres < best[j].Metres)
                    best[j] = (newest, metres);
            }
            (newest, var link) = best.MinBy(entry => entry.Value.Metres);
            if (double.IsInfinity(link.Metres))
                return null;
            tree.Add((link.From, newest, link.Metres));
            best.Remove(newest);
        }
        return tree;
    }

    /// <summary>The loads that fit a drone's payload and power, and to which no other relay could be added.</summary>
    private static List<RelayKit[]> Loads(PlacementSettings settings)
    {
        var kits = settings.Relays;
        if (kits.Count > MostRelays)
            throw new InputException("placement.relays", $"lists {kits.Count}, and the limit is {MostRelays}");
        RelayKit[] Load(int mask) => [.. kits.Where((_, i) => (mask & (1 << i)) != 0)];
        bool Fits(int mask) =>
            !(
                Load(mask).Sum(kit => kit.WeightKg) > settings.PayloadKg + 1e-9
                || Load(mask).Sum(kit => kit.PowerW) > settings.PowerW + 1e-9
            );
        static bool Outdoes(RelayKit[] load, RelayKit[] other) =>
            other.All(kit => load.Any(own => own.Reach.Type == kit.Reach.Type && own.Reach.RangeM >= kit.Reach.RangeM));

        var fitting = Enumerable
            .Range(0, 1 << kits.Count)
            .Where(Fits)
            .Select(Load)
            .OrderBy(load => load.Length)
            .ToList();
        var best = fitting
            .Where(
                (load, i) =>
                    !fitting.Where((other, j) => Outdoes(other, load) && (j < i || !Outdoes(load, other))).Any()
            )
            .ToList();
        return kits.Count > 0 && best is [[]]
            ? throw new InputException("placement.relays", "none fits within placement.payload_kg and power_w")
            : best;
    }
}

internal sealed record SensorGroup(int[] Sensors, int[] Stations, double Weight, bool IsRequired);
