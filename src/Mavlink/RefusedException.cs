namespace SwarmControl.Mavlink;

/// <summary>
/// A vehicle or a link would not do what was asked. The message says which, why, and what to do about it.
/// </summary>
internal sealed class RefusedException(string message) : Exception(message);
