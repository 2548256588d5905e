using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Fits a plan to the descent that each vehicle's owner has allowed. A multirotor that comes down too fast sinks into
/// its own downwash, so that limit is not raised unasked. Guidance has one limit for both ways, so the climb slows too.
/// </summary>
internal static class DescentLimit
{
    public const string Option = "--raise-descent";

    /// <summary>The scenario with no drone's <c>max_climb_mps</c> above its vehicle's descent.</summary>
    public static async Task<Scenario> Fit(Scenario scenario, Vehicle[] vehicles, bool hasRoutes)
    {
        var drones = await Task.WhenAll(
            vehicles.Zip(scenario.Fleet.Drones, (vehicle, drone) => Fit(vehicle, drone, hasRoutes))
        );
        var standard = scenario.Fleet.Standard;
        if (!drones.SequenceEqual(scenario.Fleet.Drones))
            standard = standard with { MaxClimbMps = Math.Min(standard.MaxClimbMps, drones.Min(d => d.MaxClimbMps)) };
        return scenario with { Fleet = scenario.Fleet with { Standard = standard, Drones = drones } };
    }

    public static Finding[] Findings(Vehicle vehicle, Drone asked, Drone flown) =>
        flown.MaxClimbMps == asked.MaxClimbMps
            ? []
            :
            [
                new Finding(
                    Requirement.Limits,
                    Verdict.Warn,
                    $"its own limit on descent lets it be flown at only {flown.MaxClimbMps:0.##} m/s, up and down, "
                        + $"and not at fleet.max_climb_mps of {asked.MaxClimbMps:0.##}. If {vehicle} can safely "
                        + $"descend that fast, add {Option}"
                ),
            ];

    private static async Task<Drone> Fit(Vehicle vehicle, Drone drone, bool hasRoutes)
    {
        // With routes, ArduCopter's limit is also the speed of its descents, which is set under the drone's.
        var share = hasRoutes && vehicle.Autopilot != Autopilot.Px4 ? MissionPace.LimitShare : 1;
        var (parameter, perMps) =
            vehicle.Autopilot == Autopilot.Px4 ? ("MPC_Z_VEL_MAX_DN", 1) : ("WPNAV_SPEED_DN", 100);
        return
            (await vehicle.Parameters.Find(parameter))?.Scaled / perMps is > 0 and var ownMps
            && ownMps < share * drone.MaxClimbMps
            && !Parameters.Agree(ownMps, share * drone.MaxClimbMps)
            ? drone with
            {
                MaxClimbMps = ownMps / share,
            }
            : drone;
    }
}
