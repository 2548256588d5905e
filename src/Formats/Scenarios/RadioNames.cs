using System.Net;
using System.Net.NetworkInformation;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>Finds a scenario's bases, drones and sensors by their ids, and by their addresses in a mesh.</summary>
internal sealed class RadioNames
{
    private const int MacBytes = 6;

    private readonly ILookup<string, RadioId> ids;
    private readonly Dictionary<string, RadioId?> addresses = [];

    public RadioNames(Scenario scenario)
    {
        (string Id, RadioId Radio)[] all =
        [
            ("base", new RadioId(RadioKind.Base, 0)),
            .. scenario.Bases.Select((_, b) => ($"base {b + 1}", new RadioId(RadioKind.Base, b))),
            .. scenario.Fleet.Drones.Select((drone, i) => (drone.Id, new RadioId(RadioKind.Drone, i))),
            .. scenario.Sensors.Select((sensor, s) => (sensor.Id, new RadioId(RadioKind.Sensor, s))),
        ];
        ids = all.ToLookup(each => each.Id, each => each.Radio);
        foreach (var node in scenario.MeshNodes)
        {
            foreach (var address in node.Addresses)
                addresses[Plain(address)] = node.Id is null ? null : WithId(node.Id);
        }
    }

    /// <summary>One spelling of a MAC address, an IP address or a host name.</summary>
    public static string Plain(string address)
    {
        var text = address.Trim();
        if (PhysicalAddress.TryParse(text, out var mac) && mac.GetAddressBytes().Length == MacBytes)
            return $"{mac}";
        return text.Contains(':') && IPAddress.TryParse(text, out var ip)
            ? $"{(ip.IsIPv4MappedToIPv6 ? ip.MapToIPv4() : new IPAddress(ip.GetAddressBytes()))}"
            : text.ToUpperInvariant();
    }

    /// <summary>Null unless exactly one has the id.</summary>
    public RadioId? WithId(string id) => ids[id].Count() == 1 ? ids[id].First() : null;

    /// <summary>Why <see cref="WithId"/> finds nothing, as said of the place where the id stands.</summary>
    public string WhyNot(string id) =>
        ids.Contains(id)
            ? $"is \"{id}\", which more than one base, drone or sensor is called; rename one"
            : $"is \"{id}\", which is no base, drone or sensor; "
                + $"{Spelling.Suggest(id, [.. ids.Select(each => each.Key)])}";

    /// <summary>Whether the scenario knows an address or id.</summary>
    /// <param name="radio">Null also for a node that is known to be no base, drone or sensor.</param>
    public bool Knows(string name, out RadioId? radio) =>
        addresses.TryGetValue(Plain(name), out radio) || (radio = WithId(name)) is not null;
}
