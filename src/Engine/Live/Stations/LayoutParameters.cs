namespace SwarmControl.Engine.Live.Stations;

/// <summary>The tuning numbers of the local search for stations in continuous space.</summary>
internal sealed record LayoutParameters
{
    /// <summary>The furthest ahead that a sensor is predicted. Beyond it, a constant drift says little.</summary>
    public double LongestLeadS { get; init; } = 90;

    /// <summary>
    /// The furthest ahead that a sensor is predicted, in footprint radii. One station can still cover both places.
    /// </summary>
    public double LongestLeadRadii { get; init; } = 1.2;

    /// <summary>The share of a footprint's radius that is left however uncertain a sensor's position is.</summary>
    public double LeastFootprintShare { get; init; } = 0.25;

    /// <summary>The room that a station needs at the edge of a zone, to cover a sensor that is inside it.</summary>
    public double ZoneRoomM { get; init; } = 5;

    /// <summary>
    /// The shortest link under interference, in clearances. Closer drones would get in each other's way.
    /// </summary>
    public double ShortestLinkClearances { get; init; } = 4;

    /// <summary>The sweeps of alternating projection with which stations follow their sensors at each step.</summary>
    public int SlideSweeps { get; init; } = 4;

    /// <summary>The most times that a candidate layout chooses its tree again. Most converge in two or three.</summary>
    public int Rounds { get; init; } = 12;

    /// <summary>The sweeps of alternating projection in each of those rounds.</summary>
    public int SweepsPerRound { get; init; } = 6;

    /// <summary>A round that leaves more than this share of the violation shows that there is no solution.</summary>
    public double StalledShare { get; init; } = 0.9;

    /// <summary>The stations that one repair may move. More finds slightly smaller layouts, far more slowly.</summary>
    public int MovableStations { get; init; } = 8;

    /// <summary>The next nearest stations, which stay where they are and may take over links and sensors.</summary>
    public int FixedStations { get; init; } = 8;

    /// <summary>The most stations that one repair adds. A larger gap is left to growth.</summary>
    public int MostAddedByRepair { get; init; } = 3;

    /// <summary>
    /// Growth stops after this many sensors in vain, plus one for each <see cref="StationsPerFailure"/>.
    /// </summary>
    public int MostFailures { get; init; } = 4;

    /// <summary>A larger layout has more edges at which growth can fail.</summary>
    public int StationsPerFailure { get; init; } = 8;

    /// <summary>What any sensor costs to take on, in links, so that one that needs no station ranks finitely.</summary>
    public double FixedCostLinks { get; init; } = 0.3;

    /// <summary>
    /// The share of the longest link that a new straight chain uses, which leaves it room to converge.
    /// </summary>
    public double ChainShare { get; init; } = 0.95;

    /// <summary>The same for a chain round a zone, whose corners take more room.</summary>
    public double DetourShare { get; init; } = 0.9;

    /// <summary>
    /// Each step tries to drop two stations, and one more for each this many, so that all get a turn.
    /// </summary>
    public int StationsPerDropTry { get; init; } = 32;

    /// <summary>How long a sensor that could not be reached waits for another try.</summary>
    public double RetryS { get; init; } = 10;

    /// <summary>How often a layout is grown from nothing while drones are short.</summary>
    public double RebuildS { get; init; } = 10;

    /// <summary>How long a rebuilt layout is left alone, so that its drones can arrive.</summary>
    public double SettleS { get; init; } = 60;

    /// <summary>
    /// The share of priority that a rebuilt layout must gain, to be worth the outage of moving to it.
    /// </summary>
    public double RebuildGainShare { get; init; } = 0.08;

    /// <summary>The most stations in a layout that is rebuilt. A larger one takes more than a step.</summary>
    public int LargestRebuilt { get; init; } = 60;

    /// <summary>The layouts that are tried before the first launch, and after the fleet shrinks.</summary>
    public int OpeningRebuilds { get; init; } = 12;

    /// <summary>A station keeps its backup relay until another's loss would cost this many times more.</summary>
    public double BackupHysteresis { get; init; } = 1.3;

