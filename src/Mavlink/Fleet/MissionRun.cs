using SwarmControl.Engine.Missions;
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

    /// <summary>A later mission waits this long for its battery. After that its place in the plan has gone.</summary>
    private const double LatestStartS = 60;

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

    /// <summary>Waits for the swap that the plan allows for, and stores the next mission.</summary>
    private async Task<bool> Reload(MissionUpload upload)
    {
        var ((mission, vehicle), landedS) = (upload, nowS());
        var drone = mission.Drone;
        bool HasEnough() =>
            vehicle.State.Charge * drone.BatteryJ
            >= Math.Min(drone.SwapBelowJ, mission.Sortie.BatteryJ - (0.05 * drone.BatteryJ));
        var readyS = HasEnough() && !vehicle.RefillsAtLanding ? landedS : landedS + drone.SwapS;
        if (readyS > landedS)
            note($"{drone.Id} needs a fresh battery, and will then launch by itself");
        string? Fault() =>
            !HasEnough() ? "its battery has not been swapped"
            : !upload.IsOnPad ? "it is not on its pad"
            : Readiness.Any(vehicle, drone);
        await vehicle.Clock.Until(
            () => recall.IsCancellationRequested || (nowS() >= readyS && Fault() is null),
            Math.Max(readyS, upload.Timed.StartS) + LatestStartS - landedS
        );
        if (recall.IsCancellationRequested)
            return false;
        if ((vehicle.State.IsArmed ? "someone else has armed it" : Fault()) is { } fault)
            throw new RefusedException($"not started: {fault}");
        await vehicle.Lists.Replace(ListKind.Mission, upload.Timed.Items);
        await vehicle.Lists.Rewind();
        return true;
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
        using var timing = vehicle.On<MissionCurrent>(current =>
        {
            foreach (var (i, item) in upload.Timed.Items.Take(current.Seq - vehicle.Autopilot.FirstItem).Index())
            {
                if (item.DueS is { } dueS && rose)
                    lateS.TryAdd(i, nowS() - dueS);
            }
        });
        var progress = new CommandLong(
            Catalogue.Of<MissionCurrent>().Id,
            1e6f / ProgressHz,
            Command: Command.SetMessageInterval
        );
        await vehicle.Commands.Send(progress, attempts: 2);
        bool IsOver()
        {
            rose |= state.Position.RelativeAlt > 2000;
            if (state.Mode != modes.Mission && state.Landed == LandedState.InAir)
                left ??= vehicle.ModeName;
            return !state.IsArmed || clock.NowS - state.HeardS(0) > SilentS || vehicle.Injected is { HasFailed: true };
        }

        await clock.Until(() => IsOver() || recall.IsCancellationRequested);
        if (!IsOver() && state.Mode == modes.Mission)
            await vehicle.Commands.SetMode(modes.Return, () => true);
        await clock.Until(IsOver);
        var ending =
            vehicle.Injected is { HasFailed: true } ? "has ended with its drone"
            : state.IsArmed ? $"has been silent for {SilentS} s"
            : !rose ? "never left the ground"
            : left is not null ? $"left its mission for {left}, and has landed"
            : $"has landed {Lateness(nowS() - mission.Sortie.EndS)}";
        var waypoints =
            lateS.Count == 0
                ? ""
                : $"; it passed its last waypoint {Lateness(lateS.Last().Value)}, and the worst "
                    + $"{Lateness(lateS.Values.MaxBy(Math.Abs))}";
        note($"{mission.Name} {ending}{waypoints}");
        return !state.IsArmed && rose && left is null;
    }

    private static string Lateness(double seconds) => $"{Math.Abs(seconds):0} s {(seconds < 0 ? "early" : "late")}";
}
