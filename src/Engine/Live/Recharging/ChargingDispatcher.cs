using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Recharging;

/// <summary>
/// Puts the drones that the relay does not need to charging. It shares out what the sensors say they still need, again
/// and again, so a failure, a weak signal and a new need are all the same to it.
/// </summary>
internal sealed class ChargingDispatcher
{
    /// <summary>How often the needs are shared out afresh among the spots, by a linear program.</summary>
    private const double ReshareS = 20;

    /// <summary>The shortest hover that is worth a visit.</summary>
    private const double ShortestS = 5;

    /// <summary>The longest hover where sensors drain, so that one visit does not starve the others.</summary>
    private const double LongestWhenDrainingS = 120;

    /// <summary>Each need is planned at this multiple, so that rounding does not call for a second visit.</summary>
    private const double Surplus = 1.01;

    /// <summary>One drone stays on the ground for each this many stations, to relieve them.</summary>
    private const int StationsPerSpare = 3;

    /// <summary>A draining sensor is left until this share of its store is gone.</summary>
    private const double WorthAVisit = 0.25;

    /// <summary>
    /// How long a silent drone's charger is taken to be on. By then it has been told to return, or has fallen.
    /// </summary>
    private const double SilentChargerS = 20;

    /// <summary>
    /// Other drones' return routes can bar a spot. A drone that has waited this long near it takes other work, and is
    /// not sent there again for the longer time.
    /// </summary>
    private const double PatienceS = 25,
        BarredS = 90;

    /// <summary>A drone is near its spot within this many clearances.</summary>
    private const double NearClearances = 8;

    private readonly Site site;
    private readonly Dictionary<(int Drone, int Spot), double> barredUntilS = [];
    private readonly double[] waitedS;
    private readonly EnergyEstimator energy;
    private readonly SensorField field;
    private readonly RemainingSchedule remaining;
    private readonly (int Spot, double LeftS)?[] jobs;
    private readonly int?[] lastSpot;
    private double[] shares;
    private double sharedS = double.NegativeInfinity,
        lastS;

    /// <param name="schedule">Tasks to do first, each by its drone and in its order.</param>
    public ChargingDispatcher(Site site, EnergyEstimator energy, IEnumerable<Booking> schedule)
    {
        (this.site, this.energy, field) = (site, energy, FieldOf(site));
        waitedS = new double[site.Pads.Count];
        remaining = new RemainingSchedule(field, schedule, Conflicts);
        (jobs, lastSpot, shares) = (
            new (int, double)?[site.Pads.Count],
            new int?[site.Pads.Count],
            new double[field.Spots.Length]
        );
    }

    public static SensorField FieldOf(Site site) =>
        new(site.Scenario, site.Band.FloorM, site.Band.CeilingM, site.Zones.Router.Buffer, site.Margins.OnSpotM + 0.2);

    /// <summary>Changes the orders of drones that would otherwise be at home or going there.</summary>
    /// <param name="stations">How many the relay has. Some spares stay on the ground for them.</param>
    public void Dispatch(Snapshot world, Order[] orders, int stations, List<string> notes)
    {
        var spares = (stations + StationsPerSpare - 1) / StationsPerSpare;
        var (drones, needsJ) = (world.Drones, Wanted(world.NeedsJ));
        var free = Enumerable
            .Range(0, drones.Length)
            .Where(i => orders[i].Task == TaskType.Home && drones[i] is { TakesOrders: true, MustReturn: false })
            .ToList();
        free = [.. free.Except(free.Where(i => drones[i].IsGrounded && jobs[i] is null).TakeLast(spares))];
        for (var i = 0; i < jobs.Length; i++)
        {
            if (jobs[i] is not var (p, leftS))
                continue;
            var workedS = drones[i].IsCharging ? world.TimeS - lastS : 0;
            shares[p] -= workedS;
            remaining.Work(i, workedS);
            var isNear = drones[i].At.XY.DistanceTo(field.Spots[p].At.XY) < NearClearances * site.ClearanceM;
            var isWaiting = isNear && drones[i] is { Status: DroneStatus.Flying, IsCharging: false };
            waitedS[i] = isWaiting ? waitedS[i] + world.TimeS - lastS : 0;
            var isBarred = site.Scenario.HasReturnRoutes && waitedS[i] > PatienceS;
            if (isBarred)
                (barredUntilS[(i, p)], waitedS[i]) = (world.TimeS + BarredS, 0);
            jobs[i] =
                free.Contains(i)
                && !isBarred
                && leftS > workedS
                && Helps(p, world.NeedsJ)
                && !world.Zones.Router.Buffer.Contains(field.Spots[p].At.XY)
                    ? (p, leftS - workedS)
                    : null;
        }
        lastS = world.TimeS;
        remaining.RemoveFinished(
            (i, p) => !Helps(p, world.NeedsJ) || drones[i].Status is DroneStatus.Lost or DroneStatus.Overridden
        );

        foreach (var i in free.Where(i => jobs[i] is null).OrderBy(i => drones[i].IsGrounded))
        {
            if (!remaining.IsOver)
            {
                if (
                    remaining.Next(i) is var (spot, leftS)
                    && CanStay(energy.To(drones[i], field.Spots[spot].At.XY), leftS)
                )
                {
                    jobs[i] = (spot, leftS);
                }

                continue;
            }
            if (world.TimeS - sharedS >= ReshareS)
                Reshare(needsJ, Math.Max(1, free.Count), world.TimeS);
            if (Choose(world, i, needsJ) is not { } p)
                continue;
            jobs[i] = (
                p,
                Math.Clamp(
                    shares[p],
                    ShortestS,
                    site.Scenario.Sensors.Any(sensor => sensor.Store is not null)
                        ? LongestWhenDrainingS
                        : double.MaxValue
                )
            );
            notes.Add($"{drones[i].Spec.Id} goes to charge at {field.Spots[p].At} for {jobs[i]!.Value.LeftS:0} s");
        }
        foreach (var i in free.Where(i => jobs[i] is not null))
            orders[i] = OrderFor(world, i, jobs[i]!.Value.Spot);
    }

