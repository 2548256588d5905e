using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Waits for a scenario's drones to appear, and says which vehicle is which.</summary>
internal static class VehicleDiscovery
{
    /// <summary>How long to go on listening once all are there, for one too many or an id that two share.</summary>
    public const double LingerS = 2.5;

    /// <summary>One vehicle for each drone: the one that it names, or else the next by id.</summary>
    /// <exception cref="RefusedException">
    /// There are too few, or so many that it is not clear which are meant.
    /// </exception>
    public static async Task<Vehicle[]> Take(GroundStation station, Scenario scenario, double waitS)
    {
        var drones = scenario.Fleet.Drones;
        var named = drones.Select(drone => drone.SystemId).OfType<int>().ToList();
        var trackers = scenario.Sensors.Select(sensor => sensor.SystemId).OfType<int>().ToList();
        List<Vehicle> Unnamed() =>
            [.. station.Vehicles.Where(vehicle => !named.Contains(vehicle.Id) && !trackers.Contains(vehicle.Id))];
        List<int> Missing() => [.. named.Except(station.Vehicles.Select(vehicle => (int)vehicle.Id))];
        var wanted = drones.Count - named.Count;

        await station.Clock.Until(
            () =>
                (Missing().Count == 0 && Unnamed().Count >= wanted)
                || station.Vehicles.Any(vehicle => vehicle.IsDoubled),
            waitS
        );
        await station.Clock.Delay(LingerS);
        RefuseSilenceAndDoubles(station, waitS);
        var heard = $"heard {string.Join(", ", station.Vehicles.Select(vehicle => vehicle.Id))}";
        heard += string.Concat(station.Links.Where(link => link.Unverified > 0).Select(link => $"; {Silence(link)}"));
        if (Missing() is [var absent, ..])
        {
            throw new RefusedException(
                $"system {absent}, which fleet.drones names, was not heard in {waitS} s ({heard})"
            );
        }

        if (Unnamed().Count < wanted || (wanted > 0 && Unnamed().Count > wanted))
        {
            throw new RefusedException(
                $"the scenario has {drones.Count} drones, and the links have {named.Count + Unnamed().Count} "
                    + $"({heard}); "
                    + $"add --set fleet.count={named.Count + Unnamed().Count}, "
                    + "or name each by its system_id in fleet.drones"
            );
        }
        var next = new Queue<Vehicle>(Unnamed());
        return
        [
            .. drones.Select(drone =>
                drone.SystemId is { } id ? station.Vehicles.Single(vehicle => vehicle.Id == id) : next.Dequeue()
            ),
        ];
    }

    public static void RefuseSilenceAndDoubles(GroundStation station, double waitS)
    {
        if (station.Vehicles.FirstOrDefault(vehicle => vehicle.IsDoubled) is { } doubled)
            throw new RefusedException($"{doubled} {Readiness.Doubled}");
        if (station.Vehicles.Count == 0)
        {
            throw new RefusedException(
                $"no vehicle was heard in {waitS} s. {string.Join(". ", station.Links.Select(Silence))}"
            );
        }
    }

    private static string Unsigned(Links.Link link) =>
        link.UnsignedSystems.Count == 0
            ? ""
            : $", and system {string.Join(", ", link.UnsignedSystems)} does not sign at all. PX4 up to 1.16 cannot, "
                + "and ArduCopter must be given the key first; otherwise leave out --key-file and SWARMCONTROL_KEY";

    private static string Silence(Links.Link link) =>
        link.Unverified > 0
            ? $"{link.Name}: {link.Unverified} frames were not signed with our key{Unsigned(link)}"
            : $"{link.Name}: {link.Trouble ?? "no multirotor with PX4 or ArduPilot is sending"}";
}
