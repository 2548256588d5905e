using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The places where a station may stand, numbered from 0. Each cell of a square grid has one at each useful height,
/// over the cell's highest ground. They are made a tile at a time, as they are first asked for.
/// </summary>
internal sealed class CandidateGrid
{
    /// <summary>The cells along a tile's side. Each block of 3 by 3 cells has one summit.</summary>
    private const int TileCells = 6,
        BlockCells = 3;

    /// <summary>Candidates are at least this many clearances apart, so that any two can be held at once.</summary>
    private const double ApartClearances = 1.5;

    /// <summary>A second height is offered when its footprint is this multiple of the usual one's.</summary>
    private const double WorthwhileFootprint = 1.1;

    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly double[] heightsM;
    private readonly Dictionary<(int Column, int Row), int> tiles = [];
    private readonly List<AglVec3> places = [];
    private readonly List<double> homeM = [];
    private readonly Vec2 low,
        high;

    public CandidateGrid(Site site, EnergyEstimator energy, GraphParameters parameters)
    {
        (this.site, this.energy) = (site, energy);
        var (band, links) = (site.Band, site.Links);
        var widestM = band.Clamp(site.Scenario.Radio!.BestHeightM);
        double[] offered =
            links.FootprintM(widestM) > WorthwhileFootprint * site.Ranges.FootprintM
                ? [band.CeilingM, band.StationM, widestM]
                : [band.CeilingM, band.StationM];
        heightsM = [.. offered.Distinct()];
        FootprintM = heightsM.Max(links.FootprintM);

        var (linkM, shorterM) = (site.Ranges.FullM, Math.Min(site.Ranges.FullM, FootprintM));
        var wantedM = Math.Max(parameters.SpacingM, Math.Min(shorterM, energy.RangeM) / parameters.LongestLinkSpacings);
        SpacingM = Math.Max(
            ApartClearances * site.ClearanceM,
            Math.Min(
                wantedM,
                Math.Min(FootprintM / parameters.SpacingsPerFootprint, linkM / parameters.SpacingsPerLink)
            )
        );
        var reach = new Vec2(1, 1) * Math.Max(0, energy.RangeM);
        (low, high) = (energy.Home - reach, energy.Home + reach);
        if (site.Terrain is { IsFlat: false } ground)
        {
            low = new Vec2(Math.Max(low.X, ground.SouthWest.X), Math.Max(low.Y, ground.SouthWest.Y));
            high = new Vec2(Math.Min(high.X, ground.NorthEast.X), Math.Min(high.Y, ground.NorthEast.Y));
        }
    }

    public double SpacingM { get; }

    /// <summary>The widest footprint of any candidate over level ground.</summary>
    public double FootprintM { get; }

    public int Count => places.Count;

    public int NodesPerTile => TileCells * TileCells * heightsM.Length;

    /// <summary>The highest candidate of each block of cells. Long chains are sought among these.</summary>
    public BitSet Summits { get; } = new();

    public AglVec3 this[int node] => places[node];

    /// <summary>The way from home, as <see cref="EnergyEstimator.FromHomeM"/> gives it.</summary>
    public double HomeM(int node) => homeM[node];

    /// <summary>Whether it is clear of the zones, and within a battery's range.</summary>
    public bool IsUsable(int node) => homeM[node] <= energy.RangeM;

    /// <summary>Whether two candidates are over the same ground, so that only one of them is used.</summary>
    public bool ShareCell(int a, int b) => a / heightsM.Length == b / heightsM.Length;

    /// <summary>Works out again which candidates are usable, after the zones have changed.</summary>
    public void Reroute()
    {
        for (var node = 0; node < Count; node++)
            homeM[node] = RouteM(places[node].XY);
    }

    /// <summary>The first candidate of each tile that lies partly within a distance of a place.</summary>
    public List<int> TilesNear(Vec2 at, double radiusM)
    {
        var tileM = TileCells * SpacingM;
        int Tile(double metres) => (int)Math.Floor(metres / tileM);
        List<int> found = [];
        for (var row = Tile(Math.Max(low.Y, at.Y - radiusM)); row <= Tile(Math.Min(high.Y, at.Y + radiusM)); row++)
        {
            for (
                var column = Tile(Math.Max(low.X, at.X - radiusM));
                column <= Tile(Math.Min(high.X, at.X + radiusM));
                column++
            )
            {
                if ((new Vec2(column + 0.5, row + 0.5) * tileM).DistanceTo(at) <= radiusM + (tileM * Math.Sqrt(0.5)))
                    found.Add(tiles.TryGetValue((column, row), out var first) ? first : AddTile(column, row));
            }
        }
        return found;
    }

    private int AddTile(int column, int row)
    {
        var first = tiles[(column, row)] = Count;
        var summits = new Dictionary<(int, int), (int Node, double GroundM)>();
        for (var cell = 0; cell < TileCells * TileCells; cell++)
        {
            var (x, y) = (cell % TileCells, cell / TileCells);
            var at = HighestIn(new Vec2((column * TileCells) + x + 0.5, (row * TileCells) + y + 0.5) * SpacingM);
            var (metres, groundM, block) = (RouteM(at), site.Terrain.HeightM(at), (x / BlockCells, y / BlockCells));
            if (metres <= energy.RangeM && !(summits.TryGetValue(block, out var best) && best.GroundM >= groundM))
                summits[block] = (Count, groundM);
            places.AddRange(heightsM.Select(at.AboveGround));
            homeM.AddRange(heightsM.Select(_ => metres));
        }
        foreach (var (node, _) in summits.Values)
            Summits.Add(node);
        return first;
    }

    /// <summary>The highest of nine points of a cell, or its centre if they would crowd the next cell's.</summary>
    private Vec2 HighestIn(Vec2 centre)
    {
        var (best, stepM) = (centre, SpacingM / 3);
        for (var i = 0; i < 9 && stepM >= ApartClearances * site.ClearanceM; i++)
        {
            var at = centre + (new Vec2((i % 3) - 1, (i / 3) - 1) * stepM);
            if (site.Terrain.HeightM(at) > site.Terrain.HeightM(best) && !energy.Zones.Router.Buffer.Contains(at))
                best = at;
        }
        return best;
    }

    /// <summary>A station over the pads would be in the way of every launch and landing.</summary>
    private double RouteM(Vec2 at) =>
        energy.Zones.Router.Buffer.Contains(at)
        || site.Pads.Any(pad => pad.XY.DistanceTo(at) < ApartClearances * site.ClearanceM)
            ? double.PositiveInfinity
            : energy.FromHomeM(at);
}
