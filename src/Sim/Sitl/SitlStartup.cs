using SwarmControl.Engine;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Sitl;

/// <summary>Waits for vehicles that have just been started, and gives them the user's parameters.</summary>
internal static class SitlStartup
{
    /// <summary>MAV_TYPE: aeroplane, antenna tracker, airship, rover, boat, submarine.</summary>
    private static readonly byte[] OtherVehicleTypes = [1, 5, 7, 10, 11, 12];

    /// <returns>The vehicles, in the order of their drones.</returns>
    /// <exception cref="RefusedException">One was not ready in time.</exception>
    public static async Task<Vehicle[]> AwaitReady(
        GroundStation station,
        IReadOnlyList<SitlVehicle> started,
        double waitS
    )
    {
        // ArduPilot's other builds take the same options, and only their heartbeats tell them apart.
        HashSet<Link> others = [];
        station.Heard += (peer, packet) =>
        {
            if (packet.Is(out Heartbeat beat) && OtherVehicleTypes.Contains(beat.Type))
                others.Add(peer.Link);
        };
        Vehicle? Of(int i) =>
            station.Vehicles.FirstOrDefault(each =>
                each.Id == started[i].SystemId && each.Peer.Link == station.Links[i]
            );
        string? Unready(int i) =>
            Of(i) is { } vehicle ? Readiness.Any(vehicle, started[i].Drone) : "it has sent no multirotor's heartbeat";

        var all = Enumerable.Range(0, started.Count).ToList();
        await station.Clock.Until(() => others.Count > 0 || all.TrueForAll(i => Unready(i) is null), waitS);
        if (all.FindIndex(i => others.Contains(station.Links[i])) is >= 0 and var other)
        {
            throw new InputException(
                $"--firmware {started[other].Firmware.Binary}",
                "is not a multirotor's firmware; of ArduPilot's builds, name arducopter"
            );
        }
        if (all.FindIndex(i => Unready(i) is not null) is >= 0 and var late)
        {
            throw new RefusedException(
                $"{started[late]} was not ready after {waitS} s: {Unready(late)}. --wait gives it longer. "
                    + started[late].LogEnding()
            );
        }
        return [.. all.Select(i => Of(i)!)];
    }

    /// <summary>Sets each parameter on the vehicles that have it.</summary>
    /// <exception cref="InputException">None has it.</exception>
    public static async Task Set(IReadOnlyList<Vehicle> vehicles, IEnumerable<(string Name, double Value)> parameters)
    {
        foreach (var (name, value) in parameters)
        {
            var haveIt = await Task.WhenAll(
                vehicles.Select(async vehicle =>
                {
                    if (await vehicle.Parameters.Read(name) is null)
                        return false;
                    await vehicle.Parameters.Write(name, value);
                    return true;
                })
            );
            if (!haveIt.Contains(true))
                throw new InputException($"--param {name}", "no vehicle has that parameter");
        }
    }
}
