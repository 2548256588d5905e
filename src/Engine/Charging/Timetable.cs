using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Charging;

/// <param name="Claims">Two tasks that share one cannot run at once.</param>
/// <param name="Drone">The drone that it was given to, if any.</param>
internal sealed record HoverTask(Vec3 At, double DurationS, int[] Claims, int? Drone = null);

/// <param name="Helper">A second drone that charges beside the first.</param>
internal sealed record Booking(HoverTask Task, int Drone, double StartS, int? Helper = null)
{
    public double EndS => StartS + Task.DurationS;
}

/// <summary>Who flies, from where, and how long a flight takes.</summary>
internal sealed record ChargingFleet(int Drones, Vec3 Base, int Claims, Func<Vec3, Vec3, double> FlightS);

/// <summary>
/// A schedule in the making. Each task goes after all that it conflicts with, as early as its drone can be there.
/// </summary>
internal sealed class Timetable(ChargingFleet chargers)
{
    private readonly (Vec3 At, double FreeS)[] drones = [.. Enumerable.Repeat((chargers.Base, 0.0), chargers.Drones)];
    private readonly double[] claimedUntilS = new double[chargers.Claims];

    public List<Booking> Bookings { get; } = [];

    public double MakespanS { get; private set; }

    public double FreeS(int drone) => drones[drone].FreeS;

    public double FlightS(HoverTask task, int drone) => chargers.FlightS(drones[drone].At, task.At);

    /// <summary>Equation 6.17, from time zero.</summary>
    public double ArrivalS(HoverTask task, int drone) => FreeS(drone) + FlightS(task, drone);

    public double ClearS(HoverTask task)
    {
        var seconds = 0.0;
        foreach (var claim in task.Claims)
            seconds = Math.Max(seconds, claimedUntilS[claim]);
        return seconds;
    }

    /// <summary>Equation 6.18, from time zero.</summary>
    public double StartS(HoverTask task, int drone) => Math.Max(ClearS(task), ArrivalS(task, drone));

    /// <summary>The first drone that can start a task soonest.</summary>
    public int Soonest(HoverTask task) => Enumerable.Range(0, chargers.Drones).MinBy(drone => StartS(task, drone));

    /// <summary>
    /// Of the drones that can start a task soonest, the one that would wait least, which leaves the others free.
    /// </summary>
    public int SoonestWithLeastWait(HoverTask task)
    {
        var (best, least, clearS) = (0, (double.MaxValue, 0.0), ClearS(task));
        for (var drone = 0; drone < drones.Length; drone++)
        {
            if ((Math.Max(clearS, ArrivalS(task, drone)), -FreeS(drone)) is var rank && rank.CompareTo(least) < 0)
                (best, least) = (drone, rank);
        }
        return best;
    }

    public Timetable Book(HoverTask task, int drone, double notBeforeS = 0)
    {
        Bookings.Add(new Booking(task, drone, Math.Max(notBeforeS, StartS(task, drone))));
        var endS = Bookings[^1].EndS;
        (drones[drone], MakespanS) = ((task.At, endS), Math.Max(MakespanS, endS));
        foreach (var claim in task.Claims)
            claimedUntilS[claim] = endS;
        return this;
    }

    /// <summary>Keeps a drone at the last task's place until that ends.</summary>
    public void BookHelper(int helper) =>
        (drones[helper], Bookings[^1]) = (
            (Bookings[^1].Task.At, Bookings[^1].EndS),
            Bookings[^1] with
            {
                Helper = helper,
            }
        );

    public Timetable Copy()
    {
        var copy = new Timetable(chargers) { MakespanS = MakespanS };
        drones.CopyTo(copy.drones, 0);
        claimedUntilS.CopyTo(copy.claimedUntilS, 0);
        copy.Bookings.AddRange(Bookings);
        return copy;
    }
}
