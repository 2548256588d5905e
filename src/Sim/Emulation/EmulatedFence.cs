using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>An emulated vehicle's fence: its stored areas, and its limits from home.</summary>
internal sealed class EmulatedFence(EmulatedVehicle vehicle)
{
    /// <summary>From PX4's hold to its return, once we have seen the hold and stopped its setpoints.</summary>
    private const double ReturnsAfterS = 3;

    private (double StoredS, List<(Area Inside, bool KeepsIn)> Areas) loaded = (double.NegativeInfinity, []);
    private bool wasBreached;
    private double? leftOffboardS;

    private bool IsPx4 => vehicle.Dialect == Autopilot.Px4;

    public bool Bars(Vec3 at)
    {
        var (parameters, fromHome) = (vehicle.Parameters, at - vehicle.Home);
        if (IsPx4)
        {
            return parameters["GF_ACTION"] != 0
                && (
                    (parameters["GF_MAX_VER_DIST"] is > 0 and var ceilingM && fromHome.Z > ceilingM)
                    || (parameters["GF_MAX_HOR_DIST"] is > 0 and var radiusM && fromHome.XY.Length > radiusM)
                    || AreasBar(at.XY)
                );
        }

        var kinds = parameters["FENCE_ENABLE"] == 0 ? 0 : (int)parameters["FENCE_TYPE"];
        return ((kinds & 1) != 0 && fromHome.Z > parameters["FENCE_ALT_MAX"])
            || ((kinds & 2) != 0 && fromHome.XY.Length > parameters["FENCE_RADIUS"])
            || ((kinds & 4) != 0 && AreasBar(at.XY))
            || ((kinds & 8) != 0 && fromHome.Z < parameters["FENCE_ALT_MIN"]);
    }

    /// <summary>Acts once at each breach. ArduCopter's actions other than a landing are played as a return.</summary>
    public void Watch()
    {
        var isBreached = vehicle.IsArmed && !vehicle.Body.IsLanded && Bars(vehicle.Body.At);
        var (isNew, modes) = (isBreached && !wasBreached, vehicle.Dialect.Modes);
        wasBreached = isBreached;
        // PX4 still means to be in Offboard while it holds, so the end of its setpoints makes it return.
        leftOffboardS = vehicle.Mode == modes.Hold && vehicle.IsInFailsafe ? leftOffboardS : null;
        if (vehicle.NowS - leftOffboardS > ReturnsAfterS)
            vehicle.Switch(modes.Return, isFailsafe: true);
        // A failsafe never gives way to a lesser one.
        if (!isNew || vehicle.Mode == modes.Land || (IsPx4 && vehicle.IsInFailsafe && vehicle.Mode == modes.Return))
            return;
        switch (IsPx4, vehicle.Parameters[IsPx4 ? "GF_ACTION" : "FENCE_ACTION"])
        {
            case (true, 1) or (false, 0):
                break;
            case (true, 2):
                leftOffboardS = vehicle.Mode == modes.Stream ? vehicle.NowS : null;
                vehicle.Switch(modes.Hold, isFailsafe: true);
                break;
            case (true, 4):
                vehicle.Fail();
                break;
            case (true, 5) or (false, 2):
                vehicle.Switch(modes.Land, IsPx4);
                break;
            default:
                vehicle.Switch(modes.Return, IsPx4);
                break;
        }
    }

    private bool AreasBar(Vec2 at)
    {
        if (loaded.StoredS != vehicle.Lists.StoredS)
        {
            var areas = FenceArea.Read(
                [.. vehicle.Lists[ListKind.Fence].Select(item => item.ToItem())],
                vehicle.Setup.Frame
            );
            loaded = (
                vehicle.Lists.StoredS,
                [.. (areas ?? []).Select(area => (new Area([area.Ring], 0), area.KeepsIn))]
            );
        }
        foreach (var (inside, keepsIn) in loaded.Areas)
        {
            if (inside.Contains(at) != keepsIn)
                return true;
        }
        return false;
    }
}
