using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Checks that a vehicle's failsafe would clear the terrain on its way home or to a rally point.</summary>
internal static class TerrainReturnCheck
{
    /// <summary>
    /// Altitudes are stored in whole metres, and a vehicle may stand a little down the slope from its pad.
    /// </summary>
    private const double ToleranceM = 5;

    /// <summary>For a stored mission: the return height, and all that could lower it.</summary>
    public static async Task<List<Finding>> ForMission(Vehicle vehicle, Mission mission, ParameterBackup? backup)
    {
        var (autopilot, (parameter, perMetre)) = (vehicle.Autopilot, vehicle.Autopilot.ReturnHeight);
        var leastM = autopilot.ReturnsAboveRallyPoint ? mission.ReturnAboveDestinationM : mission.ReturnAboveHomeM;
        var height = new Requirement(
            Requirement.Return,
            parameter,
            value => Math.Max(value, leastM * perMetre),
            "a failsafe would not clear the ground"
        );
        return
        [
            .. await new ParameterCheck(vehicle, backup).Run([height, .. autopilot.TerrainRequirements]),
            .. await Ceiling(vehicle, mission.Rallies.Max(point => point.AltM)),
        ];
    }

    /// <summary>A failure if a fence holds a failsafe below a height above home. We never raise a fence.</summary>
    public static async Task<Finding[]> Ceiling(Vehicle vehicle, double heightM) =>
        await vehicle.Autopilot.ReturnCeiling(vehicle.Parameters.Read) is var (parameter, ceilingM)
        && ceilingM < heightM
            ?
            [
                new Finding(
                    Requirement.Return,
                    Verdict.Fail,
                    $"{parameter} holds a failsafe below {ceilingM:0} m above home, and over this terrain it must "
                        + $"return at {heightM:0} m; raise it, or switch the altitude fence off"
                ),
            ]
            : [];

    /// <summary>A failure for each rally point that a vehicle holds and might not reach clear of the ground.</summary>
    public static IEnumerable<Finding> HeldRallyPoints(Deployment deployment, int index, List<MissionItem> points)
    {
        var (terrain, vehicle) = (deployment.Scenario.Terrain, deployment.Vehicles[index]);
        var homeM = terrain.ToLocal(deployment.Site.Pads[index]).Z;
        foreach (var (i, point) in points.Index())
        {
            var at = deployment.ToLocal(vehicle, new GeoPoint(point.LatDeg, point.LonDeg, point.AltM));
            var aboveHomeM = point.Frame.IsAboveHome() ? point.AltM : at.Z - homeM;
            var leastM = Math.Max(0, terrain.HeightM(at.XY) - terrain.HeightM(deployment.Site.Pads[index].XY));
            var fault =
                !terrain.Covers(at.XY) ? "is beyond the terrain, so the ground on the way to it is unknown"
                : vehicle.Autopilot.ReturnsAboveRallyPoint && aboveHomeM < leastM - ToleranceM
                    ? "is lower than home or than the ground there, so a return to it may not clear the ground"
                : null;
            if (fault is not null)
            {
                yield return new Finding(
                    Requirement.Return,
                    Verdict.Fail,
                    $"its rally point {i + 1} {fault}; remove it"
                );
            }
        }
    }
}
