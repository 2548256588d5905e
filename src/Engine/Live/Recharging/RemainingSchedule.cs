using SwarmControl.Engine.Charging;

namespace SwarmControl.Engine.Live.Recharging;

/// <summary>
/// What is left of an offline schedule. It keeps the schedule's drones, lengths and order, and not its clock: a task
/// waits for every earlier one that it clashes with, however long flights and battery swaps turn out to take.
/// </summary>
/// <param name="clash">Whether two spots cannot be worked at once.</param>
internal sealed class RemainingSchedule(SensorField field, IEnumerable<Booking> schedule, Func<int, int, bool> clash)
{
    private readonly List<(int Drone, int Spot, double LeftS)> left =
    [
        .. schedule
            .OrderBy(booking => booking.StartS)
            .Select(booking =>
                (
                    booking.Drone,
                    Spot: Array.FindIndex(field.Spots, spot => spot.At.DistanceTo(booking.Task.At) < 1e-6),
                    booking.Task.DurationS
                )
            )
            .Where(task => task.Spot >= 0),
    ];

    public bool IsOver => left.Count == 0;

    /// <summary>A drone's next task, if its turn has come.</summary>
    public (int Spot, double LeftS)? Next(int drone) =>
        First(drone) is >= 0 and var i && !left.Take(i).Any(earlier => clash(earlier.Spot, left[i].Spot))
            ? (left[i].Spot, left[i].LeftS)
            : null;

    public void Work(int drone, double seconds)
    {
        if (First(drone) is >= 0 and var i)
            left[i] = left[i] with { LeftS = left[i].LeftS - seconds };
    }

    /// <summary>Takes out the tasks that are done, and those whose drone and spot make them pointless.</summary>
    public void RemoveFinished(Func<int, int, bool> isPointless) =>
        left.RemoveAll(task => task.LeftS <= 0 || isPointless(task.Drone, task.Spot));

    private int First(int drone) => left.FindIndex(task => task.Drone == drone);
}
