using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Starts stored missions at their planned intervals, and stays with them, since a vehicle that loses us returns.
/// </summary>
internal static class MissionRun
{
    private const double SilentS = 60;

    /// <summary>Says whether every mission was flown to its landing.</summary>
    /// <param name="recall">Starts no more, and sends those on a mission home.</param>
    public static async Task<bool> Fly(
        IReadOnlyList<MissionUpload> uploads,
        Action<string> note,
        CancellationToken recall
    )
    {
        var firstS = uploads.Min(upload => upload.Mission.Sortie.LaunchS);
        var flown = await Task.WhenAll(
            uploads.Select(async upload =>
            {
                try
                {
                    return await Fly(
                        upload,
                        upload.Mission.Sortie.LaunchS - firstS,
                        text => note($"{upload.Mission.Name} {text}"),
                        recall
                    );
                }
                catch (RefusedException refusal)
                {
                    note($"{upload.Mission.Name}: {refusal.Message}");
                    return false;
                }
            })
        );
        return flown.All(landed => landed);
    }

    private static async Task<bool> Fly(
        MissionUpload upload,
        double waitS,
        Action<string> note,
        CancellationToken recall
    )
    {
        var (mission, vehicle) = upload;
        var (clock, state, modes) = (vehicle.Clock, vehicle.State, vehicle.Autopilot.Modes);
        if (await clock.Until(() => recall.IsCancellationRequested, waitS))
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
        var startS = clock.NowS;
        note("has started");

        var (rose, left) = (false, (string?)null);
        bool IsOver()
        {
            rose |= state.Position.RelativeAlt > 2000;
            if (state.Mode != modes.Mission && state.Landed == LandedState.InAir)
                left ??= vehicle.ModeName;
            return !state.IsArmed || clock.NowS - state.HeardS(0) > SilentS;
        }

        await clock.Until(() => IsOver() || recall.IsCancellationRequested);
        if (!IsOver() && state.Mode == modes.Mission)
            await vehicle.Commands.SetMode(modes.Return, () => true);
        await clock.Until(IsOver);
        note(
            state.IsArmed ? $"has been silent for {SilentS} s"
            : !rose ? "never left the ground"
            : left is not null ? $"left its mission for {left}, and has landed"
            : $"has landed after {clock.NowS - startS:0} s; the plan took "
                + $"{mission.Sortie.EndS - mission.Sortie.LaunchS:0} s"
        );
        return !state.IsArmed && rose && left is null;
    }
}
