using SwarmControl.Engine.Live.Allocation;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The tuning numbers of the graph planner. Losses and gains are in expected seconds of outage: the time that a sensor
/// may spend on ground that is not heard, discounted by how long there is to act before it gets there.
/// </summary>
internal sealed record GraphParameters
{
    /// <summary>
    /// The usual distance between candidate stations. Finer finds few better places on 30 to 90 m grids.
    /// </summary>
    public double SpacingM { get; init; } = 120;

    /// <summary>
    /// A narrow footprint makes the spacing fine. Links may then be this many spacings long, so that they are not cut
    /// short of the radio's range.
    /// </summary>
    public double LongestFineLinkSpacings { get; init; } = 130;

    /// <summary>A short radio needs closer candidates: at least this many to a footprint's radius.</summary>
    public double SpacingsPerFootprint { get; init; } = 3;

    /// <summary>The same to the length of a link.</summary>
    public double SpacingsPerLink { get; init; } = 6;

    /// <summary>
    /// The longest link that is planned between drones, or to a sensor, in spacings. It bounds the work.
    /// </summary>
    public double LongestLinkSpacings { get; init; } = 45;

    /// <summary>
    /// A planned link must hold with its drones this much lower, for their errors in height and place.
    /// </summary>
    public double ClearanceM { get; init; } = 4;

    /// <summary>
    /// The same for a relay on the move, where it has that much now. It brakes past the last place that was checked,
    /// and so may the drone at the other end.
    /// </summary>
    public double MovingClearanceM { get; init; } = 1.5;

    /// <summary>
    /// The same for a sensor's antenna. Links are tested every 30 m, and the ground between may be higher.
    /// </summary>
    public double SensorClearanceM { get; init; } = 0.75;

    /// <summary>
    /// What a planned link keeps in hand beyond the radio's fade margin. It is 2 % of a range in free space.
    /// </summary>
    public double MarginDb { get; init; } = 0.2;

    /// <summary>
    /// What a planned link keeps in hand beyond a learned loss. It is more than a flown link keeps, so that the noise
    /// of the estimate does not break planned ones.
    /// </summary>
    public double LossAllowanceDb { get; init; } = 0.8;

    /// <summary>
    /// The share of its fade margin that a sensor's link may do without, where no more is to be had cheaply.
    /// </summary>
    public double RelaxedMarginShare { get; init; } = 0.5;

    /// <summary>
    /// The share of a ground point's loss that such a link saves. It is about the chance that such a link is up.
    /// </summary>
    public double RelaxedLossShare { get; init; } = 0.85;

    /// <summary>The finest lattice on which the ground is sampled. It is about the error of a fix.</summary>
    public double GroundCellM { get; init; } = 10;

    /// <summary>The samples along the radius of a sensor's reach. Nearer ground is sampled twice as finely.</summary>
    public double CellsPerReach { get; init; } = 6;

    /// <summary>
    /// A sensor's reach is taken over this multiple of a spare's flight to it, so the spare is in time.
    /// </summary>
    public double HorizonEtas { get; init; } = 1.5;

    /// <summary>The least horizon, near the base: time to notice, launch and climb.</summary>
    public double ShortestHorizonS { get; init; } = 150;

    /// <summary>The greatest. Beyond it, a reach holds so much ground that all of it cannot be worth hearing.</summary>
    public double LongestHorizonS { get; init; } = 450;

    /// <summary>The greatest reach, in footprint radii, so that one drone can cover a sensor and follow it.</summary>
    public double LongestReachRadii { get; init; } = 1;

    /// <summary>
    /// How much further a sensor's reach goes ahead of it, and less far behind, as a share of the mean.
    /// </summary>
    public double HeadingBias { get; init; } = 0.4;

    /// <summary>The loss of the ground that a sensor is on. It outweighs all the ground that it may go to.</summary>
    public double PresentLossS { get; init; } = 100;

    /// <summary>The ground that a sensor covers in this time counts as the ground that it is on.</summary>
    public double PresentS { get; init; } = 8;

    /// <summary>The loss of all the ground where a sensor that has just fallen silent may be.</summary>
    public double SilentLossS { get; init; } = 100;

    /// <summary>That loss halves after this long, so that a dead tracker does not hold the fleet for ever.</summary>
    public double SearchPatienceS { get; init; } = 300;

    /// <summary>
    /// The shares of the fleet on station between which reliefs run short. A station in mountains keeps about 1.4
    /// drones busy.
    /// </summary>
    public (double From, double To) CrowdedShares { get; init; } = (0.55, 0.8);

    /// <summary>What is left of the worth of ground ahead of a sensor, at the second of those.</summary>
    public double CrowdedAheadWorth { get; init; } = 0.2;

    /// <summary>A station is added when it saves this much.</summary>
    public double AddGainS { get; init; } = 1.5;

    /// <summary>
    /// A station is dropped when that loses less than this. The gap keeps drones from coming and going.
    /// </summary>
    public double DropLossS { get; init; } = 0.3;

    /// <summary>A station is moved when that saves this much, and the cost of the distance.</summary>
    public double MoveGainS { get; init; } = 0.03;

