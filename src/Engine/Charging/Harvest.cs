using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Charging;

/// <summary>What a scenario's sensors store from a charger (Dias da Silva 2023, equations 5.1 to 5.3).</summary>
internal sealed class Harvest
{
    /// <summary>The ground between a charger and a sensor is sampled this often.</summary>
    private const double SampleM = 0.5;

    /// <summary>
    /// Ground blocks a charger where it is this far above the line, since the line ends on the ground.
    /// </summary>
    private const double BlockingM = 0.01;

    private readonly Terrain terrain;
    private readonly PointGrid grid;
    private readonly Vec3[] antennas;

    public Harvest(Scenario scenario)
    {
        Settings = scenario.Charging
            ?? throw new InputException("charging", "is missing; an empty \"charging\": {} gives the thesis's charger");
        terrain = scenario.Terrain;
        Ground = [.. scenario.Sensors.Select(sensor => sensor.Track.At(0))];
        antennas = Array.ConvertAll(Ground, at => scenario.Terrain.ToLocal(at.AboveGround(0)));
        grid = new PointGrid(2 * Settings.RangeM + 10, Ground.Length);
        foreach (
            var i in Enumerable
                .Range(0, Ground.Length)
                .Where(i => scenario.Sensors[i].Track.Points.Count == 1 && Ground[i].IsKnown)
        )
        {
            grid.Add(i, Ground[i]);
        }
    }

    public ChargingSettings Settings { get; }

    public Vec2[] Ground { get; }

    /// <summary>The fixed sensors within some 3D distance of a place, up to twice the range.</summary>
    public List<int> Within(Vec3 at, double metres)
    {
        List<int> near = [];
        grid.Near(at.XY, metres, near);
        near.RemoveAll(s => at.DistanceTo(antennas[s]) > metres);
        near.Sort();
        return near;
    }

    /// <summary>Every sensor that stores anything from a place.</summary>
    /// <param name="shadow">For each sensor, what multiplies its received power.</param>
    public (int Sensor, double Watts)[] From(Vec3 at, Func<int, double>? shadow = null) =>
        [
            .. Within(at, Settings.RangeM)
                .Select(s => (Sensor: s, Watts: StoredW(at, antennas[s], shadow?.Invoke(s) ?? 1)))
                .Where(entry => entry.Watts > 0),
        ];

    private double StoredW(Vec3 at, Vec3 sensor, double shadow)
    {
        if (
            Settings.BeamDeg is { } beam
            && at.XY.DistanceTo(sensor.XY) > (at.Z - sensor.Z) * Math.Tan(double.DegreesToRadians(beam / 2))
        )
        {
            return 0;
        }

        if (!terrain.IsFlat && terrain.PlacesAlong(at, sensor, SampleM).Any(place => place.Z < -BlockingM))
            return 0;
        var receivedW =
            shadow
            * Settings.Gain
            * Settings.P0W
            / Math.Pow(Math.Max(1, at.DistanceTo(sensor)), 2 * Settings.LossExponent);
        var watts = receivedW * Efficiency(receivedW);
        return watts < Settings.ThresholdW ? 0 : watts * (1 - Settings.Leakage);
    }

    private double Efficiency(double receivedW)
    {
        var curve = Settings.Efficiency;
        var above = curve.Count(point => point.ReceivedW <= receivedW);
        if (above == 0 || above == curve.Count)
            return curve[Math.Max(0, above - 1)].Share;
        return double.Lerp(
            curve[above - 1].Share,
            curve[above].Share,
            (receivedW - curve[above - 1].ReceivedW) / (curve[above].ReceivedW - curve[above - 1].ReceivedW)
        );
    }
}
