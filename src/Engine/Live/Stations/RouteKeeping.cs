namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A mesh takes the route of fewest hops, whether or not the layout planned it, and loses packets when that breaks. So
/// stations move to keep the links that are in use, as far as their own discs and planned links allow.
/// </summary>
internal static class RouteKeeping
{
    /// <param name="inUse">Links between drones and bases, from the sensors inwards.</param>
    /// <param name="nodeOf">The station that a drone holds, or the base, if it is in the layout.</param>
    public static void KeepRoutes(
        this Layout layout,
        IEnumerable<(int From, int To)> inUse,
        Func<int, LayoutNode?> nodeOf
    )
    {
        foreach (var (from, to) in inUse)
        {
            if ((nodeOf(from), nodeOf(to)) is not ({ } outer, { } inner))
                continue;
            var linkM = HysteresisMargin.Keep.LinkM(outer.ReachM, inner.ReachM);
            layout.MoveToward(outer, inner.At, linkM);
            layout.MoveToward(inner, outer.At, linkM);
        }
    }
}
