using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>What the search and the window share at one step: the problem, and the tests of a move.</summary>
/// <param name="Ground">The places that no move may uncover.</param>
/// <param name="IsFree">Whether a candidate may be used: it is not banned, and not held by the other route.</param>
/// <param name="CanAfford">Whether the battery of a station's drone allows a move to a place.</param>
/// <param name="Budget">The most stations that can be filled.</param>
internal sealed record GraphStep(
    Snapshot World,
    RadioLinks Links,
    CoverageProblem Problem,
    List<GroundPoint> Ground,
    Func<int, bool> IsFree,
    Func<Station, AglVec3, bool> CanAfford,
    int Budget
)
{
    /// <summary>The time until the mission ends. No station is added that a drone would reach later.</summary>
    public double LeftS { get; init; } = double.PositiveInfinity;
}
