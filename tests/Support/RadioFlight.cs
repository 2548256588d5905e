using System.Reactive.Concurrency;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Support;

/// <summary>
/// Three PX4 and two ArduCopter on one emulated radio that loses a tenth of frames each way, after a preflight that may
/// set parameters. At the end, one is told to land and another reaches its reserve.
/// </summary>
internal sealed class RadioFlight
{
    /// <summary>How long an answer is waited for.</summary>
    private const double PatienceS = 10;

    private const string Site = """
        {
          "origin": {"lat": 47.4, "lon": 8.5, "alt_m": 500},
          "base": [0, 0, 0],
          "radio": {"link_range_m": 130, "beam_deg": 60},
          "fleet": {"count": 5, "max_speed_mps": 8, "max_accel_mps2": 2.5, "max_climb_mps": 1.5, "battery_wh": 600},
          "airspace": {"min_alt_m": 12, "max_alt_m": 35},
          "sensors": [{"at": [110, 0]}, {"at": [34, 105]}, {"at": [-89, 65]}, {"at": [-89, -65]}, {"at": [34, -105]}],
          "run": {"duration_s": 7200, "warmup_s": 100}
        }
        """;

    private readonly Clock clock = new();

    /// <param name="airBytesPerS">What the radio carries in both directions together.</param>
    public RadioFlight(double airBytesPerS, double seconds, int seed)
    {
        var scenario = ScenarioReader.Parse(Site, "radio.json").Scenario;
        var (ground, air) = (new Pipe(), new Pipe());
        (ground.Far, air.Far) = (air, ground);
        using var radio = new EmulatedRadio(air, airBytesPerS, clock);
        using var lossy = new ImpairedTransport(radio, new Impairment(Drop: 0.1), clock, seed);
        using var airLink = new Link("air", lossy, clock);
        using var link = new Link("radio", ground, clock)
        {
            BytesPerS = LinkAddress.Parse("serial:radio:57600").BytesPerS,
        };
        using var emulator = new Emulator(scenario, airLink, clock, Firmware.Mixed);
        using var station = new GroundStation([link], clock);
        var backup = new ParameterBackup([], _ => { });
        clock.Run(null, async () =>
        {
            var vehicles = await VehicleDiscovery.Take(station, scenario, 60);
            var (deployment, tables) = await Preflight.Run(station, scenario, vehicles, Control.Stream, backup, 60);
            if (deployment is null)
                throw new InvalidOperationException(string.Join('\n', tables.SelectMany(table => table.Findings)));
            var flight = new Flight(deployment, station, _ => { });
            Clock.RunDetached(
                flight.Run(BuiltInPlanners.Named("search", deployment.Site), Scheduler.Immediate, default)
            );
            HashSet<EmulatedVehicle> failsafes = [];
            using (clock.Every(0.1, () => failsafes.UnionWith(emulator.Vehicles.Where(each => each.IsInFailsafe))))
                await clock.Delay(seconds);
            (Failsafes, Airborne) = (
                failsafes.Count,
                emulator.Vehicles.Count(each => each.IsArmed && !each.IsInFailsafe)
            );

            var (lands, returns) = (seed % 5, (seed + 1) % 5);
            // Just under the reserve, so that the autopilot's own battery failsafe does not come first.
            emulator.Vehicles[returns].Body.BatteryJ = 0.9 * scenario.Fleet.Drones[returns].ReserveJ;
            await clock.Until(() => vehicles[returns].State.Charge < scenario.Fleet.Drones[returns].Reserve, 60);
            flight.Interventions.Enqueue(new Intervention(0, OperatorCommand.Land, lands, []));
            var answers = await Task.WhenAll(
                Answer(vehicles[lands], emulator.Vehicles[lands], vehicles[lands].Autopilot.Modes.Land),
                Answer(vehicles[returns], emulator.Vehicles[returns], vehicles[returns].Autopilot.Modes.Route)
            );
            (LandS, ReturnS) = (answers[0], answers[1]);
        });
    }

    /// <summary>How many vehicles had a failsafe before the orders.</summary>
    public int Failsafes { get; private set; }

    /// <summary>How many were flying, and in no failsafe, at the orders.</summary>
    public int Airborne { get; private set; }

    /// <summary>From the order until an acknowledgement or a heartbeat confirms it. Infinite if none does.</summary>
    public double LandS { get; private set; }

    /// <summary>As <see cref="LandS"/>, from the report that shows the battery at its reserve.</summary>
    public double ReturnS { get; private set; }

    private async Task<double> Answer(Vehicle vehicle, EmulatedVehicle actual, uint mode)
    {
        var (startS, isAccepted) = (clock.NowS, false);
        using var listening = vehicle.On<CommandAck>(ack =>
            isAccepted |= ack is { Command: Command.SetMode, Result: CommandResult.Accepted }
        );
        // A return that a failsafe began is no answer.
        return await clock.Until(() => isAccepted || (vehicle.State.Mode == mode && !actual.IsInFailsafe), PatienceS)
            ? clock.NowS - startS
            : double.PositiveInfinity;
    }

    private sealed class Pipe : ITransport
    {
        private readonly Queue<byte[]> inbox = new();

        public Pipe? Far { get; set; }

        public string? Trouble => null;

        public void Poll(Receive receive)
        {
            while (inbox.TryDequeue(out var bytes))
                receive(this, bytes);
        }

        public void Send(object? peer, ReadOnlySpan<byte> bytes) => Far?.inbox.Enqueue(bytes.ToArray());

        public void Dispose() => Far = null;
    }
}
