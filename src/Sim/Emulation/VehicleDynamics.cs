using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim.Emulation;

/// <summary>An emulated vehicle's airframe and position controller.</summary>
internal sealed class VehicleDynamics(Drone spec, Vec3 pad, Terrain ground)
{
    /// <summary>
    /// Power as a multiple of the model's. It is above 1 so that the ground station must measure the real draw.
    /// </summary>
    public double Drain { get; set; } = 1.1;

    public Drone Spec => spec;

    public DroneFaults Faults { get; set; } = DroneFaults.None;

    /// <summary>Its own position estimate, at its true height.</summary>
    public Vec3 At { get; private set; } = pad;

    public Vec3 Velocity { get; private set; }

    public double BatteryJ { get; set; } = spec.BatteryJ;

    public bool IsLanded => HeightM <= 1e-9;

    public double HeightM => ground.ToAgl(At).Z;

    /// <summary>Moves its estimate at once, as an estimator's reset does.</summary>
    public void ResetEstimate(Vec3 by) => At += by;

    /// <param name="limits">As its parameters set them.</param>
    /// <param name="targetVelocity">The target's own velocity.</param>
    public void Chase(Drone limits, Vec3 target, Vec3 targetVelocity, double seconds)
    {
        double Closing(double metres) => Math.Min(metres, Math.Sqrt(limits.MaxAccelMps2 * metres));

        var (gap, before) = (target - At, Velocity);
        var wanted =
            targetVelocity
            + (gap.XY.Unit * Closing(gap.XY.Length)).AtHeight(Math.Sign(gap.Z) * Closing(Math.Abs(gap.Z)));
        Velocity = limits.Towards(
            before,
            wanted
                .XY.Capped(
                    Faults.WindMps == default ? double.MaxValue : spec.TopSpeedMps(wanted.XY.Unit, Faults.WindMps)
                )
                .AtHeight(wanted.Z),
            seconds
        );
        At += Velocity * seconds;
        if (IsLanded)
            (At, Velocity) = (ground.ToLocal((At.XY - (Velocity.XY * seconds)).AboveGround(0)), default);
        BatteryJ = Math.Max(
            0,
            BatteryJ
                - (
                    Drain
                    * Faults.Drain
                    * spec.Watts(Velocity, Faults.WindMps, Velocity.XY.DistanceTo(before.XY) / seconds)
                    * seconds
                )
        );
    }
}
