using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>
/// What terrain takes from a planner that counts heights from the ground: reach, footprint and speed.
/// </summary>
internal sealed class TerrainConstraints(Site site)
{
    /// <summary>How far a drone may sag from its height where the slope changes.</summary>
    public const double SagM = 3;

    /// <summary>The share of its climb rate that a drone gives to following the ground.</summary>
    private const double ClimbShare = 0.7;

    /// <summary>
    /// A length that is blocked is asked to shrink by this much, until it is clear or another station is put on it.
    /// </summary>
    private const double Shrink = 0.85;

    private readonly Terrain ground = site.Terrain;

    public static double SpeedMps(Drone spec, double slope) => ClimbShare * spec.MaxClimbMps / Math.Max(slope, 1e-6);

    public bool Links(Vec3 a, Vec3 b, double rangeM) =>
        ground.ToLocal(a).DistanceTo(ground.ToLocal(b)) <= rangeM
        && ground.HasLineOfSight(ground.ToLocal(a), ground.ToLocal(b));

    /// <summary>The share of its length over flat ground that a link may have.</summary>
    /// <param name="spareM">By how much the drones could sink and still see.</param>
    public double LinkShare(Vec3 a, Vec3 b, double spareM)
    {
        var flatM = Math.Max(1, site.LinkM(a.Z - b.Z));
        var mostM = site.LinkM(ground.ToLocal(a).Z - ground.ToLocal(b).Z);
        return Math.Clamp(
            (
                ground.HasLineOfSight(Sunk(a, spareM), Sunk(b, spareM))
                    ? mostM
                    : Math.Min(mostM, Shrink * a.XY.DistanceTo(b.XY))
            ) / flatM,
            0.02,
            1
        );
    }

    /// <summary>The share of a footprint over flat ground that a station has towards a sensor.</summary>
    public double CoverShare(Vec2 station, Vec2 sensor, double spareM)
    {
        var drone = station.AtHeight(site.StationAltM);
        var mostM = site.Radio.FootprintM(ground.ToLocal(drone).Z - ground.HeightM(sensor));
        var sees = ground.HasLineOfSight(Sunk(drone, spareM), ground.ToLocal(sensor.AtHeight(Terrain.AntennaM / 2)));
        return Math.Clamp(
            (sees ? mostM : Math.Min(mostM, Shrink * station.DistanceTo(sensor))) / Math.Min(site.FootprintM, 1e5),
            0.001,
            1
        );
    }

    /// <summary>The level flight that takes as long as a route, and as much energy.</summary>
    public double LevelM(Route route, Drone spec)
    {
        var (metres, steps) = (0.0, 1 + (int)(route.LengthM / (3 * ground.StepM)));
        for (var i = 0; i < steps; i++)
        {
            var (from, to) = (route.After(route.LengthM * i / steps), route.After(route.LengthM * (i + 1) / steps));
            var liftJ = spec.Power.Airframe.WeightN * Math.Max(0, ground.HeightM(to) - ground.HeightM(from));
            metres +=
                (route.LengthM / steps * Math.Max(1, spec.MaxSpeedMps / SpeedMps(spec, ground.Steepest(from, to))))
                + (liftJ / spec.Power.HoverW * spec.MaxSpeedMps);
        }
        return metres;
    }

    private Vec3 Sunk(Vec3 at, double byM) =>
        ground.ToLocal(at.Z < site.FloorM - 1 ? at : at with { Z = Math.Max(at.Z / 2, at.Z - byM) });
}