    /// <summary>The cost of each metre of a move. It prefers the nearest of places that are as good.</summary>
    public double MoveCostSPerM { get; init; } = 3e-4;

    /// <summary>The cost of each metre between a station and home, for its reliefs' flights.</summary>
    public double HomeCostSPerM { get; init; } = 2e-4;

    /// <summary>
    /// The best places whose paths are checked for each move. Each check costs some hundred profiles.
    /// </summary>
    public int TriedPlaces { get; init; } = 12;

    /// <summary>The stations that each step tries to move. In a larger layout they take turns.</summary>
    public int MovesPerStep { get; init; } = 8;

    /// <summary>The stations nearest a dropped one that may move to take over its work.</summary>
    public int NeighbourStations { get; init; } = 5;

    /// <summary>The places that each hop of a search for a chain goes on from.</summary>
    public int ChainBeamWidth { get; init; } = 24;

    /// <summary>How long the search waits, after it found no way to cover some ground, before it looks again.</summary>
    public double RetryS { get; init; } = 10;

    /// <summary>
    /// The distance between the points at which a move is checked. A drone flies it in about a second.
    /// </summary>
    public double PathSampleM { get; init; } = 15;

    /// <summary>
    /// A move up to this long counts as made at once. A sensor walks less than a lattice cell meanwhile.
    /// </summary>
    public double ShortMoveM { get; init; } = 300;

    /// <summary>A blocked drone may break its links for this far, which costs less than a spare would.</summary>
    public double ToleratedGapM { get; init; } = 60;

    /// <summary>How long a drone waits before it does so, or before its station counts as out of reach.</summary>
    public double BlockedS { get; init; } = 6;

    /// <summary>
    /// How long a drone waits for a route to a station that needs no other drone, while others are still moving.
    /// </summary>
    public double NoRouteS { get; init; } = 30;

    /// <summary>How long a station that its drone could not reach is not offered again.</summary>
    public double BannedS { get; init; } = 300;

    public GraphWindowParameters Window { get; init; } = new();

    public AllocationParameters Allocation { get; init; } =
        new()
        {
            // Over hills a drone a link's tenth away may see nothing that its station does, and routes have detours.
            ArrivedLinkShare = 0,
            ReliefEtaFactor = 1.1,
            ReliefEarlyS = 30,
        };
}

/// <summary>The tuning numbers of <see cref="GraphWindow"/> and <see cref="LookAhead"/>.</summary>
internal sealed record GraphWindowParameters
{
    /// <summary>
    /// The steps of a window. With <see cref="StepS"/> they last about as long as a spare takes to come.
    /// </summary>
    public int Steps { get; init; } = 3;

    /// <summary>In a step a drone crosses about one valley, at the speed that slopes allow.</summary>
    public double StepS { get; init; } = 100;

    /// <summary>
    /// The time between windows. One is also solved before a launch, and after each stage of a plan.
    /// </summary>
    public double EveryS { get; init; } = 60;

    /// <summary>How long drones wait to see which way a sensor goes, before they follow it.</summary>
    public double WaitS { get; init; } = 30;

    /// <summary>Ground that a sensor can reach sooner than this is never left unheard for want of a launch.</summary>
    public double LaunchLeadS { get; init; } = 60;

    /// <summary>The same for sending a drone home. The gap keeps drones from coming and going.</summary>
    public double DropLeadS { get; init; } = 100;

    /// <summary>The strip along a sensor's way is as wide, to each side, as it moves in this time.</summary>
    public double StripS { get; init; } = 70;

    /// <summary>While one sensor is followed, the others keep the ground that they can reach in this time.</summary>
    public double OthersS { get; init; } = 150;

    /// <summary>How long the verdict on a way stands. A sensor walks about one lattice cell in it.</summary>
    public double VerdictS { get; init; } = 20;

    /// <summary>The most ways that are judged at once, which bounds a step's time. The rest count as lost.</summary>
    public int Ways { get; init; } = 4;

    /// <summary>
    /// How long the last step's layout is taken to be flown on. It makes a smaller one worth the moves.
    /// </summary>
    public double TerminalS { get; init; } = 400;

    /// <summary>
    /// The stations that one window may change. In a larger layout, neighbourhoods of this size take turns.
    /// </summary>
    public int Stations { get; init; } = 6;

    /// <summary>
    /// The positions that a window chooses from. With this many it is solved in tens of milliseconds.
    /// </summary>
    public int Positions { get; init; } = 36;

    /// <summary>The layouts that are rebuilt in part and at random, to find positions worth offering.</summary>
    public int Rebuilds { get; init; } = 8;

    /// <summary>The cost of a second of moving, in seconds of hovering. It stops moves that gain nothing.</summary>
    public double MoveShare { get; init; } = 0.1;

    /// <summary>The linear programs and the branching nodes that the exact method may use.</summary>
    public (int Solves, int Nodes) ExactWork { get; init; } = (25, 30);

    /// <summary>The same for column generation, whose programs are smaller and more.</summary>
    public (int Solves, int Nodes) ColumnWork { get; init; } = (60, 30);

    /// <summary>The most paths that one round of column generation adds.</summary>
    public int ColumnsPerRound { get; init; } = 40;
}
