namespace SwarmControl.Engine;

/// <summary>
/// The scenario is sound, and has no answer. The message names the sensor and time at fault, or the fleet that would
/// do.
/// </summary>
public sealed class InfeasibleException : Exception
{
    internal InfeasibleException(string message)
        : base(message) { }
}
