using System.Reactive.Disposables;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim.Emulation;

internal enum Firmware
{
    Mixed,
    Px4,
    Ardupilot,

    /// <summary>ArduCopter with the parameter names and units that it has from 4.7.</summary>
    Ardupilot47,
}

/// <summary>A scenario's drones as vehicles on one link, with a ground crew that swaps their batteries.</summary>
internal sealed class Emulator : IDisposable
{
    /// <summary>
    /// From landing until the ground crew switches a vehicle off, so that the station first sees it disarm.
    /// </summary>
    private const double CrewDelayS = 8;

    private static readonly string[] Timeouts = ["COM_OF_LOSS_T", "COM_DL_LOSS_T", "FS_GCS_TIMEOUT"];

    private readonly Scenario scenario;
    private readonly Clock clock;
    private readonly Dictionary<byte, EmulatedVehicle> byId;
    private readonly double?[] landedS;
    private readonly FaultScheduler faultScheduler;
    private readonly CompositeDisposable timers;
    private double? firstCommandS;

    /// <param name="isFactoryFresh">Leaves the firmwares' default parameters, which fail a preflight.</param>
    /// <param name="speed">Times real time. Failsafes wait that much longer, as PX4's own simulator makes them.</param>
    public Emulator(
        Scenario scenario,
        Link link,
        Clock clock,
        Firmware firmware,
        bool isFactoryFresh = false,
        double speed = 1
    )
    {
        (this.scenario, this.clock) = (scenario, clock);
        var (site, frame, drones) = (
            Deployment.SiteFor(scenario, Control.Stream),
            Deployment.OriginOf(scenario).Frame(),
            scenario.Fleet.Drones
        );
        var ids = SystemIdsFor(scenario);

        Vehicles =
        [
            .. PadsFor(scenario, site)
                .Select(
                    (pad, i) =>
                    {
                        var setup = new EmulatorContext(
                            ids[i],
                            drones[i],
                            site.Terrain.ToLocal(pad),
                            frame,
                            link,
                            clock,
                            site.Terrain,
                            scenario.Run.Seed
                        );
                        EmulatedVehicle vehicle =
                            firmware == Firmware.Px4 || (firmware == Firmware.Mixed && i % 2 == 0)
                                ? new EmulatedPx4(setup)
                                : new EmulatedArduPilot(setup, firmware == Firmware.Ardupilot47);
                        if (!isFactoryFresh)
                            Prepare(vehicle, site, ReturnHeights.Of(site, i) - setup.Pad.Z);
                        foreach (var timeout in Timeouts.Where(vehicle.Parameters.ContainsKey))
                            vehicle.Parameters[timeout] *= Math.Clamp(speed, 1, 10);
                        vehicle.PowerOn();
                        return vehicle;
                    }
                ),
        ];
        (byId, landedS, faultScheduler) = (
            Vehicles.ToDictionary(vehicle => vehicle.Setup.Id),
            new double?[drones.Count],
            new FaultScheduler(
                scenario with
                {
                    Faults = [.. scenario.Faults.Where(FaultScheduler.AffectsDrones)],
                },
                Vehicles
            )
        );
        timers = [clock.Every(Clock.QuantumS, () => link.Poll(Route)), clock.Every(EmulatedVehicle.TickS, Tick)];
    }

    /// <summary>Faults and battery swaps, in words.</summary>
    public event Action<string>? Happened;

    public IReadOnlyList<EmulatedVehicle> Vehicles { get; }

    /// <summary>Whether the batteries of landed vehicles are swapped.</summary>
    public bool HasCrew { get; set; } = true;

    /// <summary>Gives each vehicle a drift, and an error at every power-up, of at most these either way.</summary>
    public void SpoilAltimeters(double errorM, double driftMps)
    {
        var random = new SeededRandom(scenario.Run.Seed, "altimeters");
        double Within(double most) => random.Between(-most, most);
        foreach (var altimeter in Vehicles.Select(vehicle => vehicle.Altimeter))
        {
            (altimeter.AtBoot, altimeter.DriftMps) = (() => Within(errorM), Within(driftMps));
            altimeter.Boot();
        }
    }

    /// <summary>Where the vehicles stand: far enough apart for a flight's margins.</summary>
    public static IReadOnlyList<AglVec3> PadsFor(Scenario scenario, Site site)
    {
        var widelySpaced = scenario with
        {
            Airspace = scenario.Airspace with
            {
                SeparationM = Math.Max(scenario.Airspace.SeparationM, (site.ClearanceM + 1) / 3),
            },
        };
        return Pads.For(widelySpaced, site.Zones.Router.Buffer);
    }

