using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Everything that is checked before any vehicle is armed.</summary>
internal sealed class Preflight
{
    private const double FurthestPadM = 200;

    private readonly GroundStation station;
    private readonly Deployment deployment;
    private readonly Scenario scenario;
    private readonly ParameterBackup? backup;
    private double highestReturnM;

    private Preflight(GroundStation station, Deployment deployment, ParameterBackup? backup) =>
        (this.station, this.deployment, scenario, this.backup) = (station, deployment, deployment.Scenario, backup);

    /// <summary>
    /// Waits for the vehicles to be ready, then checks them. The deployment is null if any check fails.
    /// </summary>
    public static async Task<(Deployment? Deployment, List<Checklist> Tables)> Run(
        GroundStation station,
        Scenario scenario,
        Vehicle[] vehicles,
        Control control,
        ParameterBackup? backup,
        double waitS,
        PreflightOptions? options = null
    )
    {
        options ??= new PreflightOptions();
        var (drones, earlier) = (scenario.Fleet.Drones, options.Earlier);
        await station.Clock.Until(
            () =>
                vehicles.All(v =>
                    (Readiness.Position(v) ?? Readiness.Home(v) ?? Readiness.OwnChecks(v)) is null
                    && v.State.Charge is not null
                ),
            earlier is null ? waitS : 0
        );
        if (
            earlier is null
            && vehicles.Any(vehicle => (Readiness.Position(vehicle) ?? Readiness.Home(vehicle)) is not null)
        )
        {
            return (
                null,
                [
                    .. vehicles.Select(
                        (vehicle, i) => new Checklist(Title(vehicle, drones[i]), [.. Telemetry(vehicle, drones[i])])
                    ),
                ]
            );
        }

        // A stored mission was planned at the scenario's rates.
        if (control != Control.Stored && !options.RaisesDescent && earlier is null)
        {
            scenario = await DescentLimit.Fit(
                scenario,
                vehicles,
                RouteCheck.Resolve(scenario, control) == LostLink.Routes
            );
        }
        var preflight = new Preflight(station, new Deployment(scenario, vehicles, control, earlier), backup);
        var keepsHeights = !preflight.deployment.HasRoutes && await preflight.ReturnHeightsAreApart();
        var fences = control == Control.Stored ? null : new FenceCheck(preflight.deployment);
        List<Checklist> tables =
        [
            .. await Task.WhenAll(vehicles.Select(Check)),
            new("The flight", [.. preflight.Whole()]),
        ];
        return (tables.Exists(table => table.Fails) ? null : preflight.deployment, tables);

        async Task<Checklist> Check(Vehicle vehicle, int i)
        {
            if (earlier is not null && InterruptedFlight.IsAway(vehicle))
                return new Checklist($"{drones[i].Id}: {vehicle}", [earlier.Absence(i)]);
            var uploaded = options.UploadsFence && fences is not null ? await fences.Upload(vehicle, backup) : [];
            var (title, findings) = await preflight.Check(i, keepsHeights);
            return new Checklist(
                title,
                [
                    .. findings.Select(finding => earlier?.Reword(finding, i) ?? finding),
                    .. DescentLimit.Findings(vehicle, drones[i], scenario.Fleet.Drones[i]),
                    .. uploaded,
                    .. fences is null ? [] : await fences.Compare(i),
                ]
            );
        }
    }

    private static string Title(Vehicle vehicle, Drone drone) =>
        $"{drone.Id}: {vehicle}, {$"{vehicle.Autopilot.Name} {vehicle.State.Version}".Trim()}, "
        + $"on {vehicle.Peer.Link.Name}";

    private static IEnumerable<Finding> Telemetry(Vehicle vehicle, Drone drone)
    {
        var (at, home) = (vehicle.State.Position.Place(), vehicle.State.Home);
        yield return Finding.Of("id", vehicle.IsDoubled ? Readiness.Doubled : null, "no other vehicle has it");
        yield return Finding.Of(
            "position",
            Readiness.Position(vehicle),
            $"{at?.LatDeg:0.000000}, {at?.LonDeg:0.000000}, {at?.AmslM:0.0} m above sea level"
        );
        yield return Finding.Of(
            "home",
            Readiness.Home(vehicle),
            $"{home?.LatDeg:0.000000}, {home?.LonDeg:0.000000}, {home?.AmslM:0.0} m above sea level"
        );
        yield return Finding.Of(
            "battery",
            Readiness.Battery(vehicle, drone),
            $"{vehicle.State.Charge * 100:0} %{(vehicle.State.Battery.Volts is { } volts ? $", {volts:0.0} V" : "")}"
        );
        yield return !vehicle.State.IsArmed
            ? Finding.Of("state", Readiness.OwnChecks(vehicle), $"disarmed, in {vehicle.ModeName}")
        : !Readiness.IsAirborne(vehicle) ? new Finding("state", Verdict.Fail, "it is armed on the ground; disarm it")
        : new Finding("state", Verdict.Warn, $"flying in {vehicle.ModeName}; {Readiness.Adoption(vehicle)}");
    }

