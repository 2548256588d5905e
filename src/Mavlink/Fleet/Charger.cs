using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Works a vehicle's charger by a command. Between an order and its acknowledgement, its state is not known.
/// </summary>
internal sealed class Charger(Vehicle vehicle, ChargerSwitch toggle, Action<string> note)
{
    private const double RetryS = 5;

    private bool? isOn;
    private bool isBusy,
        hasComplained;

    /// <summary>For the sensors' accounts.</summary>
    public bool IsSurelyOn => isOn == true;

    /// <summary>For keeping two chargers off one sensor.</summary>
    public bool MayBeOn => isOn != false;

    public void Follow(bool wanted)
    {
        if (!isBusy && isOn != wanted && vehicle.IsHeard)
            Clock.RunDetached(Set(wanted));
    }

    private async Task Set(bool on)
    {
        (isBusy, isOn) = (true, null);
        float[] p = [.. (on ? toggle.On : toggle.Off).Concat(new double[7]).Select(value => (float)value)];
        var result = await vehicle.Commands.Send(
            new CommandLong(p[0], p[1], p[2], p[3], p[4], p[5], p[6], (Command)toggle.Command)
        );
        if (result == CommandResult.Accepted)
        {
            isOn = on;
        }
        else
        {
            if (!hasComplained)
            {
                note(
                    $"would not switch its charger {(on ? "on" : "off")} with command {toggle.Command} "
                        + $"({result?.ToString() ?? "no answer"}); check charging.switch"
                );
            }

            hasComplained = true;
            await vehicle.Clock.Delay(RetryS);
        }
        isBusy = false;
    }
}