    /// <summary>Each drone's own system id, or else the lowest that is free.</summary>
    public static byte[] SystemIdsFor(Scenario scenario)
    {
        var drones = scenario.Fleet.Drones;
        var taken = drones
            .Select(drone => drone.SystemId)
            .Concat(scenario.Sensors.Select(sensor => sensor.SystemId))
            .OfType<int>();
        var free = new Queue<int>(Enumerable.Range(1, GroundStation.Address.System - 1).Except(taken));
        if (free.Count < drones.Count(drone => drone.SystemId is null))
            throw new InputException("fleet.count", "MAVLink has ids for at most 254 vehicles and trackers");
        return [.. drones.Select(drone => (byte)(drone.SystemId ?? free.Dequeue()))];
    }

    public void Dispose() => timers.Dispose();

    private static void Prepare(EmulatedVehicle vehicle, Site site, double returnHeightM)
    {
        var (dialect, parameters) = (vehicle.Dialect, vehicle.Parameters);
        void Set(string parameter, Func<double, double> corrected)
        {
            foreach (var (name, scale) in dialect.NamesOf(parameter).Where(each => parameters.ContainsKey(each.Name)))
                parameters[name] = corrected(parameters[name] * scale) / scale;
        }

        Set(dialect.ReturnHeight.Name, _ => returnHeightM * dialect.ReturnHeight.PerMetre);
        var needs = site.Scenario.HasReturnRoutes
            ? RouteCheck.Requirements(dialect, site, vehicle.Body.Spec, site.Terrain.ToAgl(vehicle.Setup.Pad), 1)
            : dialect.Requirements(vehicle.Body.Spec, GroundStation.Address.System, 1);
        foreach (
            var requirement in needs
                .Concat(site.Terrain.IsFlat ? [] : dialect.TerrainRequirements)
                .Concat(dialect.FenceRequirements(0))
                .Concat(
                    new[] { dialect.Modes.Stream, dialect.Modes.Hold, dialect.Modes.Mission }.SelectMany(dialect.Advice)
                )
        )
        {
            Set(requirement.Parameter, requirement.Corrected);
        }

        vehicle.FitAirframe();
    }

    private void Route(Peer peer, Packet packet)
    {
        if (packet.Is(out CommandLong order) && order.Command is Command.SetMode or Command.Arm)
            firstCommandS ??= clock.NowS;
        if (packet.Target != 0)
        {
            byId.GetValueOrDefault(packet.Target)?.Receive(packet);
            return;
        }
        foreach (var vehicle in Vehicles)
            vehicle.Receive(packet);
    }

    private void Tick()
    {
        foreach (var vehicle in Vehicles)
            vehicle.Tick();
        ApplyFaults();
    }

    /// <summary>
    /// Swaps batteries and applies faults. Fault times count from the first command to change mode or arm, which comes
    /// just after a flight's own clock starts.
    /// </summary>
    private void ApplyFaults()
    {
        foreach (var (i, vehicle) in Vehicles.Index())
            Service(vehicle, ref landedS[i]);
        if (clock.NowS - firstCommandS is not { } timeS)
            return;
        Frame Now() =>
            new(
                timeS,
                [
                    .. Vehicles.Select(v => new DroneSample(
                        v.State,
                        v.Body.At + v.Faults.ErrorM.AtHeight(0),
                        v.Body.BatteryJ
                    )),
                ],
                [.. scenario.Sensors.Select(s => s.Track.At(timeS))]
            );
        foreach (var note in faultScheduler.Advance(timeS, Now))
            Happened?.Invoke(note.Text);
    }

    private void Service(EmulatedVehicle vehicle, ref double? sinceS)
    {
        var body = vehicle.Body;
        // The gauge that the bridge reads is rounded down to a whole per cent.
        sinceS =
            HasCrew
            && vehicle.State == DroneState.Ground
            && body.BatteryJ < body.Spec.SwapBelowJ + (0.01 * body.Spec.BatteryJ)
                ? sinceS ?? clock.NowS
                : null;
        if (clock.NowS - sinceS >= Math.Max(body.Spec.SwapS, 2 * CrewDelayS))
        {
            body.BatteryJ = body.Spec.BatteryJ;
            vehicle.PowerOn();
            Happened?.Invoke($"{body.Spec.Id} is powered up with a fresh battery");
        }
        else if (clock.NowS - sinceS >= CrewDelayS)
        {
            vehicle.PowerOff();
        }
    }
}
