namespace SwarmControl.Sim.Sitl;

/// <summary>One process for <see cref="FirmwareHost"/> to start.</summary>
/// <param name="Command">The program and its arguments.</param>
/// <param name="Variables">What is added to its environment.</param>
/// <param name="Leftovers">Files outside its folder that it leaves if it is killed.</param>
internal sealed record Launch(
    string[] Command,
    Dictionary<string, string> Variables,
    string Folder,
    string LogPath,
    string[] Leftovers
)
{
    /// <summary>
    /// In an argument or a variable, stands for the loopback UDP port to which it is to send MAVLink.
    /// </summary>
    public const string Port = "{port}";
}
