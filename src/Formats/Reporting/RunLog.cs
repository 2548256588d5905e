using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>Turns a run's events into log lines.</summary>
internal sealed class RunLog(Scenario scenario)
{
    /// <summary>The most ids in one log line, so that it stays about a line long.</summary>
    private const int MostNamed = 6;

    private readonly bool[] wasConnected = new bool[scenario.Sensors.Count];

    public static string Names(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Take(MostNamed)) + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed} more" : "");

    /// <summary>The lines that an event adds.</summary>
    public IEnumerable<string> Lines(RunEvent runEvent) =>
        runEvent switch
        {
            Note note => [note.Text],
            Plan plan => plan.Notes,
            Intervention order => [$"The operator {InWords(order)}"],
            Recalled => ["The mission is over; every drone flies home"],
            Ended ended => [ended.Complete ? "The fleet is home" : "Stopped before the mission's end"],
            _ => [],
        };

    /// <summary>Who has been connected or cut off since the last call.</summary>
    /// <param name="now">As <see cref="Frame.Connected"/> gives it.</param>
    public List<string> Changes(bool?[] now)
    {
        var changed = Enumerable
            .Range(0, now.Length)
            .Where(i => now[i] is { } isUp && wasConnected[i] != isUp)
            .ToList();
        foreach (var i in changed)
            wasConnected[i] = !wasConnected[i];
        var tally = $"{now.Count(up => up == true)} of {now.Count(up => up is not null)} connected";
        return
        [
            .. changed
                .GroupBy(i => wasConnected[i], i => scenario.Sensors[i].Id)
                .Select(ids => $"{(ids.Key ? "Connected" : "Cut off")}: {Names([.. ids])} ({tally})"),
        ];
    }

    private string InWords(Intervention order)
    {
        var drone = order.Subject is { } i ? scenario.Fleet.Drones.ElementAtOrDefault(i)?.Id : "every drone";
        var sensor = scenario.Sensors.ElementAtOrDefault(order.Subject ?? -1)?.Id;
        return order.Command switch
        {
            OperatorCommand.Pause => "pauses",
            OperatorCommand.Play => $"plays at {order.Speed:0.###} times real time",
            OperatorCommand.Fail => $"fails {drone}",
            OperatorCommand.MoveSensor => $"moves {sensor} to {order.Places.FirstOrDefault()}",
            OperatorCommand.Zone => "draws a no-fly zone",
            OperatorCommand.Resume => $"gives {drone} back to the planner",
            OperatorCommand.Swapped => $"marks the battery of {drone} as swapped",
            _ => $"tells {drone} to {order.Command.ToString().ToLowerInvariant()}",
        };
    }
}
