using System.Collections.Concurrent;
using System.IO.Ports;

namespace SwarmControl.Mavlink.Links;

/// <summary>
/// A serial port can block, so a thread of its own works it, and opens it again after it is unplugged.
/// </summary>
internal sealed class SerialTransport : ITransport
{
    private const int MostQueued = 256,
        RetryMs = 250;

    private readonly ConcurrentQueue<byte[]> incoming = new(),
        outgoing = new();
    private readonly Thread worker;
    private volatile bool closing;
    private volatile string? trouble;

    public SerialTransport(string device, int baud)
    {
        var first = Open(device, baud);
        worker = new Thread(() => Work(first, device, baud)) { IsBackground = true, Name = device };
        worker.Start();
    }

    public string? Trouble => trouble;

    public void Poll(Receive receive)
    {
        while (incoming.TryDequeue(out var bytes))
            receive(this, bytes);
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes)
    {
        if (trouble is null && outgoing.Count < MostQueued)
            outgoing.Enqueue(bytes.ToArray());
    }

    public void Dispose()
    {
        closing = true;
        worker.Join();
    }

    private static SerialPort Open(string device, int baud)
    {
        var port = new SerialPort(device, baud) { WriteTimeout = 1000, ReadTimeout = 1000 };
        port.Open();
        return port;
    }

    private void Work(SerialPort? first, string device, int baud)
    {
        for (; !closing; first = null)
        {
            try
            {
                using var port = first ?? Open(device, baud);
                trouble = null;
                while (!closing)
                    Exchange(port);
            }
            catch (Exception fault)
                when (fault
                        is IOException
                            or UnauthorizedAccessException
                            or InvalidOperationException
                            or TimeoutException
                            or ArgumentException
                )
            {
                // Orders that could not be sent must not reach a vehicle later.
                trouble = fault.Message;
                outgoing.Clear();
                Thread.Sleep(RetryMs);
            }
        }
    }

    private void Exchange(SerialPort port)
    {
        while (outgoing.TryDequeue(out var bytes))
            port.Write(bytes, 0, bytes.Length);
        var waiting = port.BytesToRead;
        if (waiting < 0)
            throw new IOException("the device has gone");
        if (waiting > 0)
        {
            var bytes = new byte[waiting];
            incoming.Enqueue(bytes[..port.Read(bytes, 0, waiting)]);
        }
        Thread.Sleep(2);
    }
}
