using System.Net;
using System.Net.Sockets;

namespace SwarmControl.Mavlink.Links;

/// <summary>Takes any number of connections, or keeps making one.</summary>
internal sealed class TcpTransport : ITransport
{
    private const int RetryMs = 250,
        ConnectMs = 3000,
        MostPerPoll = 16;

    private readonly IPEndPoint address;
    private readonly Socket? listener;
    private readonly List<Socket> peers = [];
    private readonly byte[] buffer = new byte[65_536];
    private (Socket Socket, Task Connected)? attempt;
    private long attemptedMs = -RetryMs;

    public TcpTransport(IPEndPoint address, bool listens)
    {
        this.address = address;
        if (!listens)
            return;
        listener = NewSocket();
        listener.Bind(address);
        listener.Listen();
        listener.Blocking = false;
    }

    public string? Trouble { get; private set; }

    public void Poll(Receive receive)
    {
        if (listener is null)
            Connect();
        else if (listener.Poll(0, SelectMode.SelectRead))
            Accept(listener);

        for (var i = peers.Count - 1; i >= 0; i--)
        {
            var peer = peers[i];
            for (var reads = 0; reads < MostPerPoll; reads++)
            {
                var length = peer.Receive(buffer, SocketFlags.None, out var error);
                if (length > 0)
                {
                    receive(peer, buffer.AsSpan(0, length));
                    continue;
                }
                if (error != SocketError.WouldBlock)
                    Drop(peer);
                break;
            }
        }
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes)
    {
        foreach (var socket in peers)
        {
            if (peer is null || peer == socket)
                socket.Send(bytes, SocketFlags.None, out _);
        }
    }

    public void Dispose()
    {
        listener?.Dispose();
        attempt?.Socket.Dispose();
        peers.ForEach(peer => peer.Dispose());
    }

    private Socket NewSocket() => new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);

    private void Accept(Socket from)
    {
        try
        {
            Admit(from.Accept());
        }
        catch (SocketException fault)
        {
            Trouble = fault.Message;
        }
    }

    private void Connect()
    {
        var waitedMs = Environment.TickCount64 - attemptedMs;
        if (attempt is var (socket, connected))
        {
            if (!connected.IsCompleted && waitedMs < ConnectMs)
                return;
            attempt = null;
            Trouble = connected.Exception?.GetBaseException().Message ?? "no answer";
            if (connected.IsCompletedSuccessfully)
                Admit(socket);
            else
                socket.Dispose();
        }
        else if (peers.Count == 0 && waitedMs >= RetryMs)
        {
            var fresh = NewSocket();
            (attempt, attemptedMs) = ((fresh, fresh.ConnectAsync(address)), Environment.TickCount64);
        }
    }

    private void Admit(Socket peer)
    {
        // A small buffer drops stale setpoints where a large one would deliver them late. Probes notice an end that
        // lost power.
        (peer.Blocking, peer.NoDelay, peer.SendBufferSize, Trouble) = (false, true, 65_536, null);
        peer.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        peer.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 5);
        peers.Add(peer);
    }

    private void Drop(Socket peer)
    {
        peers.Remove(peer);
        peer.Dispose();
        Trouble = "the other end closed the connection";
    }
}
