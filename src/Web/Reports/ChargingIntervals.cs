using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Web.Reports;

/// <summary>When each drone's charger was on.</summary>
internal sealed class ChargingIntervals(Scenario scenario)
{
    public List<(double FromS, double ToS)>[] ByDrone { get; } =
    [.. scenario.Fleet.Drones.Select(_ => new List<(double, double)>())];

    public void Add(Frame frame)
    {
        for (var i = 0; i < ByDrone.Length; i++)
        {
            if (!frame.Drones[i].IsCharging)
                continue;
            if (ByDrone[i] is [.., var last] && last.ToS >= frame.TimeS)
                ByDrone[i][^1] = (last.FromS, frame.TimeS + 1);
            else
                ByDrone[i].Add((frame.TimeS, frame.TimeS + 1));
        }
    }
}
