namespace SwarmControl.Sim.Sitl;

/// <summary>What passes on the pipes to and from a <see cref="FirmwareHost"/>.</summary>
/// <param name="Vehicle">Its place in the list of launches.</param>
/// <param name="ExitCode">Set when the vehicle's process has ended. There is then no datagram.</param>
internal readonly record struct HostMessage(int Vehicle, byte[] Datagram, int? ExitCode = null)
{
    private const int Exited = -1;

    /// <summary>Null once the other end has gone.</summary>
    public static HostMessage? Read(BinaryReader pipe)
    {
        try
        {
            var (vehicle, length) = (pipe.ReadInt32(), pipe.ReadInt32());
            return length == Exited ? new(vehicle, [], pipe.ReadInt32()) : new(vehicle, pipe.ReadBytes(length));
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>Is dropped if the other end has gone, which the reader of the other pipe learns.</summary>
    public void Write(Stream pipe)
    {
        byte[] bytes =
        [
            .. BitConverter.GetBytes(Vehicle),
            .. BitConverter.GetBytes(ExitCode is null ? Datagram.Length : Exited),
            .. ExitCode is { } code ? BitConverter.GetBytes(code) : Datagram,
        ];
        try
        {
            lock (pipe)
                pipe.Write(bytes);
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException) { }
    }
}
