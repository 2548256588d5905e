using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Starts one vehicle's stored missions at their times, and stays with them, since a vehicle that loses us returns.
/// </summary>
/// <param name="nowS">The plan's time.</param>
/// <param name="recall">Starts no more, and sends it home if it is on a mission.</param>
internal sealed class MissionRun(Func<double> nowS, Action<string> note, CancellationToken recall)
{
    private const double SilentS = 60;

    /// <summary>Often enough to time a waypoint to a second.</summary>
    private const int ProgressHz = 1;

    /// <summary>
    /// A later mission that cannot start within this of its time is not flown, since others then have its air.
    /// </summary>
    private const double LatestStartS = 30;

    /// <summary>How far a gauge may be under the plan's battery, and still count as the same.</summary>
    private const double GaugeErrorShare = 0.05;

    /// <summary>A vehicle that is higher over its home is in the air.</summary>
    private const int AirborneMm = 2000;

    /// <summary>No autopilot lands from that height and disarms by itself in less. A fall is quicker.</summary>
    private const double QuickestLandingS = 2.5;

    /// <summary>Says whether each was flown to its landing. The first is stored already.</summary>
    public async Task<bool> Fly(IReadOnlyList<MissionUpload> uploads)
    {
        foreach (var (i, upload) in uploads.Index())
        {
            try
            {
                if (i > 0 && !await Reload(upload) || !await Fly(upload))
                    return upload.Vehicle.Injected is { HasFailed: true };
            }
            catch (RefusedException refusal)
            {
                note($"{upload.Mission.Name}: {refusal.Message}");
                return upload.Vehicle.Injected is { HasFailed: true };
            }
        }
        return true;
    }

    /// <summary>
    /// Waits for the swap that the plan allows for, stores the next mission, and waits for its time. The vehicle must
    /// by then have stood ready on its pad for long enough that its crew is clear.
    /// </summary>
    private async Task<bool> Reload(MissionUpload upload)
    {
        var ((mission, vehicle), landedS) = (upload, nowS());
        var (drone, state, isSimulated) = (mission.Drone, vehicle.State, vehicle.Injected is not null);
        var neededJ = Math.Min(drone.SwapBelowJ, mission.Sortie.BatteryJ - (GaugeErrorShare * drone.BatteryJ));
        bool HasEnough() => state.Charge * drone.BatteryJ >= neededJ;
        var swappedS = HasEnough() && !vehicle.RefillsAtLanding ? landedS : landedS + drone.SwapS;
        if (swappedS > landedS)
            note($"{drone.Id} needs a fresh battery; stand clear once it has one, since it then launches by itself");

        var (wasArmed, faultS, reboots) = (false, landedS, state.Reboots);
        string? Fault() =>
            wasArmed ? "someone else has armed it"
            : nowS() < swappedS || !HasEnough() ? "its battery has not been swapped"
            : !upload.IsOnPad ? "it is not on its pad"
            : Readiness.Any(vehicle, drone);
        bool HasStoodReady(double seconds)
        {
            wasArmed |= state.IsArmed;
            (faultS, reboots) = (Fault() is null && reboots == state.Reboots ? faultS : nowS(), state.Reboots);
            return nowS() - faultS > seconds;
        }
        async Task<bool> Await(Func<bool> isReady)
        {
            var leftS = upload.Timed.StartS + LatestStartS - nowS();
            var isInTime =
                leftS > 0
                && await vehicle.Clock.Until(() => isReady() || wasArmed || recall.IsCancellationRequested, leftS);
            if (!recall.IsCancellationRequested && (wasArmed || !isInTime))
                throw new RefusedException($"not started: {Fault() ?? $"it is over {LatestStartS} s behind the plan"}");
            return !recall.IsCancellationRequested;
        }

        if (!await Await(() => HasStoodReady(0)))
            return false;
        await vehicle.Lists.Replace(ListKind.Mission, upload.Timed.Items);
        await vehicle.Lists.Rewind();
        note($"{mission.Name} is stored; {drone.Id} will arm by itself, so stand clear");
        faultS = nowS();
        return await Await(() =>
            HasStoodReady(isSimulated ? 0 : Aircraft.StandClearS) && nowS() >= upload.Timed.StartS
        );
    }

    private async Task<bool> Fly(MissionUpload upload)
    {
        var (mission, vehicle) = upload;
        var (clock, state, modes) = (vehicle.Clock, vehicle.State, vehicle.Autopilot.Modes);
        if (await clock.Until(() => recall.IsCancellationRequested, upload.Timed.StartS - nowS()))
            return false;
        if ((state.IsArmed ? "someone else has armed it" : Readiness.Any(vehicle, mission.Drone)) is { } fault)
            throw new RefusedException($"not started: {fault}");

        bool IsOurs() => !recall.IsCancellationRequested && (state.Mode == modes.Hold || state.Mode == modes.Mission);
        await vehicle.Commands.SetMode(modes.Hold, () => !recall.IsCancellationRequested);
        await vehicle.Commands.Arm(IsOurs);
        await vehicle.Commands.Achieve(
            "start its mission",
            new CommandLong(Command: Command.StartMission),
            () => state.Mode == modes.Mission,
            IsOurs,
            withinS: 8
        );
        note($"{mission.Name} has started");

        var (rose, left, lateS) = (false, (string?)null, new SortedDictionary<int, double>());
        var highS = double.NegativeInfinity;
        using var timing = vehicle.On<MissionCurrent>(current =>
        {
            foreach (var (i, item) in upload.Timed.Items.Take(current.Seq - vehicle.Autopilot.FirstItem).Index())
            {
                if (item.DueS is { } dueS && rose)
                    lateS.TryAdd(i, nowS() - dueS);
            }
        });
        await TelemetryRates.SetRate(vehicle, Catalogue.Of<MissionCurrent>().Id, ProgressHz);
        bool IsOver()
        {
            if (state.Position.RelativeAlt > AirborneMm)
                (rose, highS) = (true, state.PositionS);
            if (state.Mode != modes.Mission && state.Landed == LandedState.InAir)
                left ??= vehicle.ModeName;
            return !state.IsArmed || clock.NowS - state.HeardS(0) > SilentS || vehicle.Injected is { HasFailed: true };
        }

        await clock.Until(() => IsOver() || recall.IsCancellationRequested);
        if (!IsOver() && state.Mode == modes.Mission)
            await vehicle.Commands.SetMode(modes.Return, () => true);
        await clock.Until(IsOver);
        var wasCutInAir = clock.NowS - highS < QuickestLandingS;
        var ending =
            vehicle.Injected is { HasFailed: true } ? "has ended with its drone"
            : state.IsArmed ? $"has been silent for {SilentS} s"
            : !rose ? "never left the ground"
            : wasCutInAir ? "was disarmed in the air"
            : left is not null ? $"left its mission for {left}, and has landed"
            : $"has landed {Lateness(nowS() - mission.Sortie.EndS)}";
        var waypoints =
            lateS.Count == 0
                ? ""
                : $"; it passed its last waypoint {Lateness(lateS.Last().Value)}, and the worst "
                    + $"{Lateness(lateS.Values.MaxBy(Math.Abs))}";
        note($"{mission.Name} {ending}{waypoints}");
        return !state.IsArmed && rose && left is null && !wasCutInAir;
    }

    private static string Lateness(double seconds) => $"{Math.Abs(seconds):0} s {(seconds < 0 ? "early" : "late")}";
}
