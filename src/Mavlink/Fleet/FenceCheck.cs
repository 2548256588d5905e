using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Compares each vehicle's fence with the plan, and can first store the scenario's. The planner does not know of a
/// vehicle's fence, so where they differ the vehicle stops following it. That is the operator's to judge: only an
/// upload can fail.
/// </summary>
internal sealed class FenceCheck(Deployment deployment)
{
    public const string Option = "--upload-fence";

    /// <summary>A stored corner is within a centimetre of the scenario's. A drawn one may be further.</summary>
    private const double SameZoneM = 1;

    private readonly WorkingArea work = new(deployment.Scenario, deployment.Site);

    /// <summary>Replaces a vehicle's polygons and circles with the scenario's zones and keep-in ring.</summary>
    public async Task<List<Finding>> Upload(Vehicle vehicle, ParameterBackup? backup)
    {
        var items = FenceRing.Items(FenceRing.AllOf(deployment.Scenario.Airspace, deployment.Frame));
        if (items.Count == 0)
            return [Warning("the scenario has no zone and no keep-in ring, so its own fence was left")];
        if (vehicle.State.IsArmed)
            return [Warning("it is armed, so its own fence was left")];
        try
        {
            await vehicle.Lists.Replace(ListKind.Fence, items);
        }
        catch (RefusedException refusal)
        {
            return [new Finding(Requirement.Fence, Verdict.Fail, refusal.Message)];
        }

        var switchValue = await vehicle.Parameters.Read(vehicle.Autopilot.FenceSwitch);
        return
        [
            new(Requirement.Fence, Verdict.Pass, $"{items.Count} corners stored, read back and found the same"),
            .. (await new ParameterCheck(vehicle, backup).Run(vehicle.Autopilot.FenceRequirements(switchValue))).Where(
                row => row.Verdict != Verdict.Pass
            ),
        ];
    }

    public async Task<List<Finding>> Compare(int index)
    {
        var (vehicle, pad) = (deployment.Vehicles[index], deployment.Site.Pads[index].XY);
        FenceSettings fence;
        List<FenceArea> areas;
        try
        {
            fence = await FenceSettings.Of(vehicle);
            areas = fence.HasAreas ? await StoredAreas(vehicle) : [];
        }
        catch (RefusedException refusal)
        {
            return [Warning($"{refusal.Message}, so its fence was not checked")];
        }

        if (fence.Radius is { } radius)
            areas.Add(FenceArea.Circle($"{radius}", pad, radius.Metres, keepsIn: true));
        List<string> conflicts =
        [
            .. areas.Select(area => Conflict(area, pad)).OfType<string>(),
            .. await HeightConflicts(fence, index),
        ];
        List<string> limits =
        [
            .. areas.Select(area => area.Name),
            .. new[] { fence.Ceiling, fence.Floor }.OfType<FenceLimit>().Select(limit => $"{limit}"),
        ];
        return
        [
            .. conflicts.Select(Warning),
            conflicts.Count > 0
                ? Warning(fence.Effect!)
                : new Finding(
                    Requirement.Fence,
                    Verdict.Pass,
                    fence.Effect is null ? "it is switched off"
                        : limits.Count == 0 ? "it has none"
                        : limits.Count > 3 ? $"the plan keeps to its {limits.Count} limits and areas"
                        : $"the plan keeps to {string.Join(", ", limits)}"
                ),
            .. Enforces(areas)
                ? Array.Empty<Finding>()
                :
                [
                    Warning($"it does not enforce the scenario's zones and keep-in ring; {Option} stores them") with
                    {
                        IsForTheField = true,
                    },
                ],
        ];
    }

    private static Finding Warning(string text) => new(Requirement.Fence, Verdict.Warn, text);

    private async Task<List<FenceArea>> StoredAreas(Vehicle vehicle) =>
        FenceArea.Read(
            await vehicle.Lists.Download(ListKind.Fence) ?? throw new RefusedException("its areas could not be read"),
            deployment.Frame
        ) ?? throw new RefusedException("one of its polygons or circles is not whole");

    private string? Conflict(FenceArea area, Vec2 pad)
    {
        if (work.BarredBy(area, pad) is not var (share, nearest))
            return null;
        var place = deployment.Frame.ToGeo(nearest.AtHeight(0));
        return nearest.DistanceTo(pad) == 0
            ? $"{area.Name} bars its own pad"
            : $"{area.Name} bars {Math.Ceiling(100 * share)} % of the area between the pads and the sensors, from "
                + $"{nearest.DistanceTo(pad):0} m away at {place.LatDeg:0.00000}, {place.LonDeg:0.00000}; "
                + $"change it, or put it in the scenario as airspace.{(area.KeepsIn ? "keep_in" : "no_fly")}";
    }

    private async Task<List<string>> HeightConflicts(FenceSettings fence, int index)
    {
        var (site, vehicle) = (deployment.Site, deployment.Vehicles[index]);
        var homeM = site.Terrain.ToLocal(site.Pads[index]).Z;
        var highestM = work.HighestGroundM + deployment.Scenario.Airspace.MaxAltM - homeM;
        var lowestM = Math.Min(site.Margins.HandOverM, work.LowestGroundM + site.Band.FloorM - homeM);
        List<string> conflicts = [];
        if (fence.Ceiling?.Metres < highestM)
        {
            conflicts.Add(
                $"{fence.Ceiling} is below the top of the altitude band, {highestM:0} m above home; "
                    + $"raise it, or lower airspace.max_alt_m by {Math.Ceiling(highestM - fence.Ceiling.Metres)} m"
            );
        }
        if (fence.Floor?.Metres > lowestM)
            conflicts.Add($"{fence.Floor} is above its lowest setpoint, {lowestM:0} m above home; lower it");

        // ArduCopter keeps a return under its ceiling, which the check of return heights reports.
        if (
            fence.Ceiling is { } ceiling
            && vehicle.Autopilot == Autopilot.Px4
            && await vehicle.Parameters.Read(vehicle.Autopilot.ReturnHeight.Name) is { } returnM
            && returnM > ceiling.Metres
        )
        {
            conflicts.Add($"{ceiling} is below {vehicle.Autopilot.ReturnHeight.Name} of {returnM:0} m; raise it");
        }
        return conflicts;
    }

    private bool Enforces(List<FenceArea> areas)
    {
        var barred = areas
            .SelectMany(area => area.KeepsIn ? Rings.Outside(area.Ring) : [area.Ring])
            .Select(ring => Rings.Filled(ring).Buffer(SameZoneM))
            .ToList();
        return deployment.Scenario.Airspace.Barred.All(zone =>
            !Rings.Parts(barred.Aggregate(Rings.Filled(zone), (left, area) => left.Difference(area))).Any()
        );
    }
}
