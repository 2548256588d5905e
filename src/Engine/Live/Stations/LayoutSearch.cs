using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Carries one layout from step to step. Its effort is counted in moves, so the result never depends on the machine.
/// </summary>
internal sealed class LayoutSearch(Site site, EnergyEstimator energy, WindowMethod? method, LayoutParameters parameters)
{
    private readonly HysteresisMargin dropMargin = HysteresisMargin.Drop(site.Scenario.Relay.Alpha).Under(site.Mesh);
    private readonly double[] retryAtS = new double[site.Scenario.Sensors.Count];
    private readonly Cause?[] causes = new Cause?[site.Scenario.Sensors.Count];
    private readonly RollingWindow? window = method is { } chosen
        ? new RollingWindow(site, chosen, parameters.Window)
        : null;
    private double rebuildAtS;
    private int dropTurn,
        rebuildTurn,
        lastBudget;

    public Layout Layout { get; private set; } = new(new FeasibleRegion(site, energy, parameters));

    /// <summary>Why a sensor is left out of the layout, or null when it is served.</summary>
    public Cause? WhyUnserved(int sensor) => Layout.Serves[sensor] ? null : causes[sensor] ?? Cause.TooFewDrones;

    /// <param name="budget">The most stations that can be manned.</param>
    public WindowUse Update(Snapshot world, int budget)
    {
        var (demands, region) = (new CoverageDemands(site, energy, world.Sensors, parameters), Layout.Region);
        var isRooted = region.Bases.Select(home => home.Id).SequenceEqual(world.Bases.Select(home => home.Id));
        (region.Bases, region.Reception) = (world.Bases, world.Reception);
        if (!isRooted)
            Layout = new Layout(region);
        foreach (
            var walledOff in !world.Zones.HasNewZones
                ? []
                : Layout.Stations.FindAll(station => !region.CanHold(region.Nearest(station.At)))
        )
        {
            Layout.RemoveSubtree(walledOff);
        }

        Search(world, demands, budget);
        return window?.Improve(Layout, demands, world, budget) ?? WindowUse.NotTried;
    }

    private void Search(Snapshot world, CoverageDemands demands, int budget)
    {
        var (opening, shrinking) = (Layout.Stations.Count == 0, Layout.Stations.Count > budget);
        if (budget > lastBudget)
            Array.Clear(retryAtS);
        lastBudget = budget;

        Layout.Follow(demands);
        Layout.Repair(budget);
        Layout.Trim(int.MaxValue);
        Prune(
            Layout,
            shrinking ? HysteresisMargin.Admit : dropMargin,
            shrinking
                ? Math.Min(Layout.Stations.Count, parameters.LargestRebuilt)
                : 2 + (Layout.Stations.Count / parameters.StationsPerDropTry)
        );
        Layout.Trim(budget);
        Grow(demands, budget, world.TimeS);
        if (opening)
            Prune(Layout, HysteresisMargin.Keep, Layout.Stations.Count);

        var isShort = Enumerable.Range(0, demands.Count).Any(i => WhyUnserved(i) == Cause.TooFewDrones);
        if (
            budget == 0
            || Layout.Stations.Count > parameters.LargestRebuilt
            || !(opening || shrinking || (isShort && world.TimeS >= rebuildAtS))
        )
        {
            return;
        }

        rebuildAtS = world.TimeS + parameters.RebuildS;
        for (var tries = opening || shrinking ? parameters.OpeningRebuilds : 1; tries > 0; tries--)
        {
            if (TryRebuild(demands, budget, opening))
                rebuildAtS = world.TimeS + parameters.SettleS;
        }
    }

    private void Grow(CoverageDemands demands, int budget, double timeS)
    {
        List<int> due = [];
        for (var i = 0; i < demands.Count; i++)
        {
            if (Layout.Serves[i])
                causes[i] = null;
            else if (demands.Exclusions[i] is { } bar)
                causes[i] = bar;
            else if (timeS >= retryAtS[i] && (causes[i] = demands.Obstacle(i)) is null)
                due.Add(i);
        }
        if (due.Count == 0)
            return;
        foreach (var (sensor, hadEnough) in new LayoutGrowth(Layout, demands, due).Run(budget))
        {
            retryAtS[sensor] = timeS + parameters.RetryS;
            if (hadEnough)
                causes[sensor] = WhyNoChain();
        }
    }

    private Cause WhyNoChain() =>
        site.Mesh.MaxHops is not null ? Cause.TooManyHops
        : energy.Zones.Router.Fence.IsEmpty ? Cause.OutOfRange
        : Cause.NoRoute;

    private void Prune(Layout layout, HysteresisMargin margin, int tries)
    {
        for (; tries > 0 && layout.Stations.Count > 0; tries--)
        {
            dropTurn = (dropTurn + 1) % layout.Stations.Count;
            layout.TryDrop(layout.Stations[dropTurn], margin);
        }
    }

    /// <summary>
    /// Greedy growth can end in a local optimum, so this restarts it from nothing, from another sensor each time.
    /// </summary>
    /// <param name="costsNothing">
    /// Whether no drone has left for the present layout, so that a smaller one is reason enough.
    /// </param>
    private bool TryRebuild(CoverageDemands demands, int budget, bool costsNothing)
    {
        var sensors = Enumerable
            .Range(0, demands.Count)
            .Where(i => WhyUnserved(i) is null or Cause.TooFewDrones)
            .ToList();
        if (sensors.Count == 0)
            return false;
        var restarted = new Layout(Layout.Region);
        // A large prime stride visits every sensor, and neighbours in the list, which are often one team, far apart.
        new LayoutGrowth(restarted, demands, sensors).Run(
            budget,
            sensors[(int)(rebuildTurn++ * 7919L % sensors.Count)]
        );
        Prune(restarted, HysteresisMargin.Keep, restarted.Stations.Count);
        new LayoutGrowth(restarted, demands, sensors.Where(i => !restarted.Serves[i])).Run(budget);

        var gain = restarted.Priority - Layout.Priority;
        var better = costsNothing
            ? gain > 1e-9 || (gain > -1e-9 && restarted.Stations.Count < Layout.Stations.Count)
            : gain > parameters.RebuildGainShare * Layout.Priority;
        if (better)
            Layout = restarted;
        return better;
    }
}
