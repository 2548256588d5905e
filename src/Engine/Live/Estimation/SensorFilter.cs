using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// A constant-velocity Kalman filter on one sensor's fixes. Its process noise follows the innovations, so that it is
/// smooth for a walker and quick for a vehicle. Both axes share one covariance.
/// </summary>
internal sealed class SensorFilter(double noiseM, Track? route)
{
    private const double FastestMps = 40;
    private const double DriftMemoryS = 10;
    private const double LongestCoastS = 10,
        LongestDriftS = 30;
    private const double OffRouteM = 10;
    private const int OutliersInARow = 3;

    private readonly double noiseVariance = Math.Pow(Math.Max(0.5, noiseM), 2);
    private Vec2 at,
        velocity,
        drift;
    private double placeVariance,
        covariance,
        speedVariance,
        agility;
    private double fixedS = double.NaN;
    private int outliers;

    public void Add(double timeS, Vec2 fix)
    {
        if (double.IsNaN(fixedS))
        {
            Restart(timeS, fix);
            return;
        }
        var dt = timeS - fixedS;
        if (dt <= 0)
            return;

        var predicted = PlaceVarianceAfter(dt);
        var spread = predicted + noiseVariance;
        var surprise = fix - (at + (velocity * dt));
        var sigmasSquared = surprise.LengthSquared / spread;
        if (sigmasSquared > 25 && surprise.Length > FastestMps * Math.Min(dt, 1))
        {
            // A jump that persists is no outlier: the sensor really is there.
            if (++outliers == OutliersInARow)
                Restart(timeS, fix);
            return;
        }

        var cross = covariance + (speedVariance * dt) + (agility * dt * dt / 2);
        at += (velocity * dt) + (surprise * (predicted / spread));
        velocity += surprise * (cross / spread);
        drift = drift.Lerp(velocity, 1 - Math.Exp(-dt / DriftMemoryS));
        speedVariance += (agility * dt) - (cross * cross / spread);
        (placeVariance, covariance) = (predicted * noiseVariance / spread, cross * noiseVariance / spread);
        // With the right process noise, sigmasSquared averages 2.
        agility = Math.Clamp(agility * Math.Exp(0.1 * (Math.Min(sigmasSquared, 12) - 2.5)), 0.03, 30);
        (fixedS, outliers) = (timeS, 0);
    }

    public SensorView? View(double timeS)
    {
        if (double.IsNaN(fixedS))
            return null;
        var ageS = timeS - fixedS;
        var now = at + (velocity * Math.Min(ageS, LongestCoastS));
        var errorM = 3 * Math.Sqrt(PlaceVarianceAfter(ageS));
        var onRoute =
            route is not null && route.At(fixedS).DistanceTo(at) <= (3 * Math.Sqrt(placeVariance)) + OffRouteM;
        if (ageS <= LongestCoastS)
            return new SensorView(timeS, now, velocity, drift, errorM, onRoute ? route : null, ageS);
        // A sensor that has fallen silent is looked for along its route, or else a little way on from where it was
        // heading.
        return onRoute
            ? new SensorView(timeS, at + route!.At(timeS) - route.At(fixedS), default, default, errorM, route, ageS)
            : new SensorView(
                timeS,
                now + (drift * Math.Min(ageS - LongestCoastS, LongestDriftS)),
                default,
                default,
                errorM,
                null,
                ageS
            );
    }

    private double PlaceVarianceAfter(double dt) =>
        placeVariance + (dt * ((2 * covariance) + (dt * (speedVariance + (agility * dt / 3)))));

    private void Restart(double timeS, Vec2 fix)
    {
        (at, velocity, drift, fixedS, outliers) = (fix, default, default, timeS, 0);
        (placeVariance, covariance, speedVariance, agility) = (noiseVariance, 0, 9, 0.5);
    }
}
