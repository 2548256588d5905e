using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Web.Views;

/// <summary>All that a map shows of one second. Immutable.</summary>
/// <param name="Plan">The latest plan before the frame, if there has been one.</param>
/// <param name="Reports">The status that each drone last reported.</param>
/// <param name="Router">Finds paths round the zones that exist at this time.</param>
internal sealed record Scene(
    Frame Frame,
    Plan? Plan,
    DroneStatus[] Reports,
    Vec3[] Pads,
    IReadOnlyList<IReadOnlyList<Vec2>> NewZones,
    Lazy<Router> Router
)
{
    /// <summary>The links that radios have lately measured or missed, the worst against its budget first.</summary>
    public ComparedLink[] Measured { get; init; } = [];

    /// <summary>How many there are, with those that were left out for being too many.</summary>
    public int MeasuredCount { get; init; }

    /// <summary>For each sensor, why the planner expects it to be cut off.</summary>
    public Cause[] PlannerCauses()
    {
        var causes = new Cause[Frame.Sensors.Length];
        foreach (var (sensor, cause) in Plan?.CutOff ?? [])
            causes[sensor] = cause;
        return causes;
    }
}

/// <summary>The counts that charts show of one second.</summary>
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
