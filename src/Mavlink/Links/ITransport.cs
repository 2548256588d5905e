namespace SwarmControl.Mavlink.Links;

/// <param name="peer">
/// Stands for the other end. It is the same object for as long as that is the same connection or address.
/// </param>
internal delegate void Receive(object peer, ReadOnlySpan<byte> bytes);

/// <summary>
/// Moves bytes, and mends its own connection. No call blocks or throws: what cannot be sent is dropped, as on a radio.
/// </summary>
internal interface ITransport : IDisposable
{
    /// <summary>What is wrong with the connection now, if anything.</summary>
    string? Trouble { get; }

    void Poll(Receive receive);

    /// <param name="peer">Null for every peer.</param>
    void Send(object? peer, ReadOnlySpan<byte> bytes);
}
