using System.Diagnostics;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Sim.Sitl;

/// <summary>
/// Keeps the ground station's clock with the vehicles' clocks. Each simulator runs as fast as it can, up to the speed
/// that was asked, and a station that ran ahead of them would see every drone fly slowly.
/// </summary>
internal sealed class SitlPace(GroundStation station, double askedSpeed, Action<string> warn)
{
    public const double PeriodS = 0.5;

    /// <summary>
    /// A lead of this much would stop our clock. It is well under the time in which a drone counts as lost.
    /// </summary>
    private const double StoppingLeadS = 1.5;

    /// <summary>Our clock's speed stays within these shares of the one that was asked.</summary>
    private const double SlowestShare = 0.02,
        FastestShare = 1.3;

    /// <summary>Simulators fall a few per cent short by themselves, since they oversleep.</summary>
    private const double KeepingUpShare = 0.85;

    /// <summary>The speed is judged over this much of the flight, so that one stall is not reported.</summary>
    private const double WindowS = 30;

    /// <summary>A vehicle whose last position is older has stopped or failed, and sets no pace.</summary>
    private const double FreshS = 3;

    /// <summary>For each vehicle, our time less its own when neither leads.</summary>
    private readonly Dictionary<Vehicle, double> offsetsS = [];
    private readonly Stopwatch window = Stopwatch.StartNew();
    private double leadS,
        windowFromS;
    private bool hasWarned;

    private Clock Clock => station.Clock;

    /// <summary>Whether slowness is reported. Start-up is slow on any machine.</summary>
    public bool IsJudged { get; set; }

    /// <summary>Called every <see cref="PeriodS"/>.</summary>
    public void Follow()
    {
        List<double> leadsS = [];
        foreach (var vehicle in station.Vehicles.Where(each => Clock.NowS - each.TrueState.PositionS < FreshS))
        {
            var offsetS = vehicle.TrueState.PositionS - (vehicle.TrueState.Position.TimeBootMs / 1000.0);
            offsetsS.TryAdd(vehicle, offsetS - leadS);
            leadsS.Add(offsetS - offsetsS[vehicle]);
        }
        if (leadsS.Count > 0)
            leadS = leadsS.Order().ElementAt(leadsS.Count / 2);
        Clock.Speed = askedSpeed * Math.Clamp(1 - (leadS / StoppingLeadS), SlowestShare, FastestShare);
        if (!IsJudged || Clock.NowS - windowFromS >= WindowS)
            EndWindow();
    }

    private void EndWindow()
    {
        var speed = (Clock.NowS - windowFromS) / window.Elapsed.TotalSeconds;
        if (IsJudged && !hasWarned && speed < KeepingUpShare * askedSpeed)
        {
            hasWarned = true;
            warn(
                $"this machine cannot keep up: the vehicles run at {speed:0.0#} times real time, and --speed is "
                    + $"{askedSpeed:0.##}. The flight has slowed to match, but their clocks may drift apart, which "
                    + "spoils its figures. Give a lower --speed"
            );
        }
        windowFromS = Clock.NowS;
        window.Restart();
    }
}
