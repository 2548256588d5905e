using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// Keeps the telemetry that we need coming: asks on discovery, after a reboot, and whenever a message goes stale.
/// </summary>
internal sealed class TelemetryRates(Vehicle vehicle, Func<LinkShare> share)
{
    private const double AskEveryS = 1,
        VersionS = 20;

    private readonly Dictionary<int, double> granted = [];
    private (int Reboots, bool IsArmed, double SinceS) seen = (0, false, vehicle.Clock.NowS);

    /// <summary>Asks a vehicle for a message at a rate, or to stop it at 0. Null if it does not answer.</summary>
    public static Task<CommandResult?> SetRate(Vehicle vehicle, int id, double hertz, int attempts = 2) =>
        vehicle.Commands.Send(
            new CommandLong(id, hertz > 0 ? (float)(1e6 / hertz) : -1, Command: Command.SetMessageInterval),
            attempts: attempts
        );

    public async Task Keep()
    {
        for (var state = vehicle.State; ; await vehicle.Clock.Delay(AskEveryS))
        {
            if (!vehicle.IsHeard)
                continue;
            if (seen.Reboots != state.Reboots)
                granted.Clear();
            // Home moves at arming.
            if ((seen.Reboots, seen.IsArmed) != (state.Reboots, state.IsArmed))
                seen = (state.Reboots, state.IsArmed, vehicle.Clock.NowS);

            var (wanted, nowS) = (Wanted(share().Present), vehicle.Clock.NowS);
            foreach (var (id, hertz) in wanted)
            {
                if (granted.GetValueOrDefault(id) != hertz || nowS - state.HeardS(id) > 1 + (3 / hertz))
                    await Grant(id, hertz);
            }
            // A request that comes too early is accepted and never answered.
            if (state.Home is null || state.HeardS(Id<HomePosition>()) < seen.SinceS)
                await Request(Id<HomePosition>());
            if (state.Version is null && nowS - seen.SinceS < VersionS)
                await Request(Id<AutopilotVersion>());
            if (share().Link.BytesPerS is not null)
                await StopUnusedStreams();
        }
    }

    private static int Id<T>()
        where T : unmanaged => Catalogue.Of<T>().Id;

    private Dictionary<int, double> Wanted(LinkShare link)
    {
        var statusHz = link.Link.BytesPerS is null ? 1 : LinkShare.StatusHz;
        Dictionary<int, double> rates = new()
        {
            [Id<GlobalPositionInt>()] = Math.Max(LinkShare.LeastPositionHz, link.PositionHz),
            [Id<SysStatus>()] = statusHz,
            [Id<GpsRawInt>()] = LinkShare.StatusHz,
            [Id<ExtendedSysState>()] = statusHz,
        };
        if (vehicle.Autopilot.ReportsEstimator)
            rates[Id<EkfStatusReport>()] = LinkShare.StatusHz;
        if (vehicle.Autopilot == Autopilot.ArduPilot)
            rates[RcChannels.Id] = link.StickHz;
        return rates;
    }

    /// <summary>PX4 sends some 20 kB a second unasked, which a radio cannot carry.</summary>
    private async Task StopUnusedStreams()
    {
        foreach (var id in vehicle.State.HeardSince(vehicle.Clock.NowS - AskEveryS))
        {
            if ((Catalogue.Find(id) is null || id == RcChannels.Id) && !granted.ContainsKey(id))
                await Grant(id, 0);
        }
    }

    private async Task Grant(int id, double hertz)
    {
        if (await SetRate(vehicle, id, hertz) is not null)
            granted[id] = hertz;
    }

    private Task<CommandResult?> Request(int id) =>
        vehicle.Commands.Send(new CommandLong(id, Command: Command.RequestMessage), attempts: 1);
}
