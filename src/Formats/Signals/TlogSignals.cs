using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Formats.Signals;

/// <summary>Pairs the radio's reports in a telemetry log with a vehicle's positions.</summary>
internal sealed class TlogSignals
{
    /// <summary>
    /// A report counts only between two positions this close in time. A SiK that has lost its link goes on reporting,
    /// and what it reports then is the noise.
    /// </summary>
    private const double LongestGapS = 3;

    /// <summary>A SiK signs its reports "3D".</summary>
    private static readonly Sender Sik = new((byte)'3', (byte)'D');

    /// <summary>RADIO, which older firmware sends. It has the fields of RADIO_STATUS.</summary>
    private static readonly MessageSpec OldRadio = Catalogue.Of<RadioStatus>() with { Id = 166, CrcExtra = 21 };

    private readonly List<Report> reports = [];
    private readonly SortedDictionary<int, List<Fix>> fixes = [];
    private readonly Dictionary<int, GeoPoint> homes = [];

    public TlogSignals(byte[] log)
    {
        foreach (var (time, frame) in Tlog.Read(log))
        {
            var packet = new Packet(frame.Span);
            var (system, timeS) = (packet.From.System, (time - DateTimeOffset.UnixEpoch).TotalSeconds);
            if (packet.Is(out RadioStatus status))
                reports.Add(new Report(timeS, packet.From, status.Rssi, status.Remrssi, IsOld: false));
            if (packet.Id == OldRadio.Id && packet.Payload is [_, _, _, _, var rssi, var remote, ..])
            {
                if (packet.HasChecksumOf(OldRadio))
                    reports.Add(new Report(timeS, packet.From, rssi, remote, IsOld: true));
            }
            if (packet.Is(out HomePosition home) && home.Place() is { } place)
                homes.TryAdd(system, place);
            if (packet.Is(out GlobalPositionInt position) && position.Place() is { } at)
            {
                fixes.TryAdd(system, []);
                fixes[system].Add(new Fix(timeS, new Vec2(at.LonDeg, at.LatDeg), position.RelativeAlt / 1000.0));
            }
        }
        // Some firmware sends each report in both forms.
        var hasNew = reports.Exists(report => !report.IsOld);
        reports.RemoveAll(report => hasNew && report.IsOld);
    }

    public bool HasSignal => reports.Exists(report => RssiScale.IsKnown(report.Rssi));

    /// <param name="systemId">Which vehicle carried the radio, where there are several.</param>
    /// <param name="scale">Null for a SiK's, which only a SiK's reports are read by.</param>
    public SignalLog Read(string path, int? systemId, RssiScale? scale)
    {
        if (!HasSignal)
            throw new InputException(path, "holds no signal strength: no RADIO_STATUS or RADIO message gives one");
        if (fixes.Count == 0)
            throw new InputException(path, "holds no position with a GPS fix, so the signal's distances are unknown");
        if (fixes.Keys.Where(id => systemId is null || id == systemId).ToList() is not [var vehicle])
        {
            throw new InputException(
                path,
                $"holds vehicle {string.Join(", ", fixes.Keys)}, and a radio's reports do not say which it heard; "
                    + "pick one with --system"
            );
        }

        var radios = reports.Where(report => RssiScale.IsKnown(report.Rssi)).CountBy(report => report.From).ToList();
        var radio = radios.MaxBy(each => (each.Key == Sik, each.Value)).Key;
        scale ??=
            radio == Sik
                ? RssiScale.Sik
                : throw new InputException(
                    path,
                    $"its radio (system {radio.System}, component {radio.Component}) is not a SiK, and each kind "
                        + $"counts its signal in its own units; {RssiScale.Hint}"
                );

        List<string> warnings = [];
        if (radios.Count > 1)
        {
            warnings.Add(
                $"{radios.Count} radios report; only system {radio.System}, component {radio.Component} is read"
            );
        }
        if (fixes.Count > 1)
        {
            warnings.Add(
                $"the radio does not say which vehicle it heard; the fit holds only if it was {vehicle} alone"
            );
        }

        var (track, own) = (fixes[vehicle].OrderBy(fix => fix.TimeS).ToList(), reports.FindAll(r => r.From == radio));
        var placed = Placed(own, track, scale).ToList();
        var airborne = placed.FindAll(reading => Math.Abs(reading.HeightM) >= SignalLog.AirborneM);
        Vec2? start =
            Math.Abs(track[0].HeightM) < SignalLog.AirborneM ? track[0].At
            : homes.TryGetValue(vehicle, out var home) ? new Vec2(home.LonDeg, home.LatDeg)
            : null;
        var onGround = start is { } at ? new SignalReading(0, at, 0, null, null) : (SignalReading?)null;
        return new SignalLog(path, SignalPlaces.Degrees, HeightDatum.TakeOff, onGround, airborne)
        {
            IsSik = radio == Sik,
            LeftOut =
            [
                (own.Count - placed.Count, "with no position"),
                (placed.Count - airborne.Count, "on the ground"),
            ],
            Warnings = warnings,
        };
    }

    private static IEnumerable<SignalReading> Placed(List<Report> reports, List<Fix> track, RssiScale scale)
    {
        var next = 1;
        foreach (var report in reports.OrderBy(report => report.TimeS))
        {
            while (next < track.Count && track[next].TimeS < report.TimeS)
                next++;
            if (next == track.Count)
                yield break;
            var (before, after) = (track[next - 1], track[next]);
            if (report.TimeS < before.TimeS || after.TimeS - before.TimeS > LongestGapS)
                continue;
            var share = (report.TimeS - before.TimeS) / Math.Max(1e-6, after.TimeS - before.TimeS);
            var crossesDateLine = Math.Abs(after.At.X - before.At.X) > 180;
            yield return new SignalReading(
                0,
                crossesDateLine ? after.At : before.At.Lerp(after.At, share),
                double.Lerp(before.HeightM, after.HeightM, share),
                scale.Dbm(report.Rssi),
                scale.Dbm(report.Remote)
            );
        }
    }

    private readonly record struct Report(double TimeS, Sender From, byte Rssi, byte Remote, bool IsOld);

    private readonly record struct Fix(double TimeS, Vec2 At, double HeightM);
}
