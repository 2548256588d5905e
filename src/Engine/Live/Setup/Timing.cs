namespace SwarmControl.Engine.Live.Setup;

/// <summary>The periods of the loop.</summary>
internal static class Timing
{
    /// <summary>Between setpoints. Both autopilots want at least a few a second.</summary>
    public const double TickS = 0.1;

    /// <summary>The longest between plans, whatever step the offline solvers are given.</summary>
    public const double LongestStepS = 5;
}
