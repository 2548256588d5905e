namespace SwarmControl.Engine;

/// <summary>Something that the user gave us cannot be used. The message says where, what is wrong, and how to mend it.</summary>
internal sealed class InputException(string place, string cause) : Exception($"{place}: {cause}");