    private static bool CanStay(Trip trip, double workS) =>
        trip.StayS > Math.Min(EnergyEstimator.ShortestStayS, workS + ShortestS);

    private double[] Wanted(double[] needsJ) =>
        [
            .. needsJ.Select(
                (need, s) =>
                    need < WorthAVisit * site.Scenario.Sensors[s].Store?.CapacityJ
                    || Array.BinarySearch(field.Unreached, s) >= 0
                        ? 0
                        : Surplus * need
            ),
        ];

    private AglVec3 SpotAt(int spot) => site.Terrain.ToAgl(field.Spots[spot].At);

    private bool Helps(int spot, double[] needsJ) =>
        Array.Exists(field.Spots[spot].Gives, give => needsJ[give.Sensor] > 0);

    private bool Conflicts(int a, int b) =>
        field.Spots[a].Claims.AsSpan().ContainsAny(field.Spots[b].Claims)
        || field.Spots[a].At.XY.DistanceTo(field.Spots[b].At.XY) < 1.3 * site.ClearanceM;

    private void Reshare(double[] needsJ, int drones, double timeS)
    {
        sharedS = timeS;
        shares = (
            needsJ.Any(need => need > 0)
                ? field.Share(needsJ, drones, new Budget(double.PositiveInfinity), thrift: 0.2)?.Seconds
                : null
        ) ?? new double[shares.Length];
    }

    /// <summary>
    /// The spot with most work queued on its claims, for the flight that it takes. A sensor that is dying comes first.
    /// </summary>
    private int? Choose(Snapshot world, int index, double[] wantedJ)
    {
        var (drone, needsJ) = (world.Drones[index], world.NeedsJ);
        var (open, queuedS) = (
            Enumerable.Range(0, shares.Length).Where(p => shares[p] > 0 && Helps(p, wantedJ)).ToList(),
            new double[field.Claims]
        );
        foreach (var p in open)
            Array.ForEach(field.Spots[p].Claims, claim => queuedS[claim] += shares[p]);
        double LifeS(int p) =>
            field
                .Spots[p]
                .Gives.Select(give =>
                    site.Scenario.Sensors[give.Sensor].Store is { } store
                    && wantedJ[give.Sensor] > 0
                    && give.Watts > store.DrainW
                        ? (store.CapacityJ - needsJ[give.Sensor]) / store.DrainW
                        : 1e6
                )
                .Min();
        return open.Where(p => jobs.All(job => job is not var (other, _) || !Conflicts(p, other)))
            .Where(p => barredUntilS.GetValueOrDefault((index, p)) <= world.TimeS)
            .Select(p => (Spot: p, Trip: energy.To(drone, field.Spots[p].At.XY)))
            .Where(offer => CanStay(offer.Trip, shares[offer.Spot]))
            .OrderBy(offer =>
                offer.Trip.Seconds
                + LifeS(offer.Spot)
                - (0.1 * field.Spots[offer.Spot].Claims.Max(claim => queuedS[claim]))
            )
            .Select(offer => (int?)offer.Spot)
            .FirstOrDefault();
    }

    /// <summary>
    /// Up, over and down. It may switch on only once no charger that reaches its sensors says that it is on.
    /// </summary>
    private Order OrderFor(Snapshot world, int i, int p)
    {
        var (drone, at) = (world.Drones[i], SpotAt(p));
        var laneM = Math.Min(site.Band.CeilingM, at.Z + (1.5 * site.ClearanceM));
        if (drone.IsGrounded || drone.At.XY.DistanceTo(at.XY) > site.Margins.OnSpotM + 2)
        {
            return new Order(
                TaskType.Transit,
                at with
                {
                    Z = laneM,
                },
                drone.At.Z < laneM - site.ClearanceM ? 0.5 : drone.Spec.MaxSpeedMps
            );
        }

        var isHeld = world
            .Drones.Index()
            .Any(other =>
                other.Index != i
                && other.Item.IsCharging
                && world.TimeS - other.Item.HeardS < SilentChargerS
                && lastSpot[other.Index] is { } lit
                && Conflicts(p, lit)
            );
        if (isHeld || (drone.IsCharging && lastSpot[i] != p))
            return new Order(TaskType.Transit, at, drone.Spec.MaxSpeedMps);
        lastSpot[i] = p;
        return new Order(TaskType.Charge, at, drone.Spec.MaxSpeedMps);
    }
}
