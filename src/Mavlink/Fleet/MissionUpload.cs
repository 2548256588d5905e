using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>A mission and the vehicle that is to store it.</summary>
internal sealed record MissionUpload(Mission Mission, Vehicle Vehicle)
{
    private const double LingerS = 3;

    /// <summary>The mission as this vehicle's firmware is to hold it.</summary>
    public Mission Timed => field ??= Mission.TimedFor(Vehicle.Autopilot.MissionPace);

    /// <summary>
    /// Gives each drone's missions the vehicle that it names, else the one on its pad, else the next by id.
    /// </summary>
    /// <exception cref="RefusedException">There are too few vehicles.</exception>
    public static async Task<List<MissionUpload>> Pair(GroundStation station, IReadOnlyList<Mission> all, double waitS)
    {
        var missions = all.DistinctBy(mission => mission.Sortie.Drone).ToList();
        bool IsThere(Mission mission) =>
            mission.Drone.SystemId is not { } id || station.Vehicles.Any(vehicle => vehicle.Id == id);
        await station.Clock.Until(
            () =>
                station.Vehicles.Count >= missions.Count
                && missions.All(IsThere)
                && station.Vehicles.All(v => Readiness.Position(v) is null),
            waitS
        );
        await station.Clock.Delay(LingerS);
        VehicleDiscovery.RefuseSilenceAndDoubles(station, waitS);
        if (missions.FirstOrDefault(mission => !IsThere(mission)) is { } absent)
            throw new RefusedException($"system {absent.Drone.SystemId}, which is {absent.Drone.Id}, was not heard");
        if (station.Vehicles.Count < missions.Count)
        {
            throw new RefusedException(
                $"there are missions for {missions.Count} drones, and only {station.Vehicles.Count} were heard; "
                    + "choose some with --drone"
            );
        }

        var (free, chosen) = (station.Vehicles.ToList(), new Vehicle?[missions.Count]);
        Func<Mission, Vehicle, bool>[] rules =
        [
            (m, v) => m.Drone.SystemId == v.Id,
            (m, v) => new MissionUpload(m, v).IsOnPad,
            (_, _) => true,
        ];
        foreach (var rule in rules)
        {
            foreach (var (i, mission) in missions.Index().Where(entry => chosen[entry.Index] is null))
            {
                if ((chosen[i] = free.Find(vehicle => rule(mission, vehicle))) is { } taken)
                    free.Remove(taken);
            }
        }
        return
        [
            .. all.Select(each => new MissionUpload(
                each,
                chosen[missions.FindIndex(first => first.Sortie.Drone == each.Sortie.Drone)]!
            )),
        ];
    }

    public bool IsOnPad => FromPadM <= Deployment.OnPadM;

    private double? FromPadM =>
        Vehicle.State.Position.Place() is { } at ? new LocalFrame(Mission.Pad).DistanceM(at) : null;

    /// <summary>Uploads the fence, the rally point and the mission, and reads each back.</summary>
    /// <param name="toFly">Whether it is about to be flown, which turns warnings into failures.</param>
    public async Task<Checklist> Store(bool toFly, ParameterBackup? backup)
    {
        var (title, doubt) = (
            $"{Mission.Name}: {Vehicle}, {Vehicle.Autopilot.Name}",
            toFly ? Verdict.Fail : Verdict.Warn
        );
        if (Vehicle.State.IsArmed)
        {
            return new Checklist(
                title,
                [
                    new Finding(
                        "mission",
                        Verdict.Fail,
                        "it is armed, and a mission is never replaced in flight; land it first"
                    ),
                ]
            );
        }

        List<Finding> findings = [];
        foreach (
            var (kind, items) in new[]
            {
                (ListKind.Fence, Mission.Fence),
                (ListKind.Rally, Mission.Rallies),
                (ListKind.Mission, Timed.Items),
            }
        )
        {
            try
            {
                // A fence that the vehicle already has is not ours to remove.
                if (items.Count == 0)
                    continue;
                await Vehicle.Lists.Replace(kind, items);
                if (kind == ListKind.Mission)
                    await Vehicle.Lists.Rewind();
                findings.Add(
                    new Finding(
                        StoredLists.Name(kind),
                        Verdict.Pass,
                        $"{items.Count} stored, read back and found the same"
                    )
                );
            }
            catch (RefusedException refusal)
            {
                return new Checklist(
                    title,
                    [.. findings, new Finding(StoredLists.Name(kind), Verdict.Fail, refusal.Message)]
                );
            }
        }

        var enforced =
            Mission.Zones.Count == 0
                ? []
                : await new ParameterCheck(Vehicle, backup).Run(
                    Vehicle.Autopilot.FenceRequirements(await Vehicle.Parameters.Read(Vehicle.Autopilot.FenceSwitch))
                );
        if (Mission.IsOverTerrain)
            enforced.AddRange(await TerrainReturnCheck.ForMission(Vehicle, Mission, backup));
        var pad = IsOnPad
            ? new Finding("pad", Verdict.Pass, "it stands on its mission's pad")
            : new Finding(
                "pad",
                doubt,
                $"{(FromPadM is { } metres ? $"it is {metres:0} m from" : "it cannot tell if it is on")} its "
                    + "mission's pad; "
                    + $"stand it at {Mission.Pad.LatDeg:0.000000}, {Mission.Pad.LonDeg:0.000000}, "
                    + "or run again with fleet.drones[].pad"
            );
        return new Checklist(
            title,
            [
                .. findings,
                .. enforced.Select(finding =>
                    finding.Verdict == Verdict.Fail ? finding with { Verdict = doubt } : finding
                ),
                pad,
            ]
        );
    }
}
