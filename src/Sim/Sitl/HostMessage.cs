namespace SwarmControl.Sim.Sitl;

internal enum HostNews
{
    Datagram,

    /// <summary>The vehicle's process has started. The number is its id.</summary>
    Started,

    /// <summary>The vehicle's process has ended. The number is its exit code.</summary>
    Ended,
}

/// <summary>What passes on the pipes to and from a <see cref="FirmwareHost"/>.</summary>
/// <param name="Vehicle">Its place in the list of launches.</param>
internal readonly record struct HostMessage(int Vehicle, HostNews Kind, byte[] Bytes)
{
    public HostMessage(int vehicle, HostNews kind, int number)
        : this(vehicle, kind, BitConverter.GetBytes(number)) { }

    public int Number => BitConverter.ToInt32(Bytes);

    /// <summary>Null once the other end has gone.</summary>
    public static HostMessage? Read(BinaryReader pipe)
    {
        try
        {
            return new(pipe.ReadByte(), (HostNews)pipe.ReadByte(), pipe.ReadBytes(pipe.ReadUInt16()));
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>Is dropped if the other end has gone, which the reader of the other pipe learns.</summary>
    public void Write(Stream pipe)
    {
        byte[] bytes = [(byte)Vehicle, (byte)Kind, .. BitConverter.GetBytes((ushort)Bytes.Length), .. Bytes];
        try
        {
            lock (pipe)
                pipe.Write(bytes);
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException) { }
    }
}
