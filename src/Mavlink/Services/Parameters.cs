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

    private Task<ParamValue?> Fetch(string name) =>
        vehicle.Ask(
            new ParamRequestRead(-1, vehicle.Id, vehicle.Address.Component, new Text16(name)),
            (ParamValue answer) => $"{answer.ParamId}" == name
        );
}