    private async Task<Checklist> Check(int i, bool keepsHeights)
    {
        var (vehicle, drone) = (deployment.Vehicles[i], scenario.Fleet.Drones[i]);
        var (parameter, perMetre) = vehicle.Autopilot.ReturnHeight;
        var own =
            Math.Round(ReturnHeights.Of(deployment.Site, i) - scenario.Terrain.ToLocal(deployment.Site.Pads[i]).Z)
            * perMetre;
        var height = new Requirement(
            Requirement.Return,
            parameter,
            value => keepsHeights ? value : own,
            "it would not return at a height of its own"
        );
        var link = new LinkCheck(station, vehicle, deployment.Control);
        var (speed, doubts) = await SpeedCheck.Run(vehicle);
        var needs = deployment.HasRoutes
            ? RouteCheck.Requirements(vehicle.Autopilot, deployment.Site, drone, deployment.Site.Pads[i], speed)
            : vehicle.Autopilot.Requirements(drone, GroundStation.Address.System, speed).Append(height);
        if (deployment.Control == Control.Stored)
        {
            var paces = vehicle
                .Autopilot.PaceRequirements(drone)
                .Select(each => each with { IsPreference = true })
                .ToList();
            needs = needs.ExceptBy(paces.Select(each => each.Parameter), each => each.Parameter).Concat(paces);
        }
        var parameters = await new ParameterCheck(vehicle, backup).Run([
            .. needs.Select(link.Fit),
            .. vehicle.Autopilot.Advice(WorkingMode(vehicle.Autopilot.Modes)),
            .. scenario.Terrain.IsFlat ? [] : vehicle.Autopilot.TerrainRequirements,
        ]);
        parameters.AddRange(await BatteryCheck.Run(vehicle, drone));
        if (!deployment.HasRoutes)
            parameters.AddRange(await DirectReturn(i, own / perMetre, keepsHeights));
        return new Checklist(
            Title(vehicle, drone),
            [
                .. Telemetry(vehicle, drone),
                Pad(i),
                DatumCheck.Before(deployment, i),
                .. await DatumCheck.AirTemperature(vehicle),
                .. link.Findings(),
                .. doubts,
                .. parameters,
            ]
        );
    }

    /// <summary>What can turn a straight return from its own height, or from its pad.</summary>
    private async Task<List<Finding>> DirectReturn(int i, double ownM, bool keepsHeights)
    {
        var (vehicle, drone) = (deployment.Vehicles[i], scenario.Fleet.Drones[i]);
        List<Finding> parameters = [.. await Ceiling(vehicle, ownM, keepsHeights)];
        if (await vehicle.Lists.Download(ListKind.Rally) is not { } rallies)
        {
            rallies = [];
            parameters.Add(
                new(
                    Requirement.Return,
                    Verdict.Warn,
                    "its rally points could not be read, so it may return to one that was not checked"
                )
            );
        }
        if (!scenario.Terrain.IsFlat)
            parameters.AddRange(TerrainReturnCheck.HeldRallyPoints(deployment, i, rallies));
        var strays = rallies.Count(point =>
            deployment.Frame.ToLocal(new(point.LatDeg, point.LonDeg, 0)).XY.DistanceTo(drone.Pad!.Value.XY)
            > scenario.Airspace.SeparationM
        );
        Finding[] diverted =
            strays == 0
                ? []
                :
                [
                    new(
                        Requirement.Return,
                        Verdict.Warn,
                        $"it holds {strays} rally points away from its pad, and may return to one of them"
                    ),
                ];
        return [.. parameters, .. diverted];
    }

    private uint WorkingMode(Modes modes) =>
        deployment.Control switch
        {
            Control.Stream => modes.Stream,
            Control.Mission => modes.Hold,
            _ => modes.Mission,
        };

    /// <summary>An altitude fence brings every return that is above it down to one height.</summary>
    private async Task<Finding[]> Ceiling(Vehicle vehicle, double ownM, bool keepsHeights)
    {
        if (!scenario.Terrain.IsFlat && await TerrainReturnCheck.Ceiling(vehicle, ownM) is [_, ..] failure)
            return failure;
        if (await vehicle.Autopilot.ReturnCeiling(vehicle.Parameters.Read) is not var (parameter, ceilingM))
            return [];
        var heightM = (keepsHeights ? await ReturnHeightM(vehicle) : null) ?? ownM;
        return ceilingM < heightM
            ?
            [
                new Finding(
                    Requirement.Return,
                    Verdict.Warn,
                    $"{parameter} holds a failsafe at {ceilingM:0} m above home, below its own height of "
                        + $"{heightM:0} m, where it may meet another; raise it, or set airspace.max_return_alt_m"
                ),
            ]
            : [];
    }

