namespace SwarmControl.Engine;

/// <summary>
/// Something that the user gave cannot be used. The message says where, what is wrong, and how to mend it.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string place, string cause)
        : base($"{place}: {cause}") { }
}
