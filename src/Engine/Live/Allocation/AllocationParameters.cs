namespace SwarmControl.Engine.Live.Allocation;

/// <summary>The tuning numbers for matching drones to stations, relieving them, and moving them.</summary>
internal sealed record AllocationParameters
{
    /// <summary>The flying drones that are offered to each station. A further one is never the best.</summary>
    public int NearestDrones { get; init; } = 10;

    /// <summary>The stations round each change that are matched afresh. It bounds the time in a large fleet.</summary>
    public int NearestStations { get; init; } = 32;

    /// <summary>The cost of giving a drone another station, in metres of flight. It stops swaps over ties.</summary>
    public double ChangeM { get; init; } = 60;

    /// <summary>The cost of a launch, in metres of flight: about what the climb and the landing take.</summary>
    public double LaunchM { get; init; } = 150;

    /// <summary>
    /// The cost of moving a drone that covers sensors, which must wait until another takes them over.
    /// </summary>
    public double HandOverM { get; init; } = 1200;

    /// <summary>
    /// A backup link can wait, so beyond this its time counts only once, and no chain moves up for it.
    /// </summary>
    public double BackupLinkUrgencyS { get; init; } = 20;

    /// <summary>The share of its endurance that a drone in the air needs to be given a new station.</summary>
    public double FitEnduranceShare { get; init; } = 0.25;

    /// <summary>The share of the fleet that is on its way to or from a swap, when drones have to take turns.</summary>
    public double RotationShare { get; init; } = 0.15;

    /// <summary>A drone on the ground that is silent this much longer than a swap takes is not counted on.</summary>
    public double OverdueS { get; init; } = 180;

    /// <summary>How early a reliever aims to arrive, for traffic and for a station that moves away.</summary>
    public double ReliefEarlyS { get; init; } = 25;

    /// <summary>A reliever's flight is taken to last this multiple of the estimate, for swerves on the way.</summary>
    public double ReliefEtaFactor { get; init; } = 1.05;

    /// <summary>A reliever must last this multiple of what the tired drone has left, or it gains too little.</summary>
    public double ReliefGainFactor { get; init; } = 1.25;

    /// <summary>One spare in this many stays out of the relief rota, for a failure or a new station.</summary>
    public int SparesPerKept { get; init; } = 3;

    /// <summary>
    /// How near its station a reliever waits, in clearances, so that it does not push at the drone there.
    /// </summary>
    public double StandOffClearances { get; init; } = 2.5;

    /// <summary>Within this share of a link's length of its station, a drone counts as having arrived.</summary>
    public double ArrivedLinkShare { get; init; } = 0.1;

    /// <summary>How long drones may block each other before one is replaced or let go.</summary>
    public double DeadlockS { get; init; } = 8;

    /// <summary>The same while another drone is on its way, and may yet free them.</summary>
    public double LongestWaitS { get; init; } = 120;

    /// <summary>The most sweeps of alternating projection for one step's waypoints. Most need a few.</summary>
    public int Sweeps { get; init; } = 24;

    /// <summary>The plan steps that a waypoint lies ahead, so that a late plan does not find a drone stopped.</summary>
    public double HorizonSteps { get; init; } = 2.5;

    /// <summary>A drone that gains less than this share of the way that it wanted is blocked.</summary>
    public double BlockedShare { get; init; } = 0.3;

    /// <summary>The slowest that a drone is sent to a waypoint, so that it does arrive.</summary>
    public double CreepMps { get; init; } = 1;

    /// <summary>A drone further than this from its station flies in the outbound lane.</summary>
    public double LaneAfterM { get; init; } = 100;

    /// <summary>The least time between two notes on the bottleneck, so that they do not fill the log.</summary>
    public double BottleneckNoteS { get; init; } = 60;

    /// <summary>How often a layout's traffic is set against the capacity. Sensors walk little in that time.</summary>
    public double AdmissionS { get; init; } = 10;

    /// <summary>
    /// How long refusing sensors must promise a gain before any is. Most overloads pass as links change.
    /// </summary>
    public double OverloadS { get; init; } = 60;

    /// <summary>
    /// The least time for which a sensor is refused, so that drones do not come and go. Each refusal adds as much.
    /// </summary>
    public double RefusedS { get; init; } = 120;

    /// <summary>The share by which refusing sensors must raise what is delivered. Any gain takes them back.</summary>
    public double AdmissionGainShare { get; init; } = 0.03;

    /// <summary>Sensors within this share of a footprint's radius of each other are refused only together.</summary>
    public double GroupFootprintShare { get; init; } = 0.4;

    /// <summary>The most stations that one review of the capacity gives up, which bounds its time.</summary>
    public int MostCuts { get; init; } = 8;

    /// <summary>The outermost stations that are tried for each of those, and the groups that are tried again.</summary>
    public int TriedCuts { get; init; } = 8;
}
