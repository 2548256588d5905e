using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Links;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>Brings a feed its documents, off the loop's thread, from datagrams, a file or a web server.</summary>
internal static class FeedSources
{
    /// <summary>A reading a second of every link of a fleet of 20, each in a datagram of its own.</summary>
    public const int MostDatagramsPerS = 500;

    /// <summary>Often enough that a reading is not much older than the position that it is compared with.</summary>
    private static readonly TimeSpan FilePeriod = TimeSpan.FromSeconds(0.25);

    /// <summary>The loop takes readings once a second, and the server may be across the mesh.</summary>
    private static readonly TimeSpan HttpPeriod = TimeSpan.FromSeconds(1);

    /// <summary>A later answer describes places that the drones have left.</summary>
    private static readonly TimeSpan HttpTimeout = TimeSpan.FromSeconds(3);

    /// <exception cref="Engine.InputException">The source is not one that can be used.</exception>
    /// <exception cref="RefusedException">Its port cannot be opened.</exception>
    public static void Start(LinkFeed feed, Action<string> warn, CancellationToken stop)
    {
        var (address, source) = (feed.Address, feed.Address.Source);
        if (address.IsUdp)
        {
            var socket = Bind(address, warn);
            stop.Register(socket.Dispose);
            Run(feed, () => Listen(feed, socket, stop), stop);
        }
        else if (
            source.StartsWith("file:", StringComparison.Ordinal) && source["file:".Length..] is { Length: > 0 } path
        )
        {
            var file = new FileInfo(path);
            if (Directory.Exists(path) || file.Directory is not { Exists: true })
                throw address.Error(Directory.Exists(path) ? "is a folder, not a file" : "its folder does not exist");
            // What the file holds already may be of another day, so only a change counts.
            var first = Stamp(path);
            Run(feed, () => Watch(feed, path, first, stop), stop);
        }
        else if (Uri.TryCreate(source, UriKind.Absolute, out var url) && url.Scheme is "http" or "https")
        {
            if (url.UserInfo != "")
                throw address.Error("cannot log in; fetch the document to a file with another program, and name that");
            Run(feed, () => Poll(feed, url, stop), stop);
        }
        else
        {
            throw address.Error($"write {FeedAddress.Forms}");
        }
    }

    private static void Run(LinkFeed feed, Func<Task> source, CancellationToken stop) =>
        Task.Run(source, stop)
            .ContinueWith(
                ended => feed.Complain($"it has stopped for good: {ended.Exception!.GetBaseException().Message}"),
                stop,
                TaskContinuationOptions.OnlyOnFaulted,
                TaskScheduler.Default
            );

    private static UdpClient Bind(FeedAddress address, Action<string> warn)
    {
        try
        {
            var end = LinkAddress.Parse(address.Source).EndPoint();
            if (!IPAddress.IsLoopback(end.Address))
                warn($"{address} is not authenticated: anyone who can reach it can make the planner move drones");
            return new UdpClient(end);
        }
        catch (Exception fault) when (fault is SocketException or ArgumentException)
        {
            throw new RefusedException($"{FeedAddress.Option} {address} cannot be opened: {fault.Message}");
        }
    }

    private static async Task Listen(LinkFeed feed, UdpClient socket, CancellationToken stop)
    {
        var (second, datagrams, bytes) = (Stopwatch.StartNew(), 0, 0L);
        while (true)
        {
            var datagram = await socket.ReceiveAsync(stop);
            if (second.Elapsed.TotalSeconds >= 1)
                (second, datagrams, bytes) = (Stopwatch.StartNew(), 0, 0);
            (datagrams, bytes) = (datagrams + 1, bytes + datagram.Buffer.Length);
            feed.Complain(
                datagrams > MostDatagramsPerS || bytes > LinkFeed.LargestBytes
                    ? $"it is over the limit of {MostDatagramsPerS} datagrams or "
                        + $"{LinkFeed.LargestBytes >> 20} MB a second"
                    : feed.Read(datagram.Buffer, $"{datagram.RemoteEndPoint.Address}")
            );
        }
    }

    private static (DateTime Written, long Bytes)? Stamp(string path)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
        return target is { Exists: true } ? (target.LastWriteTimeUtc, target.Length) : null;
    }

    private static async Task Watch(LinkFeed feed, string path, (DateTime, long)? seen, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(FilePeriod);
        string? fault = null;
        while (await timer.WaitForNextTickAsync(stop))
        {
            try
            {
                var stamp = Stamp(path);
                // A file that is caught half written is no fault, so one counts only if the file then stays as it is.
                if (stamp == seen)
                    feed.Complain(stamp is null ? "there is no such file" : fault);
                else
                    fault = stamp is { Bytes: > 0 } ? feed.Read(Head(path)) : null;
                seen = stamp;
            }
            catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
            {
                feed.Complain($"it cannot be read: {refusal.Message}");
            }
        }
    }

    /// <summary>Enough of a file to tell that it is over the limit.</summary>
    private static byte[] Head(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var bytes = new byte[Math.Min(file.Length, LinkFeed.LargestBytes + 1)];
        return bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }

    private static async Task Poll(LinkFeed feed, Uri url, CancellationToken stop)
    {
        using var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false };
        using var client = new HttpClient(handler);
        (client.Timeout, client.MaxResponseContentBufferSize) = (HttpTimeout, LinkFeed.LargestBytes);
        using var timer = new PeriodicTimer(HttpPeriod);
        DateTimeOffset? seen = null;
        do
        {
            try
            {
                using var answer = await client.GetAsync(url, stop);
                // A server of files goes on serving one that is no longer rewritten.
                var modified = answer.Content.Headers.LastModified;
                if (!answer.IsSuccessStatusCode)
                    feed.Complain($"the server answers {(int)answer.StatusCode} {answer.StatusCode}");
                else if (modified is null || (seen is not null && modified != seen))
                    feed.Complain(feed.Read(await answer.Content.ReadAsByteArrayAsync(stop)));
                seen = modified ?? seen;
            }
            catch (HttpRequestException fault)
            {
                feed.Complain(
                    fault.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded
                        ? $"it is over the limit of {LinkFeed.LargestBytes >> 20} MB"
                        : fault.GetBaseException().Message
                );
            }
            catch (OperationCanceledException) when (!stop.IsCancellationRequested)
            {
                feed.Complain($"the server has not answered in {HttpTimeout.TotalSeconds} s");
            }
        } while (await timer.WaitForNextTickAsync(stop));
    }
}
