using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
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
    private const double ReshareS = 20,
        ShortestS = 5,
        LongestWhenDrainingS = 120,
        Surplus = 1.01;

    /// <summary>A draining sensor is left until this share of its store is gone.</summary>
    private const double WorthAVisit = 0.25;

    /// <summary>
    /// How long a silent drone's charger is taken to be on. By then it has been told to return, or has fallen.
    /// </summary>
    private const double AfterglowS = 20;

    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly SensorField field;
    private readonly RemainingSchedule itinerary;
    private readonly (int Spot, double LeftS)?[] jobs;
    private readonly int?[] lastSpot;
    private double[] shares;
    private double sharedS = double.NegativeInfinity,
        lastS;

    /// <param name="schedule">Tasks to do first, each by its drone and in its order.</param>
    public ChargingDispatcher(Site site, EnergyEstimator energy, IEnumerable<Booking> schedule)
    {
        (this.site, this.energy, field) = (site, energy, FieldOf(site));
        itinerary = new RemainingSchedule(field, schedule, Conflicts);
        (jobs, lastSpot, shares) = (
            new (int, double)?[site.Pads.Count],
            new int?[site.Pads.Count],
            new double[field.Spots.Length]
        );
    }

    public static SensorField FieldOf(Site site) =>
        new(site.Scenario, site.FloorM, site.CeilingM, site.Router.Buffer, site.OnSpotM + 0.2);

    /// <summary>Changes the orders of drones that would otherwise be at home or going there.</summary>
    /// <param name="spares">How many must stay on the ground for the relay.</param>
    public void Dispatch(Snapshot world, Order[] orders, int spares, List<string> notes)
    {
        var (drones, needsJ) = (world.Drones, Wanted(world.NeedsJ));
        var free = Enumerable
            .Range(0, drones.Length)
            .Where(i => orders[i].Task == TaskType.Home && drones[i].TakesOrders)
            .ToList();
        free = [.. free.Except(free.Where(i => drones[i].IsGrounded && jobs[i] is null).TakeLast(spares))];
        for (var i = 0; i < jobs.Length; i++)
        {
            if (jobs[i] is not var (p, leftS))
                continue;
            var workedS = drones[i].IsCharging ? world.TimeS - lastS : 0;
            shares[p] -= workedS;
            itinerary.Work(i, workedS);
            jobs[i] =
                free.Contains(i)
                && leftS > workedS
                && Helps(p, world.NeedsJ)
                && !site.Router.Buffer.Contains(field.Spots[p].At.XY)
                    ? (p, leftS - workedS)
                    : null;
        }
        lastS = world.TimeS;
        itinerary.RemoveFinished(
            (i, p) => !Helps(p, world.NeedsJ) || drones[i].Status is DroneStatus.Lost or DroneStatus.Overridden
        );

        foreach (var i in free.Where(i => jobs[i] is null).OrderBy(i => drones[i].IsGrounded))
        {
            if (!itinerary.IsOver)
            {
                if (
                    itinerary.Next(i) is var (spot, leftS)
                    && CanStay(energy.To(drones[i], field.Spots[spot].At.XY), leftS)
                )
                    jobs[i] = (spot, leftS);
                continue;
            }
            if (world.TimeS - sharedS >= ReshareS)
                Reshare(needsJ, Math.Max(1, free.Count), world.TimeS);
            if (Choose(drones[i], needsJ, world.NeedsJ) is not { } p)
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
    private int? Choose(DroneView drone, double[] wantedJ, double[] needsJ)
    {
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
        var (drone, at) = (world.Drones[i], field.Spots[p].At);
        var laneM = Math.Min(site.CeilingM, at.Z + (1.5 * site.ClearanceM));
        if (drone.IsGrounded || drone.At.XY.DistanceTo(at.XY) > site.OnSpotM + 2)
            return new Order(
                TaskType.Transit,
                at with
                {
                    Z = laneM,
                },
                drone.At.Z < laneM - site.ClearanceM ? 0.5 : drone.Spec.MaxSpeedMps
            );

        var isHeld = world
            .Drones.Index()
            .Any(other =>
                other.Index != i
                && other.Item.IsCharging
                && world.TimeS - other.Item.HeardS < AfterglowS
                && lastSpot[other.Index] is { } lit
                && Conflicts(p, lit)
            );
        if (isHeld || (drone.IsCharging && lastSpot[i] != p))
            return new Order(TaskType.Transit, at, drone.Spec.MaxSpeedMps);
        lastSpot[i] = p;
        return new Order(TaskType.Charge, at, drone.Spec.MaxSpeedMps);
    }
}
