using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>The link models of a radio on some terrain.</summary>
/// <param name="Backbone">Joins drones to each other and to a base.</param>
/// <param name="Access">Joins a sensor to a drone.</param>
internal sealed record RadioLinks(ILinkModel Backbone, ILinkModel Access, Terrain Terrain)
{
    /// <summary>
    /// Above this share of the range over a base, a station loses more reach than it gains footprint.
    /// </summary>
    private const double HighestRangeShare = 0.7;

    /// <summary>How far above the ground a sensor's antenna is, and a base's at least.</summary>
    public double AntennaM { get; init; } = Terrain.AntennaM;

    /// <summary>Whether <see cref="Access"/> also joins a sensor straight to a base.</summary>
    public bool BaseHearsSensors { get; init; }

    public bool IsUniform => Backbone.IsUniform && Access.IsUniform;

    public Vec3 SensorAntenna(Vec2 at) => Terrain.ToLocal(at.AboveGround(AntennaM));

    public Vec3 BaseAntenna(AglVec3 at) =>
        Terrain.ToLocal(AntennaM > 0 && at.Z < AntennaM ? at with { Z = AntennaM } : at);

    /// <summary>The radius that a drone covers from a height over open, level ground.</summary>
    public double FootprintM(double heightM) => Access.RangeM(heightM - AntennaM);

    /// <summary>The greatest height that is worth flying over a base of some height.</summary>
    public double HighestUsefulM(double baseHeightM) => baseHeightM + (HighestRangeShare * Backbone.RangeM(0));

    public bool Hears(Vec3 drone, Vec2 sensor) => Access.IsUp(drone, SensorAntenna(sensor));

    public bool BaseHears(Vec3 antenna, Vec2 sensor) => BaseHearsSensors && Hears(antenna, sensor);

    /// <param name="rangeShare">What interference leaves of the backbone's range at a place.</param>
    public RadioLinks With(Func<Vec2, double> rangeShare) =>
        this with
        {
            Backbone = new ReducedRangeLink(Backbone, rangeShare),
        };
}
