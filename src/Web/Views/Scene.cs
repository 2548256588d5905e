using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Web.Views;

/// <summary>All that a map shows of one second. Immutable.</summary>
/// <param name="Plan">The latest before the frame, if there has been one.</param>
/// <param name="Reports">The latest of each drone.</param>
/// <param name="Router">Round the zones that there are by now.</param>
internal sealed record Scene(
    Frame Frame,
    Plan? Plan,
    DroneStatus[] Reports,
    Vec3[] Pads,
    IReadOnlyList<IReadOnlyList<Vec2>> NewZones,
    Lazy<Router> Router
);

/// <param name="Wanted">The sensors that are to be connected now.</param>
/// <param name="ReplanMs">The slowest plan since the moment before.</param>
internal readonly record struct Moment(
    double TimeS,
    int Connected,
    int Wanted,
    int Airborne,
    int Charged,
    double? ReplanMs
);

internal readonly record struct LogLine(double TimeS, string Text);
