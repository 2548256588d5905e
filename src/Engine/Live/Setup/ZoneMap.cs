using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>The no-fly zones at one instant, and the routes round them. Immutable.</summary>
internal sealed class ZoneMap
{
    private readonly IReadOnlyList<IReadOnlyList<Vec2>> rings;
    private readonly double trackingM;

    /// <param name="trackingM">How far a drone may stray from its setpoint. Every zone is grown by it.</param>
    public ZoneMap(IReadOnlyList<IReadOnlyList<Vec2>> rings, double trackingM)
        : this(rings, trackingM, null) { }

    private ZoneMap(IReadOnlyList<IReadOnlyList<Vec2>> rings, double trackingM, Router? initial)
    {
        (this.rings, this.trackingM) = (rings, trackingM);
        Router = new Router(rings, Router.FenceM + trackingM, Router.BufferM + trackingM);
        InitialRouter = initial ?? Router;
    }

    public Router Router { get; }

    /// <summary>The routes round the zones that were there at the start of the run.</summary>
    public Router InitialRouter { get; }

    public bool HasNewZones => Router != InitialRouter;

    public ZoneMap With(IReadOnlyList<Vec2> ring) => new([.. rings, ring], trackingM, InitialRouter);
}
