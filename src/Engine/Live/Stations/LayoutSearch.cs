using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Carries one layout from step to step. Its effort is counted in moves, so the result never depends on the machine.
/// </summary>
internal sealed class LayoutSearch(Site site, EnergyEstimator energy, WindowMethod? method)
{
    private const double RetryS = 10,
        RebuildS = 10,
        SettleS = 60;
    private const int LargestRebuilt = 60,
        OpeningRebuilds = 12;

    private readonly HysteresisMargin ease = HysteresisMargin.Drop(site.Scenario.Relay.Alpha);
    private readonly double[] retryAtS = new double[site.Scenario.Sensors.Count];
    private readonly Cause?[] causes = new Cause?[site.Scenario.Sensors.Count];
    private readonly RollingWindow? window = method is { } chosen ? new RollingWindow(site, chosen) : null;
    private double rebuildAtS;
    private int dropTurn,
        rebuildTurn,
        lastBudget;

    public Layout Layout { get; private set; } = new(new FeasibleRegion(site, energy));

    /// <summary>Why a sensor is left out of the layout, or null when it is served.</summary>
    public Cause? WhyUnserved(int sensor) => Layout.Serves[sensor] ? null : causes[sensor] ?? Cause.TooFewDrones;

    /// <param name="budget">The most stations that can be manned.</param>
    public WindowUse Update(Snapshot world, int budget)
    {
        var (demands, ground) = (new CoverageDemands(site, energy, world.Sensors), Layout.Region);
        var isRooted = ground.Bases.SequenceEqual(world.Bases);
        (ground.Bases, ground.Reception) = (world.Bases, world.Reception);
        if (!isRooted)
            Layout = new Layout(ground);
        foreach (
            var walledOff in site.Router == site.InitialRouter
                ? []
                : Layout.Stations.FindAll(station => !ground.CanHold(ground.Nearest(station.At)))
        )
        {
            Layout.RemoveSubtree(walledOff);
        }

        Search(world, demands, budget);
        return window is not null && world.Reception.IsClear && site.Hills is null
            ? window.Improve(Layout, demands, world, budget)
            : WindowUse.NotTried;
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
            shrinking ? HysteresisMargin.Admit : ease,
            shrinking ? Math.Min(Layout.Stations.Count, LargestRebuilt) : 2 + (Layout.Stations.Count / 32)
        );
        Layout.Trim(budget);
        Grow(demands, budget, world.TimeS);
        if (opening)
            Prune(Layout, HysteresisMargin.Keep, Layout.Stations.Count);

        var isShort = Enumerable.Range(0, demands.Count).Any(i => WhyUnserved(i) == Cause.TooFewDrones);
        if (
            budget == 0
            || Layout.Stations.Count > LargestRebuilt
            || !(opening || shrinking || (isShort && world.TimeS >= rebuildAtS))
        )
            return;
        rebuildAtS = world.TimeS + RebuildS;
        for (var tries = opening || shrinking ? OpeningRebuilds : 1; tries > 0; tries--)
        {
            if (TryRebuild(demands, budget, opening))
                rebuildAtS = world.TimeS + SettleS;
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
            retryAtS[sensor] = timeS + RetryS;
            if (hadEnough)
                causes[sensor] = site.Router.Fence.IsEmpty ? Cause.OutOfRange : Cause.NoRoute;
        }
    }

    private void Prune(Layout layout, HysteresisMargin margin, int tries)
    {
        for (; tries > 0 && layout.Stations.Count > 0; tries--)
        {
            dropTurn = (dropTurn + 1) % layout.Stations.Count;
            layout.TryDrop(layout.Stations[dropTurn], margin);
        }
    }

    /// <summary>
    /// Greedy growth can corner itself, so this grows a rival from nothing, from another sensor each time.
    /// </summary>
    /// <param name="costsNothing">
    /// Whether no drone has left for the present layout, so that a smaller rival is reason enough.
    /// </param>
    private bool TryRebuild(CoverageDemands demands, int budget, bool costsNothing)
    {
        var sensors = Enumerable
            .Range(0, demands.Count)
            .Where(i => WhyUnserved(i) is null or Cause.TooFewDrones)
            .ToList();
        if (sensors.Count == 0)
            return false;
        var rival = new Layout(Layout.Region);
        // A large prime stride visits every sensor, and neighbours in the list, which are often one team, far apart.
        new LayoutGrowth(rival, demands, sensors).Run(budget, sensors[(int)(rebuildTurn++ * 7919L % sensors.Count)]);
        Prune(rival, HysteresisMargin.Keep, rival.Stations.Count);
        new LayoutGrowth(rival, demands, sensors.Where(i => !rival.Serves[i])).Run(budget);

        var gain = rival.Priority - Layout.Priority;
        var better = costsNothing
            ? gain > 1e-9 || (gain > -1e-9 && rival.Stations.Count < Layout.Stations.Count)
            : gain > 0.08 * Layout.Priority;
        if (better)
            Layout = rival;
        return better;
    }
}
