namespace SwarmControl.Engine.Geometry;

/// <summary>A horizontal path: straight legs between at least two points.</summary>
internal sealed record Route(Vec2[] Points)
{
    public double LengthM
    {
        get
        {
            var metres = 0.0;
            for (var i = 1; i < Points.Length; i++)
                metres += Points[i - 1].DistanceTo(Points[i]);
            return metres;
        }
    }

    /// <summary>The place reached after flying some way along, or the end.</summary>
    public Vec2 After(double metres)
    {
        for (var i = 1; i < Points.Length; i++)
        {
            var leg = Points[i - 1].DistanceTo(Points[i]);
            if (metres < leg)
                return Points[i - 1].Lerp(Points[i], metres / leg);
            metres -= leg;
        }
        return Points[^1];
    }
}
