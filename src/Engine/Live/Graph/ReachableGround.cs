using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>A point of ground that a sensor may be on.</summary>
/// <param name="LossS">What it costs to leave it unheard, in expected seconds of outage.</param>
/// <param name="SoonestS">When the sensor can be there. Zero for the ground that it is on.</param>
/// <param name="Demand">How good a link must be to count as hearing it.</param>
internal readonly record struct GroundPoint(
    int Sensor,
    Vec2 At,
    double LossS,
    double SoonestS,
    LinkDemand Demand = default
);

/// <summary>
/// Samples the ground that each sensor can reach before a spare could get to it. Points lie on fixed lattices, so that
/// most are the same from step to step and their rows in the graph are reused.
/// </summary>
internal sealed class ReachableGround(Site site, EnergyEstimator energy, double footprintM, GraphParameters parameters)
{
    /// <summary>A sensor whose fixes come through the relay is hidden after this long without one.</summary>
    private const double SilentS = 4;

    /// <summary>The share of the reach within which the lattice is twice as fine.</summary>
    private const double NearShare = 1.0 / 3;

    /// <summary>
    /// The most that the error of a position widens the ground that a sensor is on, in footprint radii.
    /// </summary>
    private const double WidestErrorRadii = 0.25;

    private readonly SensorMotion[] motions = [.. site.Scenario.Sensors.Select(_ => new SensorMotion())];
    private readonly HiddenTargetFilter?[] filters = new HiddenTargetFilter?[site.Scenario.Sensors.Count];
    private readonly SensorView?[] lastHeard = new SensorView?[site.Scenario.Sensors.Count];
    private readonly double leastPriority = site.Scenario.Sensors.Min(sensor => sensor.Priority);
    private readonly double finestM = Math.Min(parameters.GroundCellM, footprintM / (2 * parameters.CellsPerReach));

    /// <summary>Whether a sensor is being searched for.</summary>
    public bool IsHidden(int sensor) => filters[sensor] is not null;

    /// <param name="isHeard">Whether the network as it stands hears a place, even if its links lose some more.</param>
    /// <param name="aheadWorth">The share of its loss that counts for ground that a sensor is not yet on.</param>
    public List<GroundPoint> Sample(Snapshot world, Func<Vec2, double, bool> isHeard, double aheadWorth = 1)
    {
        List<GroundPoint> points = [];
        for (var s = 0; s < world.Sensors.Length; s++)
        {
            if (world.Sensors[s] is not { } sensor)
            {
                (filters[s], lastHeard[s]) = (null, null);
                continue;
            }
            var first = points.Count;
            if (site.Scenario.Relay.CarriesFixes && sensor.AgeS > SilentS && !IsNewer(sensor, lastHeard[s]))
            {
                sensor = AddHidden(points, s, sensor, isHeard);
            }
            else
            {
                motions[s].Add(sensor);
                (filters[s], lastHeard[s]) = (null, sensor);
            }
            AddPresent(points, s, sensor);
            AddReach(points, s, sensor);

            // Priority weighs only the ground that a sensor is on, so it decides who is served when drones are short.
            var priority = site.Scenario.Sensors[s].Priority / leastPriority;
            var worth = IsHidden(s) ? 1 / (1 + (sensor.AgeS / parameters.SearchPatienceS)) : 1;
            for (var i = first; i < points.Count; i++)
            {
                points[i] = points[i] with
                {
                    LossS = worth * (points[i].SoonestS == 0 ? priority : aheadWorth) * points[i].LossS,
                };
            }
        }
        return site.Scenario.Radio is BudgetRadio { KeptDb.Access: > 0 }
            ? [.. points.SelectMany(AtTwoMargins)]
            : points;
    }

    /// <summary>Under shadowing a link is never sure. Part of the fade margin saves most of a point's loss.</summary>
    private GroundPoint[] AtTwoMargins(GroundPoint point) =>
        [
            point with
            {
                LossS = point.LossS * (1 - parameters.RelaxedLossShare),
            },
            point with
            {
                LossS = point.LossS * parameters.RelaxedLossShare,
                Demand = point.Demand with { IsRelaxed = true },
            },
        ];

    /// <summary>
    /// Whether a fix has come since an earlier view. Late fixes are old, and still show that it is heard.
    /// </summary>
    private static bool IsNewer(SensorView now, SensorView? before) =>
        before is not { } then || now.TimeS - now.AgeS > then.TimeS - then.AgeS + 1e-3;

    private static IEnumerable<Vec2> Lattice(Vec2 centre, double radiusM, double cellM)
    {
        for (var y = Math.Ceiling((centre.Y - radiusM) / cellM); y * cellM <= centre.Y + radiusM; y++)
        {
            for (var x = Math.Ceiling((centre.X - radiusM) / cellM); x * cellM <= centre.X + radiusM; x++)
            {
                if (new Vec2(x, y) * cellM is var at && at.DistanceTo(centre) <= radiusM)
                    yield return at;
            }
        }
    }

    private static Vec2 Snap(Vec2 at, double cellM) =>
        new Vec2(Math.Round(at.X / cellM), Math.Round(at.Y / cellM)) * cellM;

