using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// The discs that drones must be in, and the links that they must keep, at the end of a step. Nodes past the drones are
/// bases.
/// </summary>
internal sealed class MotionConstraints(int drones)
{
    private readonly List<(int Drone, Vec2 Centre, double RadiusM)> covers = [];
    private readonly List<(int Drone, int Uplink, double LengthM)> links = [];

    /// <summary>Whether each drone has a link to keep.</summary>
    public bool[] IsConstrained { get; } = new bool[drones];

    public void Cover(int drone, Vec2 centre, double radiusM) => covers.Add((drone, centre, radiusM));

    public void Link(int drone, int uplink, double lengthM)
    {
        links.Add((drone, uplink, lengthM));
        IsConstrained[drone] = true;
    }

    /// <summary>One sweep of alternating projection.</summary>
    public void Project(Vec2[] ends)
    {
        foreach (var (drone, centre, radiusM) in covers)
            ends[drone] = Projection.IntoDisc(ends[drone], centre, radiusM);
        foreach (var (drone, up, lengthM) in links)
            (ends[drone], ends[up]) = Projection.Together(ends[drone], true, ends[up], up < drones, lengthM);
    }

    /// <summary>How far each drone could move alone, in any direction, and break none.</summary>
    public double[] SlackM(Vec2[] ends)
    {
        var slackM = Array.ConvertAll(ends, _ => double.MaxValue);
        foreach (var (drone, centre, radiusM) in covers)
            slackM[drone] = Math.Min(slackM[drone], radiusM - ends[drone].DistanceTo(centre));
        foreach (var (drone, up, lengthM) in links)
        {
            var spareM = lengthM - ends[drone].DistanceTo(ends[up]);
            (slackM[drone], slackM[up]) = (Math.Min(slackM[drone], spareM), Math.Min(slackM[up], spareM));
        }
        return slackM;
    }
}
