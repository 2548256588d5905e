using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Propagation;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;

namespace SwarmControl.Formats.Signals;

/// <summary>Where the user says that the ground radio stood.</summary>
/// <param name="First">The latitude, or x.</param>
/// <param name="Second">The longitude, or y.</param>
/// <param name="MastM">Its antenna's height above the ground.</param>
internal sealed record GroundRadio(double First, double Second, double MastM);

/// <summary>A log's readings placed about the ground radio, with all that was assumed to place them.</summary>
internal sealed class SignalSurvey
{
    private readonly SignalLog log;
    private readonly Terrain terrain;
    private readonly Places places;

    /// <param name="site">Gives the ground, and by its base the ground radio's place.</param>
    /// <param name="frequencyMhz">For the diffraction over the site's ground.</param>
    public SignalSurvey(SignalLog log, GroundRadio? ground, Scenario? site, double? frequencyMhz)
    {
        (this.log, terrain, places) = (log, site?.Terrain ?? Terrain.Flat, new Places(site?.Origin));
        (LeftOut, Warnings) = ([.. log.LeftOut], [.. log.Warnings]);
        var heard = WeakerDirection();
        if (log.Places == SignalPlaces.Distances)
        {
            if (ground is not null)
                throw new InputException(log.Path, "gives distances and no positions, so --ground has no use");
            if (!terrain.IsFlat)
                Warnings.Add("distances do not say what lay between the radios, so the terrain is not used");
            Samples = heard.ConvertAll(each => new SignalSample(new Vec3(each.Reading.At.X, 0, 0), each.Dbm));
            return;
        }
        if (log.Places == SignalPlaces.Degrees && site is { Origin: null })
            throw new InputException(log.Path, "is in latitude and longitude, so the scenario needs an origin");

        var antenna = Antenna(ground, site);
        var takeOffM = terrain.HeightM(log.Start is { } start ? Locate(start) : antenna.XY);
        var placed = heard.ConvertAll(each => (At: Place(each.Reading, takeOffM), each.Dbm));
        DescribeHeights();
        if (site is null || frequencyMhz is not { } mhz)
        {
            Samples = placed.ConvertAll(each => new SignalSample(each.At - antenna, each.Dbm));
            return;
        }

        LeftOut.Add((placed.RemoveAll(each => terrain.ToAgl(each.At).Z < 0), "under the scenario's ground"));
        LeftOut.Add((placed.RemoveAll(each => !IsMapped(each.At.XY)), "beyond the scenario's terrain"));
        var profiler = TerrainProfiler.Of(terrain);
        Samples = placed.ConvertAll(each => new SignalSample(
            each.At - antenna,
            each.Dbm,
            profiler.DiffractionDb(antenna, each.At, mhz)
        ));
    }

    public List<SignalSample> Samples { get; }

    /// <summary>What was taken to be so, by subject.</summary>
    public List<(string Name, string Value)> Assumptions { get; } = [];

    public List<(int Count, string Reason)> LeftOut { get; }

    public List<string> Warnings { get; }

    /// <summary>
    /// A link needs both directions, so where both are logged the one that is weaker overall is fitted.
    /// </summary>
    private List<(SignalReading Reading, double Dbm)> WeakerDirection()
    {
        var local = log.Readings.Where(reading => reading.Dbm is not null).ToList();
        var both = local.FindAll(reading => reading.RemoteDbm is not null);
        var excessDb = both.Count == 0 ? 0 : both.Average(reading => (reading.Dbm - reading.RemoteDbm)!.Value);
        if (both.Count > 0)
        {
            var weaker = excessDb > 0 ? "remrssi" : "rssi";
            Assumptions.Add(("Direction", $"{weaker}, the weaker by {Math.Abs(excessDb):0.0} dB"));
        }
        var heard = both.Count > 0 ? both : local;
        LeftOut.Add((log.Readings.Count - heard.Count, "with no signal"));
        return heard.ConvertAll(reading => (reading, (excessDb > 0 ? reading.RemoteDbm : reading.Dbm)!.Value));
    }

    private Vec3 Antenna(GroundRadio? ground, Scenario? site)
    {
        const string Mend = "--ground gives another place";
        Vec3 Standing(Vec2 at, double mastM, string where, string source)
        {
            Assumptions.Add(("Ground radio", $"{where}, {mastM:0.#} m up; {source}"));
            return terrain.ToLocal(at.AboveGround(mastM));
        }

        if (ground is var (first, second, mastM))
        {
            // The log is located first, so that a slip in --ground is blamed on --ground.
            _ = log.Readings.Take(1).Select(Locate).ToList();
            var at =
                log.Places == SignalPlaces.Degrees
                    ? places.Locate(first, second, () => "--ground")
                    : new Vec2(first, second);
            return Standing(at, mastM, $"at {first}, {second}", "from --ground");
        }
        if (site is { BaseIsGiven: true })
        {
            if (site.Bases.Count > 1)
                throw new InputException(log.Path, "the scenario has several bases; say which heard it with --ground");
            return Standing(
                site.Bases[0].XY,
                Math.Max(Terrain.AntennaM, site.Bases[0].Z),
                "at the scenario's base",
                Mend
            );
        }
        if (log.Places == SignalPlaces.Metres)
            return Standing(default, Terrain.AntennaM, "taken to be at x = 0, y = 0", Mend);
        return log.Start is { } start
            ? Standing(
                Locate(start),
                Terrain.AntennaM,
                $"taken to be where the log starts, {start.At.Y:0.000000}, {start.At.X:0.000000}",
                Mend
            )
            : throw new InputException(log.Path, "starts in the air, so say where the ground radio was with --ground");
    }

    private Vec3 Place(SignalReading reading, double takeOffM)
    {
        var at = Locate(reading);
        var z = log.Datum switch
        {
            HeightDatum.None => terrain.HeightM(at) + Terrain.AntennaM,
            HeightDatum.Ground => terrain.HeightM(at) + reading.HeightM,
            HeightDatum.TakeOff => takeOffM + reading.HeightM,
            HeightDatum.Origin => reading.HeightM,
            _ => takeOffM + reading.HeightM - log.Start!.Value.HeightM,
        };
        return new Vec3(at.X, at.Y, z);
    }

    private void DescribeHeights()
    {
        if (log.Datum == HeightDatum.None)
            Warnings.Add($"there is no column of heights (alt, agl or z), so all are taken as {Terrain.AntennaM} m");
        if (log is { Datum: HeightDatum.Unknown, Start.HeightM: var firstM })
        {
            Assumptions.Add(
                ("Heights", $"the first row, at {firstM:0.#} m, is taken as the ground; if it is not, give agl")
            );
        }
    }

    private Vec2 Locate(SignalReading reading) =>
        log.Places == SignalPlaces.Degrees
            ? places.Locate(reading.At.Y, reading.At.X, () =>
                reading.Line > 0 ? $"{log.Path} line {reading.Line}" : log.Path
            )
            : reading.At;

    private bool IsMapped(Vec2 at) =>
        terrain.IsFlat
        || (
            at.X >= terrain.SouthWest.X
            && at.Y >= terrain.SouthWest.Y
            && at.X <= terrain.NorthEast.X
            && at.Y <= terrain.NorthEast.Y
        );
}
