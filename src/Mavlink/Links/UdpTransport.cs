using System.Net;
using System.Net.Sockets;

namespace SwarmControl.Mavlink.Links;

/// <summary>Answers each peer at the address that it sent from.</summary>
internal sealed class UdpTransport : ITransport
{
    private const int MostPerPoll = 5000,
        MostPeers = 1024;

    private readonly Socket socket;
    private readonly Dictionary<SocketAddress, SocketAddress> peers = [];
    private readonly SocketAddress from;
    private readonly byte[] buffer = new byte[65_536];
    private readonly bool listens;

    public UdpTransport(IPEndPoint address, bool listens)
    {
        (this.listens, from) = (listens, new SocketAddress(address.AddressFamily));
        socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp)
        {
            Blocking = false,
            ReceiveBufferSize = 4 << 20,
        };
        var anywhere = address.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Any : IPAddress.IPv6Any;
        socket.Bind(
            listens ? address : new IPEndPoint(IPAddress.IsLoopback(address.Address) ? address.Address : anywhere, 0)
        );
        if (!listens)
            peers[address.Serialize()] = address.Serialize();
    }

    public string? Trouble { get; private set; }

    public void Poll(Receive receive)
    {
        for (var i = 0; i < MostPerPoll && socket.Poll(0, SelectMode.SelectRead); i++)
        {
            if (Take() is > 0 and var length && Peer() is { } peer)
                receive(peer, buffer.AsSpan(0, length));
        }
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes)
    {
        if (peer is null)
        {
            foreach (var each in peers.Values)
                Send(each, bytes);
            return;
        }
        try
        {
            socket.SendTo(bytes, SocketFlags.None, (SocketAddress)peer);
            Trouble = null;
        }
        catch (SocketException fault)
        {
            Trouble = fault.Message;
        }
    }

    public void Dispose() => socket.Dispose();

    private int Take()
    {
        try
        {
            return socket.ReceiveFrom(buffer, SocketFlags.None, from);
        }
        catch (SocketException)
        {
            // Some systems report here that an earlier datagram found nobody listening.
            return 0;
        }
    }

    private SocketAddress? Peer()
    {
        if (peers.TryGetValue(from, out var known) || !listens || peers.Count >= MostPeers)
            return known;
        var copy = new SocketAddress(from.Family, from.Size);
        from.Buffer[..from.Size].CopyTo(copy.Buffer);
        return peers[copy] = copy;
    }
}
