using System.Collections.Concurrent;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Sitl;

namespace SwarmControl.Sim;

/// <summary>The live loop, flying simulated drones in virtual time.</summary>
internal sealed class Simulation
{
    private readonly Func<Site, IPlanner> planner;

    /// <param name="planner">By default, the one that <c>run</c> uses by default.</param>
    /// <param name="margins">By default those of a simulated drone, which follows its setpoints exactly.</param>
    /// <exception cref="InputException">The scenario cannot be flown.</exception>
    public Simulation(Scenario scenario, Func<Site, IPlanner>? planner = null, FlightMargins? margins = null)
    {
        this.planner = planner ?? (site => BuiltInPlanners.Named("auto", site));
        (Scenario, Site) = (
            scenario,
            scenario.Run.As == FlownAs.Ideal ? new Site(scenario, margins ?? SimulatedWorld.Margins) : AsFlown(scenario)
        );
        if (scenario.Run.EndsWhenCharged && ChargingDispatcher.FieldOf(Site) is { Unreached: [var first, ..] } field)
        {
            throw new InfeasibleException(
                $"no position in the altitude band charges {scenario.Sensors[first].Id}, so the run would never end"
                    + field.TerrainAdvice(first)
            );
        }

        foreach (var (i, drone) in scenario.Fleet.Drones.Index().Where(entry => entry.Item.Pad is not null))
        {
            var fault =
                Site.Pads[i].Z != 0 || Site.Pads[i].XY.DistanceTo(scenario.Bases[0].XY) > Pads.FieldRadiusM(scenario)
                    ? $"must be on the ground within {Pads.FieldRadiusM(scenario):0} m of the base, "
                        + "where drones may fly low"
                    : Pads.Problem(Site.Pads, i, scenario, Site.Zones.Router.Buffer, Site.ClearanceM);
            if (fault is not null)
                throw new InputException($"fleet.drones[{i}].pad", $"the pad of {drone.Id} {fault}");
        }
    }

    /// <summary>The truth, with its tracks and faults.</summary>
    public Scenario Scenario { get; }

    /// <summary>What the loop is told.</summary>
    public Site Site { get; }

    /// <summary>What an operator asks for, from any thread.</summary>
    public ConcurrentQueue<Intervention> Orders { get; } = new();

    /// <summary>Runs until the fleet is home or it is stopped. The last event is always <see cref="Ended"/>.</summary>
    /// <param name="speed">Times real time, or null for as fast as possible.</param>
    /// <exception cref="PlannerException">The planner threw. The fleet was brought home first.</exception>
    public void Run(Action<RunEvent> observe, double? speed = null, CancellationToken stop = default)
    {
        var clock = new Clock();
        using var world = new SimulatedWorld(Scenario, Site);
        var (homeS, frameS) = (double.PositiveInfinity, 0.0);
        using var watching = world
            .Truth.Do(runEvent => frameS = runEvent is Frame ? runEvent.TimeS : frameS)
            .Subscribe(observe);
        // Subscribed before the loop, so at each instant the world moves first and guidance answers.
        using var ticking = Observable
            .Timer(TimeSpan.Zero, TimeSpan.FromSeconds(Timing.TickS), clock)
            .Subscribe(_ => world.Tick());
        var loop = new Loop(Site, planner(Site), world, clock, Scheduler.Immediate);
        using var flying = loop.Run(world.Fixes, () => world.IsHome).Subscribe(observe, () => homeS = clock.NowS);

        clock.Run(speed, until: () =>
        {
            while (Orders.TryDequeue(out var order))
            {
                clock.Speed =
                    order.Command == OperatorCommand.Pause ? 0
                    : order.Command == OperatorCommand.Play ? order.Speed
                    : clock.Speed;
                world.Apply(order with { TimeS = Math.Round(clock.NowS, 3) });
            }
            return frameS >= homeS || stop.IsCancellationRequested;
        });
        observe(new Ended(frameS, Complete: frameS >= homeS && loop.PlannerFault is null));
        if (loop.PlannerFault is { } fault)
            throw new PlannerException(fault);
    }

    /// <summary>The site that <c>sitl</c> flies: with its pads, and the margins that <c>fly</c> keeps.</summary>
    private static Site AsFlown(Scenario scenario)
    {
        var pads = SitlVehicle.PadsFor(scenario);
        var drones = scenario.Fleet.Drones.Zip(pads, (drone, pad) => drone with { Pad = pad });
        return Deployment.SiteFor(
            scenario with
            {
                Fleet = scenario.Fleet with { Drones = [.. drones] },
            },
            Control.Stream
        );
    }
}
