using System.Diagnostics;
using System.Reactive;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Estimation;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Safety;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live;

/// <summary>
/// The rolling-horizon loop. Events update the estimate, the planner proposes orders from a snapshot of it, the
/// supervisor makes them safe, and guidance turns them into setpoints for the fleet.
/// </summary>
/// <param name="planning">
/// Where the planner runs: on the spot in virtual time, and on a thread of its own beside real vehicles.
/// </param>
internal sealed class Loop(Site site, IPlanner planner, IFleet fleet, Clock clock, IScheduler planning)
{
    /// <summary>
    /// Beside real vehicles, silence is judged this long after a tick, so that the new plan is ready for the next one.
    /// </summary>
    public const double WatchS = 0.04;

    private readonly SafetySupervisor supervisor = new(site, planner);

    /// <summary>What the planner threw, if it did. The mission then ends, and the fleet flies home.</summary>
    public Exception? PlannerFault => supervisor.PlannerFault;

    private bool IsVirtual => planning == Scheduler.Immediate;

    /// <summary>
    /// Flies the mission once subscribed to. Passes on every event and plan, and ends when the fleet is home.
    /// </summary>
    /// <param name="news">Sensors' fixes and the operator's orders, on the loop's clock.</param>
    /// <param name="isHome">Lets the run wait for drones that guidance is not flying.</param>
    /// <param name="fromS">The mission's time now, when it goes on after a restart.</param>
    public IObservable<RunEvent> Run(IObservable<RunEvent> news, Func<bool>? isHome = null, double fromS = 0) =>
        Observable.Defer(() =>
        {
            var startS = clock.NowS - fromS;
            double NowS() => Math.Round(clock.NowS - startS, 3);
            var world = new StateEstimator(site);
            IGuidance guidance = site.Scenario.HasReturnRoutes ? new RouteGuidance(site, fleet) : new Guidance(site);
            Snapshot Now() => guidance.Annotate(world.Snapshot(NowS()));
            var timeUp = Observable
                .Timer(TimeSpan.FromSeconds(Math.Max(0, site.Scenario.Run.DurationS - fromS)), clock)
                .Where(_ => !world.Recalled)
                .Select(_ => new Recalled(NowS()));

            var aborted = Every(site.StepS)
                .Where(_ => PlannerFault is not null && !world.Recalled)
                .Select(_ => new Recalled(NowS()));
            return Observable
                .Merge(fleet.Events, news, timeUp, aborted)
                .Publish(events =>
                    Every(Timing.TickS)
                        .Publish(ticks =>
                        {
                            var alarms = events
                                .Where(world.Apply)
                                .Select(_ => Unit.Default)
                                .Merge(
                                    (IsVirtual ? ticks : Every(Timing.TickS, WatchS)).Where(_ =>
                                        world.DetectFailures(NowS())
                                    )
                                );
                            var overdue = Every(site.StepS)
                                .Where(_ => supervisor.IsOverdue(NowS()))
                                .Select(_ => supervisor.Review(Now()));
                            var plans = Every(site.StepS)
                                .Merge(alarms)
                                .OneAtATime(() => Replan(Now()))
                                .Merge(overdue)
                                .Do(guidance.Follow);
                            var allHome = ticks
                                .Do(_ => fleet.Fly(guidance.Steer(NowS(), world.Drones, world.Zones)))
                                .Where(_ => world.Recalled && guidance.IsIdle && isHome?.Invoke() != false);
                            return events.Merge(plans).TakeUntil(allHome);
                        })
                );
        });

    private IObservable<Unit> Every(double seconds, double firstS = 0) =>
        Observable.Timer(TimeSpan.FromSeconds(firstS), TimeSpan.FromSeconds(seconds), clock).Select(_ => Unit.Default);

    private IObservable<Plan> Replan(Snapshot world)
    {
        var start = Stopwatch.GetTimestamp();
        var assessed = supervisor.Assess(world);
        return Observable
            .Start(() => Timed(supervisor.Propose(assessed), start), planning)
            .ObserveOn(clock)
            .Delay(TimeSpan.FromSeconds(IsVirtual ? site.Scenario.Run.PlanLatencyS : 0), clock)
            .Select(supervisor.Approve);
    }

    private static Plan Timed(Plan plan, long start) =>
        plan with
        {
            ReplanMs = Stopwatch.GetElapsedTime(start).TotalMilliseconds,
        };
}
