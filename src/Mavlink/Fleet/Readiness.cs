using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>What a vehicle's telemetry says against flying it now. Each is null when there is nothing.</summary>
internal static class Readiness
{
    public const string Doubled =
        "seems to be two vehicles, or one heard on two links; give each its own system id, and one link";

    private const double StaleS = 4,
        LeastUsable = 0.1;

    public static string? Position(Vehicle vehicle) =>
        !vehicle.IsHeard ? "it has gone silent; check its power and its link"
        : !vehicle.State.HasGpsFix ? "it has no 3D GPS fix; give it a view of the sky, and time"
        : vehicle.State.Position.Place() is null
        || vehicle.Clock.NowS - vehicle.State.PositionS > StaleS
        || (vehicle.Autopilot.ReportsEstimator && !vehicle.State.EstimatorHasPosition)
            ? "its estimator has no position yet; give it time"
        : null;

    public static string? Home(Vehicle vehicle) =>
        vehicle.State.Home is null ? "it has no home position yet; give it time" : null;

    public static string? Battery(Vehicle vehicle, Drone drone) =>
        vehicle.State.Charge is not { } charge ? "it does not report how much is left; set up its battery monitor"
        : charge < drone.Reserve + LeastUsable && !vehicle.State.IsArmed
            ? $"{charge * 100:0} % is too near the reserve of {drone.Reserve * 100:0} %; swap it"
        : UsedBattery(vehicle);

    public static string? UsedBattery(Vehicle vehicle) =>
        vehicle.Autopilot.CountsChargeFromBoot && vehicle.State.Battery is { ContradictsGauge: true } battery
            ? $"its gauge has started again at full, but it has {battery.Volts:0.0} V where a full battery had "
                + $"{battery.FullVolts:0.0} V; fit a full one"
            : null;

    /// <summary>
    /// An autopilot's verdict is for its present mode, so it says nothing in a mode that a flight ends in.
    /// </summary>
    public static string? OwnChecks(Vehicle vehicle)
    {
        var (state, modes) = (vehicle.State, vehicle.Autopilot.Modes);
        var isIrrelevant =
            state.IsArmed
            || state.Mode == modes.Land
            || state.Mode == modes.Return
            || state.Mode == modes.Route
            || state.Mode == modes.Mission
            || (state.Mode == modes.Stream && vehicle.Autopilot.NeedsStreamFirst);
        return state.PassesOwnChecks || isIrrelevant ? null
            : state.LatestWarning.Text == ""
                ? "its own arming checks fail; a ground station such as QGroundControl shows why"
            : $"its own arming checks fail ({state.LatestWarning.Text})";
    }

    public static string? Any(Vehicle vehicle, Drone drone) =>
        (vehicle.IsDoubled ? Doubled : null)
        ?? Position(vehicle)
        ?? Home(vehicle)
        ?? Battery(vehicle, drone)
        ?? OwnChecks(vehicle);

    public static bool IsAirborne(Vehicle vehicle) =>
        vehicle.State is { IsArmed: true, Landed: not LandedState.OnGround };

    /// <summary>
    /// Whether a flying vehicle is as an earlier run of ours would have left it, and not in a pilot's hands.
    /// </summary>
    public static bool IsAdoptable(Vehicle vehicle) =>
        IsAsWeLeftIt(vehicle)
        && (vehicle.MayBeAdoptedInFailsafe || !vehicle.Autopilot.IsInFailsafe(vehicle.State.Heartbeat));

    /// <summary>What a flight will do with a vehicle that is already flying.</summary>
    public static string Adoption(Vehicle vehicle) =>
        IsAdoptable(vehicle) ? "it will be taken over"
        : IsAsWeLeftIt(vehicle)
            ? "it is in a failsafe, which may be for its battery, so it will be left alone; "
                + "add --adopt-failsafe, or take it by name once the flight has begun"
        : vehicle.Autopilot.HasOtherTrouble(vehicle.State.Heartbeat) ? "it reports CRITICAL, so it will be left alone"
        : "it will be left alone";

    private static bool IsAsWeLeftIt(Vehicle vehicle) =>
        IsAirborne(vehicle)
        && !vehicle.Autopilot.HasOtherTrouble(vehicle.State.Heartbeat)
        && vehicle.Autopilot.Modes is var modes
        && new[] { modes.Stream, modes.Hold, modes.Return, modes.Route }.Contains(vehicle.State.Mode);
}
