using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>The coordinates that a file's samples are evenly spaced in.</summary>
internal abstract record Projection
{
    /// <summary>Metres east and north of the scenario's origin.</summary>
    public static Projection Local { get; } = new LocalMetres();

    /// <summary>Longitude as x, and latitude as y.</summary>
    public static Projection Degrees { get; } = new Geographic();

    /// <summary>Roughly how long one unit of y is.</summary>
    public virtual double MetresPerUnit => 1;

    /// <param name="frame">Only <see cref="Local"/> needs none.</param>
    public abstract Vec2 FromLocal(Vec2 at, LocalFrame? frame);

    private sealed record LocalMetres : Projection
    {
        public override Vec2 FromLocal(Vec2 at, LocalFrame? frame) => at;
    }

    private sealed record Geographic : Projection
    {
        public override double MetresPerUnit => 111_000;

        /// <summary>Longitudes run on across the antimeridian, on the origin's side of it.</summary>
        public override Vec2 FromLocal(Vec2 at, LocalFrame? frame)
        {
            var (latDeg, lonDeg, _) = frame!.ToGeo(at.AtHeight(0));
            return new Vec2(lonDeg - (360 * Math.Round((lonDeg - frame.Origin.LonDeg) / 360)), latDeg);
        }
    }
}
