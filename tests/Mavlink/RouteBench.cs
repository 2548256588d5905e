using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>One emulated vehicle that a test gives setpoints and routes to, in place of guidance.</summary>
internal sealed class RouteBench(Firmware firmware, Impairment? impairment = null, double? budget = null) : IDisposable
{
    /// <summary>Out to the east, round a corner and over a rise.</summary>
    public static readonly ReturnRoute East = new([
        new(160, 0, 20),
        new(120, 0, 20),
        new(120, 40, 28),
        new(60, 40, 20),
        new(20, 10, 20),
        new(0, 0, 15),
    ]);

    /// <summary>As long as <see cref="East"/>, and the same from its fifth waypoint.</summary>
    public static readonly ReturnRoute South = new([
        new(160, -30, 20),
        new(120, -40, 20),
        new(80, -40, 20),
        new(40, -30, 20),
        .. East.Waypoints.Skip(4),
    ]);

    /// <summary>Nearest to the second waypoint of either route.</summary>
    public static readonly Vec3 Station = new(125, -15, 33);

    private readonly List<string> notes = [];
    private VehicleFleet? fleet;

    public Bench Bench { get; } = new(firmware, ["fleet.count=1", "fleet.lost_link=routes"], impairment, budget);

    public EmulatedVehicle Vehicle => Bench[0];

    public Setpoint Setpoint { get; set; } = new(SetpointMode.None, default, default, Route: East);

    public ReturnState Return => fleet!.Returns[0];

    public DroneStatus Status => fleet!.Aircraft[0].Status;

    public string Log => string.Join('\n', notes);

    public List<Vec3> Held => WaypointsOf(Vehicle);

    /// <summary>Where the waypoints of a vehicle's mission truly are.</summary>
    public static List<Vec3> WaypointsOf(EmulatedVehicle vehicle) =>
        [
            .. vehicle
                .Lists[ListKind.Mission]
                .Skip(vehicle.Dialect.FirstItem)
                .Where(item => item.Command == Command.Waypoint)
                .Select(item => vehicle.Local(item.X, item.Y, item.Z, item.Frame.IsAboveHome())),
        ];

    public bool Holds(ReturnRoute route) =>
        Held.Count == route.Waypoints.Count
        && Held.Zip(route.Waypoints).All(pair => pair.First.DistanceTo(pair.Second) < 0.1);

    /// <summary>Runs a job from when the vehicle is on the ground, with <see cref="East"/> wanted.</summary>
    public void OnTheGround(Func<Task> job) =>
        Bench.Run(async () =>
        {
            var (deployment, table) = await Bench.Check(mayChange: true);
            Assert.True(deployment is not null, table);
            fleet = new VehicleFleet(deployment, Bench.Station);
            using var noting = fleet.Events.Subscribe(each => notes.AddRange(each is Note note ? [note.Text] : []));
            using var ticking = Bench.Clock.Every(Timing.TickS, () =>
            {
                fleet.Report(Bench.Clock.NowS);
                fleet.Fly([Setpoint]);
            });
            await job();
        });

    /// <summary>Runs a job from when it hovers at <see cref="Station"/>, with <see cref="East"/> stored.</summary>
    public void OnStation(Func<Task> job) =>
        OnTheGround(async () =>
        {
            await Expect(() => Return.Stored == East, 30);
            Order(SetpointMode.Launch);
            await Expect(() => Status == DroneStatus.Flying, 60);
            Setpoint = Setpoint with { Mode = SetpointMode.Fly, At = Station };
            await Expect(() => Vehicle.Body.At.DistanceTo(Station) < 0.1, 90);
            await job();
        });

    public void Order(SetpointMode mode) => Setpoint = Setpoint with { Mode = mode };

    public void Want(ReturnRoute? route) => Setpoint = Setpoint with { Route = route };

    public void Cut(bool uplink, bool downlink) => (Bench.Wire.Loses, Bench.Air.Loses) = (_ => uplink, _ => downlink);

    public async Task Expect(Func<bool> holds, double withinS) =>
        Assert.True(
            await Bench.Clock.Until(holds, withinS),
            $"{Status} in {Vehicle.Dialect.ModeName(Vehicle.Mode)} at {Vehicle.Body.At}\n{Log}"
        );

    public async Task Always(Func<bool> holds, double forS) =>
        Assert.False(
            await Bench.Clock.Until(() => !holds(), forS),
            $"{Status} in {Vehicle.Dialect.ModeName(Vehicle.Mode)} at {Vehicle.Body.At}\n{Log}"
        );

    public void Dispose()
    {
        fleet?.Dispose();
        Bench.Dispose();
    }
}
