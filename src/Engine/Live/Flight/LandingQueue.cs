using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// Orders the drones that are held up over the pads, in a fleet without return routes. Low batteries go first, and then
/// the drone nearest its pad. Each in turn has the right of way along its approach: those on it move straight away from
/// it, and so do those in their way. Such moves bring no two of them closer, so a crowd cannot block the first.
/// </summary>
internal sealed class LandingQueue(Site site, TrajectoryGenerator[] generators)
{
    /// <summary>A drone is held up when it gets no nearer its pad by this distance in this time.</summary>
    private const double ProgressM = 1,
        ProgressS = 2;

    /// <summary>The length of approach that is cleared, and how far beyond the pads the queue begins.</summary>
    private const double ApproachClearances = 4;

    /// <summary>How far others move from an approach, and from a drone that is leaving one.</summary>
    private const double RoomClearances = 1.15;

    /// <summary>
    /// How many turns each row of pads adds to the longest wait, where a drone can pass between two others that are
    /// landing, and where it cannot. A turn is the time to move a clearance aside and descend by one.
    /// </summary>
    private const double OpenRowTurns = 1.3,
        TightRowTurns = 2.6;

    /// <summary>A field of this many rows adds no turns, and each row adds at least this time.</summary>
    private const double FreeRows = 3.5,
        LeastRowS = 2;

    private readonly double reachM = (2 * Pads.FieldRadiusM(site.Scenario)) + (ApproachClearances * site.ClearanceM);
    private readonly (double PadM, double TimeS)[] progress = new (double, double)[generators.Length];
    private readonly bool[] isQueued = new bool[generators.Length],
        hasWay = new bool[generators.Length];
    private readonly Vec2?[] away = new Vec2?[generators.Length];
    private readonly List<int> queue = [],
        traffic = [],
        moved = [];

    /// <summary>
    /// The wait that every battery allows for. It grows with the width of the pad field, and is fitted, not proven: see
    /// docs/lost-link.md.
    /// </summary>
    public static double AllowedS(Site site, Drone spec)
    {
        var rows = Math.Sqrt(site.Pads.Count);
        var turnS = (2 * Math.Sqrt(site.ClearanceM / spec.MaxAccelMps2)) + (site.ClearanceM / spec.MaxClimbMps);
        var canPassBetweenPads = site.PadSpacingM > 2 * RoomClearances * site.ClearanceM;
        return Math.Max(
            LeastRowS * rows,
            (canPassBetweenPads ? OpenRowTurns : TightRowTurns) * turnS * (rows - FreeRows)
        );
    }

    public bool HasRightOfWay(int drone) => hasWay[drone];

    /// <summary>The direction in which a drone must make room, if it must.</summary>
    public Vec2? Away(int drone) => away[drone];

    public void Update(double timeS)
    {
        queue.Clear();
        traffic.Clear();
        for (var i = 0; i < generators.Length; i++)
        {
            var drone = generators[i];
            var isLevel = drone is { Mode: SetpointMode.Fly, IsBelowFloor: false, IsDescending: false };
            var isArriving = isLevel && drone.Order.IsHomeward && drone.PadDistanceM < reachM;
            if (!isArriving || drone.PadDistanceM < Math.Max(ProgressM, progress[i].PadM - ProgressM))
                progress[i] = (drone.PadDistanceM, timeS);
            isQueued[i] = isArriving && (isQueued[i] || timeS - progress[i].TimeS > ProgressS);
            (hasWay[i], away[i]) = (false, null);
            if (isLevel)
                traffic.Add(i);
            if (isQueued[i])
                queue.Add(i);
        }
        queue.Sort((a, b) => Rank(a).CompareTo(Rank(b)));
        foreach (var drone in queue)
        {
            if (away[drone] is null && !ClearApproach(drone))
                moved.ForEach(i => away[i] = null);
        }
    }

    private (bool, double, int) Rank(int drone) =>
        (generators[drone].Order.Task != TaskType.LowBatteryReturn, generators[drone].PadDistanceM, drone);

    /// <summary>False if that would move a drone that goes before it.</summary>
    private bool ClearApproach(int drone)
    {
        var (first, roomM) = (generators[drone], RoomClearances * site.ClearanceM);
        var way = first.Pad.XY - first.At.XY;
        var line = new Segment(first.At.XY, first.At.XY + way.Capped(ApproachClearances * site.ClearanceM));
        var approach = new Envelope(
            line,
            line.To.DistanceTo(first.Pad.XY) < ProgressM ? first.Pad.Z : first.At.Z,
            first.At.Z
        );
        moved.Clear();
        for (var next = -1; next < moved.Count; next++)
        {
            var air = next < 0 ? approach : generators[moved[next]].Envelope!.Value;
            var fromSquared = next < 0 ? -1 : line.DistanceSquaredTo(generators[moved[next]].At.XY);
            foreach (var i in traffic)
            {
                var other = generators[i];
                if (
                    i == drone
                    || air.Line.DistanceSquaredTo(other.At.XY) >= roomM * roomM
                    || air.DistanceTo(Envelope.Between(other.At, other.At)) >= roomM
                    || line.DistanceSquaredTo(other.At.XY) <= fromSquared
                    || moved.Contains(i)
                )
                {
                    continue;
                }
                if (hasWay[i] || away[i] is not null)
                    return false;
                var outward = (other.At.XY - line.NearestTo(other.At.XY)).Unit;
                away[i] = outward != default ? outward : new Vec2(-way.Y, way.X).Unit;
                moved.Add(i);
            }
        }
        return hasWay[drone] = true;
    }
}