    /// <summary>
    /// The finest cell, doubled until it is nearest a size. Coarser lattices are parts of finer ones.
    /// </summary>
    private double CellM(double wantedM) =>
        finestM * Math.Pow(2, Math.Max(0, Math.Round(Math.Log2(wantedM / finestM))));

    private SensorView AddHidden(List<GroundPoint> points, int s, SensorView sensor, Func<Vec2, double, bool> isHeard)
    {
        var filter = filters[s] ??= new HiddenTargetFilter(
            lastHeard[s]!.Value,
            motions[s],
            site.Scenario.Radio is BudgetRadio { Learns: true },
            isUnexplained: isHeard(lastHeard[s]!.Value.At, 0)
        );
        filter.Advance(sensor.TimeS, isHeard);
        var (centre, places) = (filter.Likeliest, filter.Places.ToList());
        var cellM = CellM(places.Average(centre.DistanceTo) / parameters.CellsPerReach);
        foreach (var ((at, lossDb), count) in filter.Hypotheses.CountBy(each => (Snap(each.At, cellM), each.LossDb)))
        {
            points.Add(
                new GroundPoint(
                    s,
                    at,
                    parameters.SilentLossS * count / places.Count,
                    0,
                    new LinkDemand(UnknownDb: lossDb)
                )
            );
        }

        // One that was keeping to its route is looked for there too, until that ground is heard.
        return sensor.Route is not null && !isHeard(sensor.At, 0)
            ? sensor with
            {
                ErrorM = 0,
            }
            : sensor with
            {
                At = centre,
                Velocity = default,
                Drift = default,
                ErrorM = 0,
                Route = null,
            };
    }

    private void AddPresent(List<GroundPoint> points, int s, SensorView sensor)
    {
        var errorM = Math.Min(sensor.ErrorM, WidestErrorRadii * footprintM);
        var radiusM = Math.Max(finestM, errorM + (sensor.Drift.Length * parameters.PresentS / 2));
        var near = Lattice(sensor.After(parameters.PresentS / 2), radiusM, Math.Min(radiusM, CellM(radiusM / 2)))
            .ToList();
        points.AddRange(near.Select(at => new GroundPoint(s, at, parameters.PresentLossS / near.Count, 0)));
    }

    private void AddReach(List<GroundPoint> points, int s, SensorView sensor)
    {
        var (speedMps, heading) = (motions[s].SpeedMps, motions[s].Heading);
        var etaS = energy.SpareEtaS(energy.Zones.Router.Buffer.Outside(sensor.At));
        var horizonS = Math.Clamp(
            parameters.HorizonEtas * etaS,
            parameters.ShortestHorizonS,
            parameters.LongestHorizonS
        );
        horizonS = Math.Min(horizonS, site.Scenario.Run.DurationS - sensor.TimeS + parameters.PresentS);
        var reachM = Math.Min(speedMps * horizonS, parameters.LongestReachRadii * footprintM);
        var cellM = CellM(reachM / parameters.CellsPerReach);
        if (sensor.Route is not null)
        {
            AddRoute(points, s, sensor, horizonS);
            return;
        }

        // A sensor that leaves in any direction at its speed spends this long in a cell, on average.
        void Add(Vec2 at, double sideM)
        {
            var (away, metres) = ((at - sensor.At).Unit, at.DistanceTo(sensor.At));
            var favour = 1 + (parameters.HeadingBias * heading.Dot(away));
            var share = metres / (reachM * favour / (1 + (parameters.HeadingBias * heading.Length)));
            var stayS = favour * sideM * sideM / (Math.Tau * Math.Max(metres, sideM) * (reachM / horizonS));
            if (share < 1)
                points.Add(new GroundPoint(s, at, stayS * (1 - share) * (1 - share), Math.Max(1, metres / speedMps)));
        }
        var (nearM, fineM) = (NearShare * reachM, Math.Max(finestM, cellM / 2));
        foreach (var at in Lattice(sensor.At, nearM, fineM))
            Add(at, fineM);
        foreach (var at in Lattice(sensor.At, reachM, cellM).Where(at => at.DistanceTo(sensor.At) > nearM))
            Add(at, cellM);
    }

    /// <summary>
    /// A known route narrows the reach to a strip, as wide as the sensor may stray and still be on it.
    /// </summary>
    private void AddRoute(List<GroundPoint> points, int s, SensorView sensor, double horizonS)
    {
        var found = new Dictionary<Vec2, GroundPoint>();
        var (stepS, cellM) = (parameters.PresentS, CellM(motions[s].SpeedMps * parameters.PresentS * 2));
        for (var aheadS = stepS; aheadS < horizonS; aheadS += stepS)
        {
            var centre = sensor.After(aheadS);
            if (centre.DistanceTo(sensor.At) > parameters.LongestReachRadii * footprintM)
                break;
            var strip = Lattice(centre, cellM, cellM).ToList();
            var lossS = stepS * Math.Pow(1 - (aheadS / horizonS), 2) / strip.Count;
            foreach (var at in strip)
            {
                found[at] = found.TryGetValue(at, out var point)
                    ? point with
                    {
                        LossS = point.LossS + lossS,
                    }
                    : new(s, at, lossS, aheadS);
            }
        }
        points.AddRange(found.Values);
    }
}
