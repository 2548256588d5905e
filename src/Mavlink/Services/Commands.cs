using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// The command protocol. An acknowledgement names only the command's number, so one of each is outstanding at a time.
/// </summary>
internal sealed class Commands(Vehicle vehicle)
{
    private const double ProgressS = 3,
        ConfirmS = 2.5;

    /// <summary>
    /// An urgent change of mode is repeated this often, whatever the link's round trip: with a tenth of frames lost
    /// each way, the eight attempts of 2 s all fail once in 500,000 times.
    /// </summary>
    private const double UrgentRepeatS = 0.24;

    /// <summary>It is given up after this long, so as not to fight whoever comes next.</summary>
    private const double UrgentS = 5;

    private readonly HashSet<Command> outstanding = [];

    /// <summary>The last mode that was urgently asked for, and when the order was last sent.</summary>
    public (uint Mode, double SentS)? LastMode { get; private set; }

    public bool IsWaiting(Command command) => outstanding.Contains(command);

    /// <summary>Null when it never answers.</summary>
    public Task<CommandResult?> Send(CommandLong command, Func<bool>? wanted = null, int attempts = Vehicle.Attempts) =>
        Exchange(command.Command, attempt => Transmit(command with { Confirmation = (byte)attempt }), wanted, attempts);

    public Task<CommandResult?> Send(CommandInt command, Func<bool>? wanted = null) =>
        Exchange(
            command.Command,
            _ => vehicle.Send(command with { TargetSystem = vehicle.Id, TargetComponent = vehicle.Address.Component }),
            wanted,
            Vehicle.Attempts
        );

    /// <summary>
    /// Sends a command until telemetry shows its effect. The answer is never trusted: "accepted" may do nothing, and a
    /// repeat of what worked may be refused.
    /// </summary>
    /// <param name="goal">Ends "would not ..." in the error.</param>
    /// <exception cref="RefusedException">It had no effect in time, or is no longer wanted.</exception>
    public async Task Achieve(string goal, CommandLong command, Func<bool> done, Func<bool> wanted, double withinS = 15)
    {
        var (startS, result) = (vehicle.Clock.NowS, (CommandResult?)null);
        do
        {
            result = await Send(command, () => wanted() && (!done() || vehicle.Clock.NowS == startS), attempts: 3)
                ?? result;
            if (
                await vehicle.Clock.Until(() => done() || !wanted(), result == CommandResult.Accepted ? ConfirmS : 1)
                && done()
            )
            {
                return;
            }
        } while (wanted() && vehicle.Clock.NowS - startS < withinS);

        var answer = result switch
        {
            null => "it did not answer",
            CommandResult.Accepted => "it accepted, and nothing happened",
            CommandResult.TemporarilyRejected => "it is not ready",
            _ => $"it answered \"{result.ToString()!.ToLowerInvariant()}\"",
        };
        var (saidS, reason) = vehicle.State.LatestWarning;
        throw new RefusedException($"{vehicle} would not {goal}: {answer}{(saidS >= startS ? $" ({reason})" : "")}");
    }

    /// <summary>Stops if the vehicle goes to any third mode, since someone else has then chosen it.</summary>
    public Task SetMode(uint mode, Func<bool> wanted)
    {
        var from = vehicle.State.Mode;
        return Achieve(
            $"enter {vehicle.Autopilot.ModeName(mode)}",
            vehicle.Autopilot.SetMode(mode),
            () => vehicle.State.Mode == mode,
            () => wanted() && (vehicle.State.Mode == from || vehicle.State.Mode == mode)
        );
    }

    /// <summary>
    /// Asks for a mode without waiting for any other command, until a heartbeat shows that the present one has ended.
    /// </summary>
    /// <returns>False if the vehicle falls silent or stays in its mode, and the change is still wanted.</returns>
    public async Task<bool> SetModeUrgently(uint mode, Func<bool> wanted)
    {
        var (from, endS, acceptedS) = (vehicle.State.Mode, vehicle.Clock.NowS + UrgentS, double.NegativeInfinity);
        bool IsOver() => from == mode || vehicle.State.Mode != from || !wanted();
        using var listening = vehicle.On<CommandAck>(ack =>
            acceptedS = ack is { Command: Command.SetMode, Result: CommandResult.Accepted }
                ? vehicle.Clock.NowS
                : acceptedS
        );
        while (!IsOver() && vehicle.IsHeard && vehicle.Clock.NowS < endS)
        {
            // After an acceptance, only a later heartbeat can show that it had no effect.
            var wasFresh = vehicle.IsModeFresh;
            if (vehicle.State.HeardS(0) > acceptedS || !wasFresh)
                Transmit(vehicle.Autopilot.SetMode(mode));
            LastMode = wasFresh ? (mode, vehicle.Clock.NowS) : LastMode;
            await vehicle.Clock.Until(() => IsOver() || (!wasFresh && vehicle.IsModeFresh), UrgentRepeatS);
        }
        return IsOver();
    }

    public Task Arm(Func<bool> wanted) =>
        Achieve("arm", new CommandLong(1, Command: Command.Arm), () => vehicle.State.IsArmed, wanted, withinS: 30);

    /// <summary>
    /// A command that moves a vehicle never waits in the link's queue, where it could go stale or be overtaken. While
    /// the mode is stale, a request for a heartbeat goes in place of a change of mode.
    /// </summary>
    private void Transmit(CommandLong command)
    {
        var isUrgent = command.Command is Command.SetMode or Command.Arm or Command.TakeOff;
        if (command.Command == Command.SetMode && !vehicle.IsModeFresh)
            command = new CommandLong(Catalogue.Of<Heartbeat>().Id, Command: Command.RequestMessage);
        command = command with { TargetSystem = vehicle.Id, TargetComponent = vehicle.Address.Component };
        if (isUrgent)
            vehicle.SendFirst(command);
        else
            vehicle.Send(command);
    }

    private async Task<CommandResult?> Exchange(Command command, Action<int> send, Func<bool>? wanted, int attempts)
    {
        await vehicle.Clock.Until(() => outstanding.Add(command));
        try
        {
            var ack = await vehicle.Ask<CommandAck>(
                send,
                ack => ack.Command == command,
                wanted ?? (() => true),
                attempts
            );
            using var listening = vehicle.On<CommandAck>(next => ack = next.Command == command ? next : ack);
            while (ack is { Result: CommandResult.InProgress })
            {
                ack = null;
                await vehicle.Clock.Until(() => ack is not null, ProgressS);
            }
            return ack?.Result;
        }
        finally
        {
            outstanding.Remove(command);
        }
    }
}
