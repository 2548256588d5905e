using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim.Injection;

/// <summary>
/// Applies faults to firmware in software-in-the-loop simulation, through its simulator's parameters. A radio fault is
/// applied by dropping frames at the ground station.
/// </summary>
internal sealed class SitlFaults(Vehicle vehicle, SeededRandom losses, Action<string> note) : IFaultTarget
{
    private const double MetresPerDegree = 111_195;

    /// <summary>Time for the slowest of a vehicle's reports to come, and to come again.</summary>
    private const double FirstReportsS = 10;

    private readonly Dictionary<string, double> originals = [];
    private DroneFaults wanted = DroneFaults.None,
        done = DroneFaults.None;
    private bool isWriting,
        isInReach = true;

    public DroneState State =>
        vehicle.Injected is { HasFailed: true } ? DroneState.Failed
        : vehicle.TrueState.IsArmed ? DroneState.Flying
        : DroneState.Ground;

    public bool HasBegun => vehicle.Injected is not null;

    private InjectedFaults Link => vehicle.Injected!;

    private bool IsPx4 => vehicle.Autopilot == Autopilot.Px4;

    public Task<bool> IsSimulated() => vehicle.IsSimulated();

    /// <summary>Takes over its link, and waits until all that the flight is scored by has been heard on it.</summary>
    public Task Begin()
    {
        vehicle.Injected = new InjectedFaults
        {
            LosesFrame = () => wanted.UplinkLoss > 0 && !isWriting && losses.Next() < wanted.UplinkLoss,
        };
        return vehicle.Clock.Until(
            () => vehicle.IsTransmitting && Link.Truth is { Charge: not null, PositionS: > 0 },
            FirstReportsS
        );
    }

    public void Fail()
    {
        (Link.HasFailed, Link.IsCutOff, wanted) = (true, false, DroneFaults.None);
        Clock.RunDetached(Stop());

        async Task Stop()
        {
            await Set(IsPx4 ? "SIH_T_MAX" : "SIM_ENGINE_MUL", _ => 0);
            Link.IsCutOff = true;
        }
    }

    public void SetFaults(DroneFaults faults)
    {
        wanted = faults;
        Apply();
    }

    /// <summary>Says whether the relay network reaches it, where its commands travel through that.</summary>
    public void SetReach(bool isReached)
    {
        isInReach = isReached;
        Apply();
    }

    /// <summary>
    /// Restores the changed parameters. Both firmwares save them, so a fault would otherwise outlast a restart.
    /// </summary>
    public async Task Restore()
    {
        await vehicle.Clock.Until(() => !isWriting);
        (Link.IsCutOff, wanted) = (false, DroneFaults.None);
        foreach (var name in originals.Keys.ToList())
            await Set(name, original => original);
    }

    private void Apply()
    {
        if (vehicle.Injected is not { HasFailed: false })
            return;
        Link.IsCutOff = wanted.IsRadioDown || wanted.IsAbsent || !isInReach;
        Link.Flags =
            (wanted.IsRadioDown ? DroneFlags.RadioDown : 0)
            | (Link.IsCutOff && State == DroneState.Flying ? DroneFlags.LinkLost : 0);
        if (wanted != done && !isWriting && !Link.IsCutOff)
            Clock.RunDetached(Write());
    }

    private async Task Write()
    {
        var (now, before) = (wanted, done);
        (isWriting, done) = (true, now);
        if (now.Drain != before.Drain)
        {
            await (
                IsPx4
                    ? Set("SIM_BAT_DRAIN", seconds => seconds / now.Drain)
                    : Set("BATT_AMP_PERVLT", amps => amps * now.Drain)
            );
        }

        if (now.WindMps != before.WindMps)
        {
            if (now.WindMps != default)
            {
                await Set("SIM_WIND_DIR", _ =>
                    (double.RadiansToDegrees(Math.Atan2(-now.WindMps.X, -now.WindMps.Y)) + 360) % 360
                );
            }

            await Set("SIM_WIND_SPD", _ => now.WindMps.Length);
        }
        if (now.ErrorM != before.ErrorM && vehicle.State.Position.Place() is { } place)
        {
            // The glitch is added to the true position, in degrees.
            await Set("SIM_GPS_GLITCH_X", _ => -now.ErrorM.Y / MetresPerDegree);
            await Set("SIM_GPS_GLITCH_Y", _ =>
                -now.ErrorM.X / MetresPerDegree / Math.Cos(double.DegreesToRadians(place.LatDeg))
            );
        }
        isWriting = false;
        if (wanted != done && !vehicle.IsCutOff)
            await Write();
    }

    private async Task Set(string name, Func<double, double> fromOriginal)
    {
        try
        {
            if (!originals.TryGetValue(name, out var original))
            {
                originals[name] = original = await vehicle.Parameters.Read(name)
                    ?? throw new RefusedException($"{vehicle} does not answer for {name}");
            }

            await vehicle.Parameters.Write(name, fromOriginal(original));
        }
        catch (RefusedException refusal)
        {
            note($"A fault could not be applied or undone: {refusal.Message}");
        }
    }
}
