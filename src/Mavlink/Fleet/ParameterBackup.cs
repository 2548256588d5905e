using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Tells one vehicle from another that is later given its system id.</summary>
/// <param name="HardwareId">The flight controller's serial number in hexadecimal, all zeros if it has none.</param>
internal sealed record VehicleIdentity(int SystemId, string Autopilot, string HardwareId)
{
    /// <exception cref="RefusedException">The vehicle does not answer.</exception>
    public static async Task<VehicleIdentity> Of(Vehicle vehicle)
    {
        var request = new CommandLong(Catalogue.Of<AutopilotVersion>().Id, Command: Command.RequestMessage);
        AutopilotVersion? answer = null;
        using var listening = vehicle.On<AutopilotVersion>(version => answer = version);
        for (var attempt = 0; attempt < Vehicle.Attempts && answer is null; attempt++)
        {
            await vehicle.Commands.Send(request, attempts: 1);
            await vehicle.Clock.Until(() => answer is not null, vehicle.RoundTrip.TimeoutS);
        }
        return answer is { } heard
            ? new VehicleIdentity(vehicle.Id, vehicle.Autopilot.Name, SerialNumber(heard.Uid, heard.Uid2))
            : throw new RefusedException($"{vehicle} does not answer for its serial number");
    }

    /// <summary>MAVLink's longer number supersedes the shorter, unless it is zero.</summary>
    private static string SerialNumber(ulong shorter, Bytes18 longer) =>
        ((ReadOnlySpan<byte>)longer).ContainsAnyExcept((byte)0) ? Convert.ToHexString(longer) : $"{shorter:X16}";
}

/// <param name="Original">Its value before our first change.</param>
/// <param name="SetTo">Its value after our latest.</param>
internal sealed record SavedParameter(VehicleIdentity Vehicle, string Name, double Original, double SetTo);

/// <summary>Changes parameters only once their old values are stored, and puts those back.</summary>
/// <param name="earlier">What earlier runs stored.</param>
/// <param name="store">Stores the whole list durably, or throws.</param>
internal sealed class ParameterBackup(
    IReadOnlyList<SavedParameter> earlier,
    Action<IReadOnlyList<SavedParameter>> store
)
{
    private const string Topic = "parameters";

    /// <summary>In the order of the first changes.</summary>
    public IReadOnlyList<SavedParameter> Saved { get; private set; } = earlier;

    /// <exception cref="RefusedException">The old value was not stored, or the new one does not read back.</exception>
    public async Task Replace(Vehicle vehicle, ParameterReading present, double value)
    {
        if (!double.IsFinite(present.Value))
            throw new RefusedException($"{present.Name} is not a number");
        var identity = await VehicleIdentity.Of(vehicle);
        var known = Saved.FirstOrDefault(entry => entry.Vehicle == identity && entry.Name == present.Name);
        try
        {
            Keep(
                known is null
                    ? [.. Saved, new SavedParameter(identity, present.Name, present.Value, value)]
                    : [.. Saved.Select(entry => entry == known ? entry with { SetTo = value } : entry)]
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{present.Name} was left, because it could not be saved ({fault.Message})");
        }
        await vehicle.Parameters.Write(present.Name, value);
    }

    /// <summary>
    /// Puts back what was saved, on the vehicles that it came from. What has been put back leaves the list.
    /// </summary>
    /// <param name="force">Whether to overwrite a value that someone has changed since we did.</param>
    public async Task<List<Checklist>> Restore(GroundStation station, bool force, double waitS)
    {
        var owners = Saved.Select(entry => entry.Vehicle).Distinct().OrderBy(owner => owner.SystemId).ToList();
        Vehicle? Heard(VehicleIdentity owner) => station.Vehicles.FirstOrDefault(each => each.Id == owner.SystemId);
        await station.Clock.Until(() => owners.TrueForAll(owner => Heard(owner) is not null), waitS);
        await station.Clock.Delay(VehicleDiscovery.LingerS);
        VehicleDiscovery.RefuseSilenceAndDoubles(station, waitS);

        List<Checklist> tables = [];
        foreach (var owner in owners)
        {
            List<Finding> findings = [];
            try
            {
                var vehicle = Heard(owner) ?? throw new RefusedException($"it was not heard in {waitS} s");
                // Backwards, so that a fence is switched off before its kinds change.
                foreach (var entry in Saved.Where(entry => entry.Vehicle == owner).Reverse().ToList())
                    findings.Add(await PutBack(vehicle, entry, force));
            }
            catch (RefusedException refusal)
            {
                findings.Add(new Finding(Topic, Verdict.Fail, refusal.Message));
            }
            tables.Add(new Checklist($"system {owner.SystemId}: {owner.Autopilot}, {owner.HardwareId}", findings));
        }
        return tables;
    }

    private async Task<Finding> PutBack(Vehicle vehicle, SavedParameter entry, bool force)
    {
        if (await VehicleIdentity.Of(vehicle) is var identity && identity != entry.Vehicle)
        {
            throw new RefusedException(
                $"another vehicle has this id now ({identity.Autopilot}, {identity.HardwareId}), and is left alone"
            );
        }
        if (await vehicle.Parameters.Find(entry.Name) is not var (name, value, scale))
            return new Finding(Topic, Verdict.Fail, $"it does not answer for {entry.Name}; check the link");
        if (vehicle.State.IsArmed)
            throw new RefusedException("it is armed; land it and disarm it first");
        if (!vehicle.IsHeard)
            throw new RefusedException("its heartbeat has stopped, so it may be armed; check the link");

        var (original, ours) = (entry.Original / scale, entry.SetTo / scale);
        if (!Parameters.Agree(value, original))
        {
            if (!force && !Parameters.Agree(value, ours))
            {
                return new Finding(
                    Topic,
                    Verdict.Fail,
                    $"{name} has been changed since, from {ours:0.###} to {value:0.###}. Restore a later flight's "
                        + $"folder first, or add --force to set it to {original:0.###}"
                );
            }
            await vehicle.Parameters.Write(name, original);
        }
        Keep([.. Saved.Where(other => other != entry)]);
        return new Finding(Topic, Verdict.Pass, $"{name} is back at {original:0.###}");
    }

    private void Keep(IReadOnlyList<SavedParameter> entries)
    {
        store(entries);
        Saved = entries;
    }
}
