using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>A place for a drone to hold.</summary>
internal class Station(Vec2 at, double heightM)
{
    public Vec2 At { get; set; } = at;

    /// <summary>Above the ground.</summary>
    public double HeightM { get; set; } = heightM;

    public AglVec3 Place => At.AboveGround(HeightM);

    /// <summary>Whether it is on the second of two routes.</summary>
    public bool IsOnBackupRoute { get; init; }

    /// <summary>Whether it only closes a loop, so that nothing is cut off while it is empty.</summary>
    public bool IsBackupLink { get; init; }

    /// <summary>Whether its drone must wait for another to take over its sensors before it can move on.</summary>
    public virtual bool CoversSensors => false;

    /// <summary>Whether its drone may be moved to another station while this one is still needed.</summary>
    public virtual bool CanLendDrone => true;
}
