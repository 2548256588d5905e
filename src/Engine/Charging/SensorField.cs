using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <summary>A place to hover, and what it charges.</summary>
/// <param name="Claims">
/// What no other drone may use at the same time: its sensors, by index, and then its vertical column.
/// </param>
internal sealed record Spot(Vec3 At, (int Sensor, double Watts)[] Gives, int[] Claims);

/// <summary>The sensors that are to be charged, and the spots to do it from.</summary>
internal sealed class SensorField
{
    /// <summary>A hovering drone's rotors stay within this of its spot, with the errors of a real flight.</summary>
    private const double HoverRadiusM = 4;

    /// <summary>The ground round a spot is sampled in this many directions.</summary>
    private const int Bearings = 16;

    private readonly Scenario scenario;
    private readonly double lowM;

    /// <param name="lowM">The lowest that a drone may hover above the ground.</param>
    /// <param name="slipM">
    /// How far a drone may be from its spot. It claims every sensor that it might then reach.
    /// </param>
    public SensorField(Scenario scenario, double lowM, double highM, Area keepOut, double slipM = 0)
    {
        (this.scenario, this.lowM, Harvest) = (scenario, lowM, new Harvest(scenario));
        var wanted = Enumerable.Range(0, scenario.Sensors.Count).Where(scenario.Charges).ToHashSet();
        var places =
            scenario.Positions.Count > 0
                ? scenario.Positions
                : Cluster(wanted, Math.Max(1, lowM), keepOut, scenario.Terrain);
        var columns = new Dictionary<Vec2, int>();
        Spots =
        [
            .. places
                .Distinct()
                .Where(at => at.Z >= LowestM(at.XY) && at.Z <= highM && !keepOut.Contains(at.XY))
                .Select(scenario.Terrain.ToLocal)
                .Select(at => (At: at, Gives: Harvest.From(at)))
                .Where(spot => spot.Gives.Any(give => wanted.Contains(give.Sensor)))
                .Select(spot =>
                {
                    columns.TryAdd(spot.At.XY, scenario.Sensors.Count + columns.Count);
                    var sensors =
                        slipM == 0 && scenario.Terrain.IsFlat
                            ? spot.Gives.Select(give => give.Sensor)
                            : Harvest.Within(spot.At, Harvest.Settings.RangeM + slipM);
                    return new Spot(spot.At, spot.Gives, [.. sensors, columns[spot.At.XY]]);
                }),
        ];
        Claims = scenario.Sensors.Count + columns.Count;
        Unreached = [.. wanted.Except(Spots.SelectMany(spot => spot.Gives.Select(give => give.Sensor))).Order()];
    }

    public Harvest Harvest { get; }

    public Spot[] Spots { get; }

    /// <summary>How many things can be claimed.</summary>
    public int Claims { get; }

    /// <summary>The sensors that want charge and that no spot reaches.</summary>
    public int[] Unreached { get; }

    /// <summary>What to add to a message that a sensor is unreached, if the terrain may be the cause.</summary>
    public string TerrainAdvice(int sensor) =>
        scenario.Terrain.IsFlat || lowM == 0
            ? ""
            : $"; over terrain a drone hovers at least {LowestM(Harvest.Ground[sensor]):0.#} m above the ground "
                + "there, which is "
                + $"airspace.min_alt_m ({scenario.Airspace.MinAltM} m) plus room for height errors and the slope. "
                + "A position must be that high, in sight of the sensor and within charging.range_m "
                + $"({Harvest.Settings.RangeM} m)";

    /// <summary>
    /// One row for each need, to which each spot's time is to be added with <see cref="Spot.Gives"/>. Rows are scaled
    /// to one.
    /// </summary>
    public static Action<Spot, Google.OrTools.LinearSolver.Variable> MeetNeeds(Model model, double[] needsJ)
    {
        var rows = Array.ConvertAll(needsJ, need => need > 0 ? model.AtLeast(1) : null);
        return (spot, seconds) =>
        {
            foreach (var (s, watts) in spot.Gives)
                rows[s]?.SetCoefficient(seconds, watts / needsJ[s]);
        };
    }

    /// <summary>
    /// How long to hover at each spot, if nothing but each claim's time and the fleet's limited the whole. No schedule
    /// is shorter. A little weight on the total time keeps it from hovering where it need not.
    /// </summary>
    public (double[] Seconds, double MakespanS)? Share(double[] needsJ, int drones, Budget budget, double thrift = 0)
    {
        using var model = new Model(isInteger: false);
        var (makespan, gives) = (model.Real(cost: 1), MeetNeeds(model, needsJ));
        var (fleet, claims) = (
            model.AtMost(0, (makespan, -drones)),
            new Google.OrTools.LinearSolver.Constraint?[Claims]
        );
        var times = Array.ConvertAll(Spots, spot =>
            spot.Gives.Any(give => needsJ[give.Sensor] > 0) ? model.Real(thrift / drones) : null
        );
        foreach (var (spot, seconds) in Spots.Zip(times).Where(pair => pair.Second is not null))
        {
            gives(spot, seconds!);
            fleet.SetCoefficient(seconds, 1);
            foreach (var claim in spot.Claims)
                (claims[claim] ??= model.AtMost(0, (makespan, -1))).SetCoefficient(seconds, 1);
        }
        return model.Solve(budget) == Outcome.Optimal ? (times.Values(), makespan.SolutionValue()) : null;
    }

    /// <summary>
    /// The lowest hover over a place. The band already allows for some error in height, and a slope that rises more
    /// than that beside the drone lifts it. Ideal motion has no floor.
    /// </summary>
    private double LowestM(Vec2 at)
    {
        if (scenario.Terrain is not { IsFlat: false } terrain || lowM == 0)
            return lowM;
        var besideM = Enumerable
            .Range(0, Bearings)
            .Max(i => terrain.HeightM(at + (Vec2.AtAngle(Math.Tau * i / Bearings) * HoverRadiusM)));
        return lowM + Math.Max(0, Math.Round(besideM - terrain.HeightM(at) - TerrainFollowing.HeightErrorM, 1));
    }

    /// <summary>Over each sensor, and over the middle of each with its nearest one, two and three in range.</summary>
    private List<AglVec3> Cluster(HashSet<int> wanted, double heightM, Area keepOut, Terrain terrain) =>
        [
            .. wanted
                .Order()
                .SelectMany(s =>
                {
                    var near = Harvest
                        .Within(terrain.ToLocal(Harvest.Ground[s].AboveGround(0)), 2 * Harvest.Settings.RangeM)
                        .Where(wanted.Contains)
                        .Select(i => Harvest.Ground[i])
                        .OrderBy(Harvest.Ground[s].DistanceTo)
                        .Take(4)
                        .ToList();
                    return near.Select(
                        (_, i) =>
                            keepOut.Outside(
                                new Vec2(
                                    Math.Round(near[..(i + 1)].Average(at => at.X), 2),
                                    Math.Round(near[..(i + 1)].Average(at => at.Y), 2)
                                )
                            )
                    );
                })
                .SelectMany(
                    at => Harvest.Settings.BeamDeg is null ? [heightM] : (double[])[heightM, 2 * heightM, 4 * heightM],
                    (at, z) => at.AboveGround(Math.Max(z, LowestM(at)))
                ),
        ];
}
