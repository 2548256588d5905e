using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>
/// Where fixes come only through the relay, silence from under a connected drone shows that the sensor is elsewhere.
/// The place where it is taken to be then moves out along a spiral, as far as it can have gone, and starts again.
/// </summary>
internal sealed class LostTargetSearch(Site site, EnergyEstimator energy)
{
    /// <summary>A sensor with no fix for this long is silent. It is as long as its filter coasts.</summary>
    private const double SilentS = 10;

    /// <summary>A silent sensor may be moving at least this fast: a brisk walk.</summary>
    private const double LeastSpeedMps = 2;

    /// <summary>The gap between the spiral's turns, and the error that is planned for, in footprint radii.</summary>
    private const double Pitch = 1.3,
        Error = 0.25;

    private readonly (double SweptM, double SpeedMps, bool IsOn)[] sensorSearch = new (double, double, bool)[
        site.Scenario.Sensors.Count
    ];
    private double lastS;

    public static bool IsSilent(SensorView? sensor) => sensor?.AgeS > SilentS;

    /// <param name="isCovered">Whether the last plan believed a sensor connected.</param>
    public Snapshot WithSearchPoints(Snapshot world, Func<int, bool> isCovered, List<string> notes)
    {
        if (!site.Scenario.Relay.CarriesFixes)
            return world;
        var seconds = world.TimeS - lastS;
        lastS = world.TimeS;
        return world with
        {
            Sensors =
            [
                .. world.Sensors.Select(
                    (view, s) =>
                        view is { } sensor ? WithSearchPoints(s, sensor, isCovered(s) ? seconds : 0, notes) : view
                ),
            ],
        };
    }

    private SensorView WithSearchPoints(int s, SensorView sensor, double sweepS, List<string> notes)
    {
        ref var search = ref sensorSearch[s];
        var id = site.Scenario.Sensors[s].Id;
        if (!IsSilent(sensor))
        {
            if (search.IsOn)
                notes.Add($"{id} is found");
            search = (0, Math.Max(LeastSpeedMps, 1.5 * sensor.Drift.Length), false);
            return sensor;
        }
        if (sweepS > 0 && !search.IsOn)
            notes.Add($"{id} is not where it should be; searching");
        (search.SweptM, search.IsOn) = (
            search.SweptM + (sweepS * site.Scenario.Fleet.Standard.MaxSpeedMps / 2),
            search.IsOn || sweepS > 0
        );

        var at = sensor.At + Spiral(search.SweptM);
        // No drone can cover some places, and the sweep must not wait at them.
        while (
            search.IsOn
            && Spiral(search.SweptM).Length < energy.RangeM
            && (energy.Zones.Router.Buffer.Contains(at) || at.DistanceTo(energy.Home) > energy.RangeM)
        )
        {
            at = sensor.At + Spiral(search.SweptM += site.Ranges.FootprintM / 4);
        }

        if (Spiral(search.SweptM).Length > Math.Min(energy.RangeM, search.SpeedMps * sensor.AgeS))
            (search.SweptM, at) = (0, sensor.At);
        return sensor with { At = at, ErrorM = Math.Min(sensor.ErrorM, Error * site.Ranges.FootprintM) };
    }

    private Vec2 Spiral(double metres)
    {
        var metresPerRadian = Pitch * site.Ranges.FootprintM / Math.Tau;
        var radians = Math.Sqrt((2 * metres / metresPerRadian) + 1) - 1;
        return Vec2.AtAngle(radians) * (metresPerRadian * radians);
    }
}
