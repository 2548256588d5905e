using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>The parameter protocol, by name only: reading them all would fill a radio.</summary>
internal sealed class Parameters(Vehicle vehicle)
{
    public static bool Agree(double a, double b) => Math.Abs(a - b) <= 1e-5 * Math.Max(1, Math.Abs(b));

    /// <summary>
    /// Null when there is no answer, which is also how an autopilot says that it has no such parameter.
    /// </summary>
    public async Task<double?> Read(string name) => await Fetch(name) is { } answer ? Value(answer) : null;

    /// <summary>
    /// Reads a parameter under whichever of its names the vehicle has. All are asked for at once, since a wrong one is
    /// met only with silence. Null when none is answered.
    /// </summary>
    public async Task<ParameterReading?> Find(string parameter)
    {
        var names = vehicle.Autopilot.NamesOf(parameter);
        if (await Fetch([.. names.Select(each => each.Name)]) is not { } answer)
            return null;
        var (name, scale) = names.First(each => each.Name == $"{answer.ParamId}");
        return new ParameterReading(name, Value(answer), scale);
    }

    /// <exception cref="RefusedException">The value does not read back.</exception>
    public async Task Write(string name, double value)
    {
        var type = (await Fetch(name))?.ParamType
            ?? throw new RefusedException($"{vehicle} does not answer for the parameter {name}");
        var set = new ParamSet(
            vehicle.Autopilot.Encode(value, type),
            vehicle.Id,
            vehicle.Address.Component,
            new Text16(name),
            type
        );
        if (
            await vehicle.Ask(set, (ParamValue answer) => $"{answer.ParamId}" == name && Agree(Value(answer), value))
                is null
            && !(await Read(name) is { } stored && Agree(stored, value))
        )
        {
            throw new RefusedException($"{vehicle} would not set {name} to {value}");
        }
    }

    private double Value(ParamValue answer) => vehicle.Autopilot.Decode(answer.Bits, answer.ParamType);

    private Task<ParamValue?> Fetch(params string[] names) =>
        vehicle.Ask(
            _ =>
            {
                foreach (var name in names)
                    vehicle.Send(new ParamRequestRead(-1, vehicle.Id, vehicle.Address.Component, new Text16(name)));
            },
            (ParamValue answer) => names.Contains($"{answer.ParamId}"),
            () => true,
            Vehicle.Attempts
        );
}
