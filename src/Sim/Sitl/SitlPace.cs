using System.Diagnostics;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Sim.Sitl;

/// <summary>
/// Runs a fleet's <see cref="Lockstep"/> from the station's clock, and says when the machine is too slow.
/// </summary>
internal sealed class SitlPace
{
    /// <summary>Simulators fall a few per cent short by themselves, since they oversleep.</summary>
    private const double KeepingUpShare = 0.8;

    /// <summary>The speed is judged over this much of the flight, so that one stall is not reported.</summary>
    private const double WindowS = 30;

    private readonly GroundStation station;
    private readonly SitlFleet fleet;
    private readonly Action<string> warn;
    private readonly Stopwatch window = Stopwatch.StartNew();
    private double windowFromS;
    private bool hasWarned;

    public SitlPace(GroundStation station, SitlFleet fleet, Action<string> warn, CancellationToken stop)
    {
        (this.station, this.fleet, this.warn) = (station, fleet, warn);
        station.Clock.Every(Clock.QuantumS, () =>
        {
            if (fleet.Lockstep.Advance(station.Clock.NowS, stop) is { } hung && IsFlying)
                fleet.Report(hung, "has hung");
        });
        station.Clock.Every(1, Review);
    }

    /// <summary>Until then neither slowness nor a silence is reported, since start-up has both.</summary>
    public bool IsFlying { get; set; }

    private void Review()
    {
        foreach (var (i, link) in station.Links.Index())
        {
            if (station.Vehicles.FirstOrDefault(each => each.Peer.Link == link) is not { } vehicle)
                continue;
            var bootS = vehicle.TrueState.BootS = fleet.Lockstep.BootS(i);
            if (bootS is null && !vehicle.Commands.IsWaiting(Command.SetMessageInterval))
            {
                var id = Catalogue.Of<Attitude>().Id;
                Clock.RunDetached(TelemetryRates.SetRate(vehicle, id, 1 / Lockstep.ReportS, attempts: 1));
            }
        }
        if (!IsFlying || station.Clock.NowS - windowFromS >= WindowS)
            JudgeSpeed();
    }

    private void JudgeSpeed()
    {
        var speed = (station.Clock.NowS - windowFromS) / window.Elapsed.TotalSeconds;
        if (IsFlying && !hasWarned && speed < KeepingUpShare * station.Clock.Speed)
        {
            hasWarned = true;
            warn(
                $"this machine cannot keep up with --speed {station.Clock.Speed:0.##}: the flight runs at {speed:0.0#} "
                    + "times real time. The vehicles are kept in step, so it only takes longer"
            );
        }
        windowFromS = station.Clock.NowS;
        window.Restart();
    }
}