    public BackupLinkParameters BackupLinks { get; init; } = new();

    public WindowParameters Window { get; init; } = new();
}

/// <summary>The tuning numbers of <see cref="BackupLinks"/>.</summary>
internal sealed record BackupLinkParameters
{
    /// <summary>Backup links start at this many stations. In a smaller tree, a spare is near enough.</summary>
    public int StartStations { get; init; } = 20;

    /// <summary>They stop below this many. The gap keeps them from coming and going.</summary>
    public int StopStations { get; init; } = 16;

    /// <summary>The most drones on one backup link. Longer ones cost more than they save.</summary>
    public int MostStations { get; init; } = 3;

    /// <summary>The most links that one step adds, which bounds its time.</summary>
    public int MostAddedAtOnce { get; init; } = 8;

    /// <summary>Each step reviews two links, and one more for each this many, so that all get a turn.</summary>
    public int LinksPerReview { get; init; } = 32;

    /// <summary>How long a link that protects nothing is kept. The tree often changes back.</summary>
    public double IdleS { get; init; } = 180;

    /// <summary>How many times more a new link must be worth, for each drone, to take the drones of another.</summary>
    public double ReplaceFactor { get; init; } = 2;

    /// <summary>One spare in this many stays on the region, for reliefs and new stations.</summary>
    public int SparesPerKept { get; init; } = 4;

    /// <summary>A loss that cuts off no more than this many stations' mean load needs no backup.</summary>
    public double ToleratedStations { get; init; } = 1.5;

    /// <summary>The share of the longest link that a new backup link uses, so that it lasts as its ends move.</summary>
    public double NewShare { get; init; } = 0.93;

    /// <summary>The share of the longest link within which two stations are counted on as linked.</summary>
    public double ReliableShare { get; init; } = 0.9;

    /// <summary>The share of the longest link to which the ends of a backup link are drawn in.</summary>
    public double DrawnInShare { get; init; } = 0.85;

    /// <summary>The cost of a link that needs no drone, where one that needs n costs n squared.</summary>
    public double FreeLinkCost { get; init; } = 0.01;

    /// <summary>The cost of each hop of length, for each drone. It breaks ties towards short links.</summary>
    public double HopCost { get; init; } = 0.3;
}

/// <summary>The tuning numbers of <see cref="RollingWindow"/>.</summary>
internal sealed record WindowParameters
{
    /// <summary>The steps of a window. With <see cref="StepS"/> it looks as far as sensors are predicted.</summary>
    public int Steps { get; init; } = 3;

    public double StepS { get; init; } = 30;

    /// <summary>
    /// The time between windows: one step, so that each starts where the last one's first step ended.
    /// </summary>
    public double EveryS { get; init; } = 30;

    /// <summary>The most stations for which <c>auto</c> solves windows. Up to here one takes milliseconds.</summary>
    public int MostStationsAuto { get; init; } = 8;

    /// <summary>The most stations for which <c>cg</c> and <c>exact</c> do. Up to here one fits in a step.</summary>
    public int MostStations { get; init; } = 20;

    /// <summary>The positions offered for each station. More seldom finds a smaller layout.</summary>
    public int PositionsPerStation { get; init; } = 6;

    /// <summary>The linear programs and the branching nodes that the exact method may use.</summary>
    public (int Solves, int Nodes) ExactWork { get; init; } = (25, 30);

    /// <summary>The same for column generation, whose programs are smaller and more.</summary>
    public (int Solves, int Nodes) ColumnWork { get; init; } = (60, 30);

    /// <summary>The most paths that one round of column generation adds.</summary>
    public int ColumnsPerRound { get; init; } = 40;

    /// <summary>
    /// How far from a group of sensors a position is offered, in footprint radii. It leaves room to move.
    /// </summary>
    public double OffsetRadii { get; init; } = 0.75;

    /// <summary>Sensors within this share of the reach are offered positions as one group.</summary>
    public int GroupsPerReach { get; init; } = 3;

    /// <summary>Positions are at least this fraction of the reach apart, since nearer ones do the same work.</summary>
    public int PositionsPerReach { get; init; } = 5;
}
