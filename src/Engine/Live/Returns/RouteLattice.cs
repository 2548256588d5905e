using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>A place for a waypoint: a stage along the way, a step to its side, and a level.</summary>
internal readonly record struct LatticeNode(int Stage, int Side, int Level);

/// <summary>
/// The places that a route may use: rows across the shortest way round the zones, from a pad through some places. Rows
/// are close together among the pads, where a route must thread between landing columns.
/// </summary>
internal sealed class RouteLattice
{
    /// <summary>The most steps to each side. It is enough to go round a ring of pads.</summary>
    public const int MostSide = 14;

    /// <summary>One step to the side, in clearances. Two make a lane.</summary>
    private const double SideClearances = 0.6;

    /// <summary>The distance between rows among the pads, in clearances.</summary>
    private const double FineClearances = 2.5;

    /// <summary>Places nearer together than this share a row.</summary>
    private const double SameRowM = 3;

    private readonly Site site;
    private readonly ReturnGeometry geometry;
    private readonly List<Vec2> centres;
    private readonly double fineWithinM,
        legM;

    /// <param name="legM">The longest distance between rows.</param>
    public RouteLattice(Site site, ReservedAirspace airspace, int drone, double legM)
    {
        (this.site, geometry, centres, this.legM) = (site, airspace.Geometry, [airspace.Pads[drone].XY], legM);
        fineWithinM = airspace.Pads.Max(pad => pad.XY.DistanceTo(centres[0])) + (FineClearances * geometry.ClearanceM);
    }

    public int LastStage => centres.Count - 1;

    public double SideM => SideClearances * geometry.ClearanceM;

    public Vec2 Centre(int stage) => centres[stage];

    /// <summary>Adds rows along a way that starts at the last row. There is one at each of its corners.</summary>
    public void Extend(Route way)
    {
        foreach (var corner in way.Points.Skip(1))
        {
            while (centres[^1].DistanceTo(corner) is > SameRowM and var leftM)
            {
                var stepM =
                    centres[^1].DistanceTo(centres[0]) < fineWithinM ? FineClearances * geometry.ClearanceM : legM;
                centres.Add(centres[^1].Lerp(corner, 1 / Math.Ceiling(leftM / Math.Min(stepM, legM))));
            }
        }
    }

    public Vec3 Place(LatticeNode node) =>
        site.Terrain.ToLocal(
            (centres[node.Stage] + (Across(node.Stage) * (node.Side * SideM))).AboveGround(geometry.LevelsM[node.Level])
        );

    /// <summary>A box, of every height, round all legs that end in a row.</summary>
    public Box Round(int stage)
    {
        var (before, at) = (Across(Math.Max(0, stage - 1)) * (MostSide * SideM), Across(stage) * (MostSide * SideM));
        var (from, to) = (centres[Math.Max(0, stage - 1)], centres[stage]);
        return Box.Round(
            (from + before).AtHeight(double.MinValue),
            (from - before).AtHeight(double.MaxValue),
            (to + at).AtHeight(0),
            (to - at).AtHeight(0)
        );
    }

    private Vec2 Across(int stage)
    {
        var arriving = (centres[stage] - centres[Math.Max(0, stage - 1)]).Unit;
        var leaving = (centres[Math.Min(LastStage, stage + 1)] - centres[stage]).Unit;
        var along = (arriving + leaving).Unit is var mean && mean != default ? mean : arriving;
        return new Vec2(-along.Y, along.X);
    }
}