    private static async Task<double?> ReturnHeightM(Vehicle vehicle) =>
        (await vehicle.Parameters.Find(vehicle.Autopilot.ReturnHeight.Name))?.Scaled
        / vehicle.Autopilot.ReturnHeight.PerMetre;

    /// <summary>Heights that the user or an earlier flight chose are kept if they will do.</summary>
    private async Task<bool> ReturnHeightsAreApart()
    {
        var air = scenario.Airspace;
        var heights = await Task.WhenAll(
            deployment
                .Vehicles.Index()
                .Where(each => deployment.Earlier is null || !InterruptedFlight.IsAway(each.Item))
                .Select(async each =>
                    (await ReturnHeightM(each.Item) + scenario.Terrain.ToLocal(deployment.Site.Pads[each.Index]).Z) ?? 0
                )
        );
        Array.Sort(heights);
        var areApart =
            !(heights[^1] > air.MaxReturnAltM)
            && heights
                .Prepend(ReturnHeights.TopM(deployment.Site))
                .Zip(heights)
                .All(pair => pair.Second - pair.First >= air.SeparationM);
        highestReturnM = areApart ? heights[^1] : ReturnHeights.Of(deployment.Site, heights.Length - 1);
        return areApart;
    }

    private Finding Pad(int i)
    {
        var (site, vehicle) = (deployment.Site, deployment.Vehicles[i]);
        var (pad, fieldM) = (site.Pads[i], Pads.FieldRadiusM(scenario));
        var awayM = Math.Max(
            pad.XY.DistanceTo(scenario.Bases[0].XY),
            // One that is powered up during the checks has no home yet, and fails for that.
            vehicle.State.Home
                is { } home
                ? deployment.Frame.DistanceM(home) - scenario.Bases[0].XY.Length - fieldM
                : 0
        );
        var fault =
            awayM > fieldM + FurthestPadM
                ? $"it is {awayM:0} m from the base; bring it nearer, or correct the scenario's origin and base"
            : Pads.Problem(site.Pads, i, scenario, site.Zones.Router.Buffer, site.ClearanceM) is { } crowded
                ? $"its pad {crowded}"
            : null;
        return fault is null && awayM > fieldM
            ? new Finding(
                "pad",
                Verdict.Warn,
                $"{awayM:0} m from the base; a simulation keeps pads within {fieldM:0} m"
            )
            : Finding.Of("pad", fault, $"{awayM:0} m from the base, at a height of {Math.Round(pad.Z, 1) + 0:0.0} m");
    }

    private IEnumerable<Finding> Whole()
    {
        var (air, site) = (scenario.Airspace, deployment.Site);
        yield return new Finding(
            "heights",
            Verdict.Pass,
            $"stations at {site.Band.StationM:0} m above the "
                + $"{(site.Terrain.IsFlat ? "origin, which" : "terrain, and the origin")} is "
                + $"{scenario.Origin!.AmslM:0.0} m above sea level"
        );
        var overGroundM = highestReturnM - scenario.Terrain.LowestM;
        if (!deployment.HasRoutes && overGroundM > air.MaxAltM)
        {
            yield return new Finding(
                Requirement.Return,
                Verdict.Warn,
                $"a failsafe flies as high as {overGroundM:0} m over the "
                    + $"{(site.Terrain.IsFlat ? "origin" : "lowest ground")}, above airspace.max_alt_m; "
                    + "airspace.max_return_alt_m sets a limit"
            );
        }

        foreach (var finding in RouteCheck.Findings(deployment))
            yield return finding;

        if (air.Barred.Count > 0 && !deployment.HasRoutes)
        {
            yield return new Finding(
                Requirement.Return,
                Verdict.Warn,
                "a failsafe flies straight home, and may cross a no-fly zone"
            );
        }

        foreach (var rival in station.Rivals)
            yield return new Finding(Requirement.Failsafe, Verdict.Warn, LinkCheck.Describe(rival));

        foreach (
            var other in station
                .Vehicles.Except(deployment.Vehicles)
                .Where(vehicle => scenario.Sensors.All(sensor => sensor.SystemId != vehicle.Id))
        )
        {
            yield return new Finding(
                "traffic",
                Verdict.Warn,
                $"{other} is not in this flight, and will not be avoided"
            );
        }
    }
}
