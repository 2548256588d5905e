using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using SwarmControl.Engine;

namespace SwarmControl.Mavlink.Links;

/// <param name="Place">A host, or a serial device.</param>
/// <param name="Number">A port, or a baud rate.</param>
internal sealed partial record LinkAddress(string Scheme, string Place, int Number)
{
    public const string Forms =
        "udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT, tcpin:HOST:PORT or serial:DEVICE:BAUD";

    /// <summary>The baud rate that SiK telemetry radios are sold with.</summary>
    public const int UsualBaud = 57_600;

    public double? BytesPerS => Scheme == "serial" ? RadioBytesPerS(Number) : null;

    /// <summary>
    /// What each direction may use. A telemetry radio shares its air time between the two, and about a fifth goes on
    /// its own framing.
    /// </summary>
    public static double RadioBytesPerS(int baud) => 0.4 * baud / 10;

    public static LinkAddress Parse(string url)
    {
        var match = Pattern().Match(url);
        if (!match.Success)
            throw new InputException(url, $"is not a link; write {Forms}");
        var (scheme, place, number) = (
            match.Groups[1].Value.Replace("tcpout", "tcp", StringComparison.Ordinal),
            match.Groups[2].Value.Trim('[', ']'),
            int.Parse(match.Groups[3].ValueSpan, provider: null)
        );
        if (scheme == "serial")
        {
            return place == "" || number < 1200
                ? throw new InputException(url, "write serial:DEVICE:BAUD, such as serial:/dev/ttyUSB0:57600")
                : new(scheme, place, number);
        }

        return number is < 1 or > IPEndPoint.MaxPort
            ? throw new InputException(url, $"there is no port {number}")
            : new(scheme, place == "" ? "127.0.0.1" : place, number);
    }

    public ITransport Open()
    {
        try
        {
            return Scheme switch
            {
                "udpin" or "udpout" => new UdpTransport(EndPoint(), listens: Scheme == "udpin"),
                "tcp" or "tcpin" => new TcpTransport(EndPoint(), listens: Scheme == "tcpin"),
                _ => new SerialTransport(Place, Number),
            };
        }
        catch (Exception fault)
            when (fault is SocketException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            var hint = fault is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                ? "; is another ground station listening there?"
                : "";
            throw new RefusedException(
                $"{this} cannot be opened: {fault.GetBaseException().Message.TrimEnd('.')}{hint}"
            );
        }
    }

    public override string ToString() => $"{Scheme}:{Place}:{Number}";

    [GeneratedRegex("^(udpin|udpout|tcp|tcpout|tcpin|serial):(?://)?(.*):([0-9]{1,8})$")]
    private static partial Regex Pattern();

    public IPEndPoint EndPoint() =>
        new(
            IPAddress.TryParse(Place, out var address)
                ? address
                : Dns.GetHostAddresses(Place).OrderBy(found => found.AddressFamily).First(),
            Number
        );
}
