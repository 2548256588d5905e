using System.Runtime.InteropServices;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Support;

/// <summary>The readings of <see cref="SignalFlights"/> as the files that users have.</summary>
internal static class SignalFiles
{
    public static LocalFrame Frame { get; } = new(new GeoPoint(46.5, 8, 600));

    public static Vec3 At(SignalSample sample) => sample.Offset + SignalFlights.Antenna;

    public static string Csv(List<SignalSample> flight) =>
        Csv(flight, "x,y,z,rssi", (at, dbm) => $"{at.X:0.00},{at.Y:0.00},{at.Z:0.00},{dbm:0.00}");

    public static string Csv(List<SignalSample> flight, string header, Func<Vec3, double, string> row) =>
        string.Join('\n', flight.Select(sample => row(At(sample), sample.Dbm)).Prepend(header));

    /// <summary>
    /// A reading a second from a SiK, and then half a minute of the noise that it reports with no link.
    /// </summary>
    /// <param name="isOld">Whether it sends RADIO, and not RADIO_STATUS.</param>
    /// <param name="remoteLossDb">How much less the vehicle hears.</param>
    public static byte[] Tlog(
        List<SignalSample> flight,
        bool isOld = false,
        double remoteLossDb = 0,
        byte radioId = 51,
        byte vehicles = 1
    )
    {
        var (stream, now) = (new MemoryStream(), DateTimeOffset.UnixEpoch.AddYears(55));
        using (var log = new Tlog(stream, () => now))
        {
            static byte[] Encode<T>(T message, Sender from)
                where T : unmanaged
            {
                var frame = new byte[Packet.LongestBytes];
                return frame[..Packet.Write(frame, message, from, 0, v1: true)];
            }
            void Report(byte rssi, byte remote)
            {
                var frame = Encode(new RadioStatus(0, 0, rssi, remote, 100, 30, 30), new Sender(radioId, 68));
                if (isOld)
                {
                    frame[5] = 166;
                    MemoryMarshal.Write(frame.AsSpan(^2), Crc.Of(frame.AsSpan(1..^2), 21));
                }
                log.Append(frame);
                now = now.AddSeconds(1);
            }
            static byte Count(double dbm) => (byte)Math.Round(Math.Min(254, (dbm + 127) * 1.9));

            foreach (var (i, sample) in flight.Index())
            {
                var (place, heightMm) = (Frame.ToGeo(At(sample)), (int)(1000 * At(sample).Z));
                var (lat, lon) = (Degrees.ToWire(place.LatDeg), Degrees.ToWire(place.LonDeg));
                for (byte id = 7; id < 7 + vehicles; id++)
                {
                    log.Append(Encode(new Heartbeat(0, 2, 3, 128, 4), new Sender(id, 1)));
                    log.Append(Encode(new GlobalPositionInt(0, lat, lon, 0, heightMm, 0, 0, 0, 0), new Sender(id, 1)));
                }
                Report(i % 20 == 19 ? byte.MaxValue : Count(sample.Dbm), Count(sample.Dbm - remoteLossDb));
            }
            for (var i = 0; i < 30; i++)
                Report(30, 0);
        }
        return stream.ToArray();
    }
}
