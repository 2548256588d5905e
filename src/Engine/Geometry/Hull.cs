namespace SwarmControl.Engine.Geometry;

/// <summary>The convex hull of a few places: a point, a straight leg, or the air that a leg sweeps.</summary>
internal sealed class Hull
{
    /// <summary>The distance is found to within this.</summary>
    private const double ToleranceM = 0.001;

    /// <summary>Hulls of a few corners need about five steps. Stopping early only lowers the bound.</summary>
    private const int MostSteps = 16;

    private readonly Vec3[] corners;

    public Hull(params Vec3[] corners) => (this.corners, Box) = (corners, Box.Round(corners));

    public Box Box { get; }

    public Vec3 LastCorner => corners[^1];

    public bool IsApartFrom(Hull other, double metres) =>
        !Box.IsWithin(other.Box, metres) || DistanceTo(other, metres) >= metres;

    /// <summary>
    /// A lower bound of the distance, by the method of Gilbert, Johnson and Keerthi (1988). It is exact to a millimetre
    /// unless it reaches <paramref name="enoughM"/>.
    /// </summary>
    public double DistanceTo(Hull other, double enoughM = double.PositiveInfinity)
    {
        var nearest = corners[0] - other.corners[0];
        var (a, b, c, lowerM) = (nearest, nearest, nearest, 0.0);
        for (var step = 0; step < MostSteps; step++)
        {
            var upperM = nearest.Length;
            if (upperM < ToleranceM)
                return 0;
            var next = Furthest(nearest * -1) - other.Furthest(nearest);
            lowerM = Math.Max(lowerM, nearest.Dot(next) / upperM);
            if (lowerM >= enoughM || upperM - lowerM < ToleranceM)
                break;
            var (ab, ac, bc) = (NearestOn(next, a, b), NearestOn(next, a, c), NearestOn(next, b, c));
            (nearest, a, b, c) =
                ab.LengthSquared <= Math.Min(ac.LengthSquared, bc.LengthSquared) ? (ab, next, a, b)
                : ac.LengthSquared <= bc.LengthSquared ? (ac, next, a, c)
                : (bc, next, b, c);
            if (nearest.Length >= upperM)
                break;
        }
        return lowerM;
    }

    /// <summary>The point of a triangle that is nearest the origin.</summary>
    private static Vec3 NearestOn(Vec3 a, Vec3 b, Vec3 c)
    {
        var (ab, bc, ca) = (a.Cross(b), b.Cross(c), c.Cross(a));
        var normal = ab + bc + ca;
        if (normal.LengthSquared > 1e-9 && normal.Dot(ab) >= 0 && normal.Dot(bc) >= 0 && normal.Dot(ca) >= 0)
            return normal * (normal.Dot(a) / normal.LengthSquared);
        return Shorter(NearestOn(a, b), Shorter(NearestOn(a, c), NearestOn(b, c)));
    }

    private static Vec3 NearestOn(Vec3 a, Vec3 b) => a + ((b - a) * default(Vec3).ShareAlong(a, b));

    private static Vec3 Shorter(Vec3 a, Vec3 b) => a.LengthSquared <= b.LengthSquared ? a : b;

    private Vec3 Furthest(Vec3 direction)
    {
        var (best, most) = (corners[0], corners[0].Dot(direction));
        for (var i = 1; i < corners.Length; i++)
        {
            if (corners[i].Dot(direction) is var along && along > most)
                (best, most) = (corners[i], along);
        }
        return best;
    }
}

/// <summary>A box along the axes, for quickly ruling out what is far away.</summary>
internal readonly record struct Box(Vec3 Low, Vec3 High)
{
    public static Box Round(params ReadOnlySpan<Vec3> places)
    {
        var (low, high) = (places[0], places[0]);
        foreach (var at in places[1..])
        {
            low = new Vec3(double.MinNative(low.X, at.X), double.MinNative(low.Y, at.Y), double.MinNative(low.Z, at.Z));
            high = new Vec3(
                double.MaxNative(high.X, at.X),
                double.MaxNative(high.Y, at.Y),
                double.MaxNative(high.Z, at.Z)
            );
        }
        return new Box(low, high);
    }

    public bool IsWithin(in Box other, double metres) =>
        Low.X - other.High.X < metres
        && other.Low.X - High.X < metres
        && Low.Y - other.High.Y < metres
        && other.Low.Y - High.Y < metres
        && Low.Z - other.High.Z < metres
        && other.Low.Z - High.Z < metres;
}
