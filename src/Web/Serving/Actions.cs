using System.Text.Json;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Web.Serving;

/// <summary>Reads the body of a request for an action.</summary>
internal static class Actions
{
    private const double FurthestM = 100_000,
        FastestSpeed = 1000;
    private const int MostCorners = 100;

    private static readonly Dictionary<Mode, Dictionary<string, OperatorCommand>> Offered = new()
    {
        [Mode.Simulation] = new()
        {
            ["pause"] = OperatorCommand.Pause,
            ["play"] = OperatorCommand.Play,
            ["fail"] = OperatorCommand.Fail,
            ["move-sensor"] = OperatorCommand.MoveSensor,
            ["zone"] = OperatorCommand.Zone,
        },
        [Mode.Flight] = new()
        {
            ["hold"] = OperatorCommand.Hold,
            ["return"] = OperatorCommand.Return,
            ["land"] = OperatorCommand.Land,
            ["resume"] = OperatorCommand.Resume,
            ["swapped"] = OperatorCommand.Swapped,
        },
    };

    /// <exception cref="Engine.InputException">It is not an action that this run offers.</exception>
    public static Intervention Read(string json, Scenario scenario, Mode mode)
    {
        var body = SettingParser.Parse(json, "the request", "the action");
        var (name, offered) = (body["action"], Offered[mode]);
        if (!offered.TryGetValue(name.Label, out var command))
            throw name.Error($"cannot be \"{name.Label}\" here; {Spelling.Suggest(name.Label, [.. offered.Keys])}");
        if (mode == Mode.Flight && !body.Is("confirm"))
            throw body.Error("moves real vehicles, and needs \"confirm\": true");

        var order = new Intervention(0, command, null, []);
        return command switch
        {
            OperatorCommand.Pause => order,
            OperatorCommand.Play => order with
            {
                Speed = body["speed"].Number is >= 0.01 and <= FastestSpeed and var speed
                    ? speed
                    : throw body["speed"].Error($"must be from 0.01 to {FastestSpeed}"),
            },
            OperatorCommand.MoveSensor => order with
            {
                Subject = Movable(body["sensor"], scenario),
                Places = [Place(body["to"])],
            },
            OperatorCommand.Zone => order with { Places = Ring(body["area"], scenario) },
            OperatorCommand.Hold
            or OperatorCommand.Return
            or OperatorCommand.Land
            or OperatorCommand.Resume when body.Is("all") && body.Find("drone") is null => order,
            _ => order with { Subject = Index(body["drone"], scenario.Fleet.Drones.Select(drone => drone.Id)) },
        };
    }

    private static int Index(Setting name, IEnumerable<string> ids) =>
        ids.ToList().IndexOf(name.Label) is >= 0 and var index
            ? index
            : throw name.Error($"is \"{name.Label}\", and there is none by that id");

    private static int Movable(Setting name, Scenario scenario) =>
        Index(name, scenario.Sensors.Select(sensor => sensor.Id)) is var s && scenario.Charges(s)
            ? throw name.Error("is charged where it stands, and cannot be moved")
            : s;

    private static Vec2 Place(Setting at) =>
        at.Items is [{ Kind: JsonValueKind.Number } x, { Kind: JsonValueKind.Number } y]
        && new Vec2(x.Number, y.Number) is { Length: < FurthestM } place
            ? place
            : throw at.Error($"must be [x, y] in metres, within {FurthestM / 1000} km of the origin");

    private static Vec2[] Ring(Setting area, Scenario scenario)
    {
        Vec2[] ring = area.Items.Count is >= 3 and <= MostCorners
            ? [.. area.Items.Select(Place)]
            : throw area.Error($"must list from 3 to {MostCorners} corners");
        return new Area([ring], 0).IsEmpty ? throw area.Error("encloses nothing")
            : Pads.AreBarredBy(scenario, ring)
                ? throw area.Error("is so near the base that it would keep drones from their pads")
            : ring;
    }
}
