using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// One network of stations from the bases to the sensors. With redundancy there are two, with no node in common.
/// </summary>
internal sealed class GraphRoute
{
    private readonly GraphSearch search;
    private readonly GraphWindow? window;
    private readonly LookAhead? lookAhead;

    /// <param name="method">How to solve trajectory problems, or null for the local search alone.</param>
    public GraphRoute(
        Site site,
        StationGraph graph,
        EnergyEstimator energy,
        WindowMethod? method,
        GraphParameters parameters,
        bool isBackup
    )
    {
        Layout = new GraphLayout(site, graph, parameters, isBackup);
        if (method is { } chosen)
        {
            var (positions, problem) = (
                new WindowPositions(Layout, parameters),
                new WindowProblem(site, graph, energy, chosen, parameters.Window)
            );
            (window, lookAhead) = (
                new GraphWindow(Layout, positions, problem, parameters),
                new LookAhead(Layout, positions, problem, parameters)
            );
        }
        search = new GraphSearch(Layout, graph, energy, parameters, lookAhead);
    }

    public GraphLayout Layout { get; }

    /// <summary>Moves stations first, since that is quickest and free, and only then adds or drops any.</summary>
    public WindowUse Update(GraphStep step)
    {
        lookAhead?.Use = WindowUse.NotTried;
        search.Improve(step);
        var use = window?.Improve(step, search.IsShort(step)) ?? WindowUse.NotTried;
        search.Grow(step);
        search.Prune(step);
        return lookAhead?.Use is { } ahead && (ahead == WindowUse.Used || use == WindowUse.NotTried) ? ahead : use;
    }
}
