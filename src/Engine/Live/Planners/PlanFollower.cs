using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>
/// A plan made ready for the live loop, whose guidance then flies it within limits and keeps its drones apart.
/// </summary>
internal sealed class PlanFollower
{
    private readonly Vec3?[][] paths;
    private readonly double leadS;

    /// <param name="paths">For each drone, its place at each step, or null at the base.</param>
    public PlanFollower(Scenario scenario, Vec3?[][] paths)
    {
        // A plan has no drones when the base hears every sensor at every step.
        (this.paths, Steps) = (paths, paths.FirstOrDefault()?.Length ?? scenario.Relay.Steps ?? 1);
        var costs = new LegCosts(scenario);
        // Drones start on the ground, so the sensors wait for as long as deployment takes.
        leadS = Math.Ceiling(
            paths.Select(path => path[0]).OfType<Vec3>().Select(costs.FromPadS).DefaultIfEmpty().Max()
                + 10
                + (2 * paths.Length)
        );
        Track Later(Track track) =>
            new(
                track
                    .Points.Where(point => point.TimeS > 0)
                    .Prepend(new TrackPoint(0, track.At(0)))
                    .Select(point => point with { TimeS = point.TimeS + leadS })
            );
        Scenario = scenario with
        {
            Sensors = [.. scenario.Sensors.Select(sensor => sensor with { Track = Later(sensor.Track), Route = null })],
            Run = scenario.Run with
            {
                WarmupS = leadS,
                DurationS = leadS + Math.Max(1, Math.Ceiling((Steps - 1) * scenario.Relay.StepS)),
            },
            Faults = [.. scenario.Faults.Select(fault => fault with { AtS = fault.AtS + leadS })],
            Relay = scenario.Relay with { StepS = 1 },
        };
        StepS = scenario.Relay.StepS;
    }

    /// <summary>The scenario, delayed until the fleet is deployed.</summary>
    public Scenario Scenario { get; }

    public int Steps { get; }

    public double StepS { get; }

    public double TimeOf(int step) => leadS + (step * StepS);

    public IPlanner Follower(Site site) => new Planner(this, site);

    private sealed class Planner(PlanFollower follower, Site site) : IPlanner
    {
        /// <summary>How early a drone aims to be on its next position.</summary>
        private const double EarlyS = 3;

        /// <summary>How finely the pace over terrain is chosen.</summary>
        private const double SpeedStepMps = 0.5;

        private readonly EnergyEstimator energy = new(site);

        public Plan Replan(Snapshot world)
        {
            var step = Math.Clamp(
                (int)Math.Floor((world.TimeS - follower.leadS) / follower.StepS) + 1,
                0,
                follower.Steps - 1
            );
            energy.Zones = world.Zones;
            Order[] orders =
            [
                .. world.Drones.Select(
                    (drone, i) =>
                        drone.TakesOrders && follower.paths.ElementAtOrDefault(i)?[step] is { } goal
                            ? Towards(drone, site.Terrain.ToAgl(goal), step, world.TimeS)
                            : default
                ),
            ];
            return new Plan(
                world.TimeS,
                orders,
                [.. orders.Where(order => !order.IsHomeward).Select(order => order.Goal)],
                [],
                []
            );
        }

        /// <summary>
        /// At an even pace, so that two drones in range at both ends of a step are in range throughout.
        /// </summary>
        private Order Towards(in DroneView drone, AglVec3 goal, int step, double nowS)
        {
            var (metres, leftS) = (
                energy.Zones.Router.LengthM(drone.At.XY, goal.XY),
                follower.TimeOf(step) - EarlyS - nowS
            );
            var isEven = step > 0 && drone.At.Z >= site.Band.FloorM - 1 && leftS > 1;
            var speedMps = isEven
                ? Math.Clamp(1.1 * metres / leftS, 1, drone.Spec.MaxSpeedMps)
                : drone.Spec.MaxSpeedMps;
            if (isEven && !site.Terrain.IsFlat && energy.Zones.Router.Find(drone.At.XY, goal.XY) is { } route)
            {
                // Steep stretches are flown slowly, so the rest must be faster.
                var following = drone.Spec.Over(site.Terrain);
                while (speedMps < drone.Spec.MaxSpeedMps && following.Along(route, speedMps).Seconds > leftS)
                    speedMps = Math.Min(drone.Spec.MaxSpeedMps, speedMps + SpeedStepMps);
            }
            return drone.IsGrounded && energy.To(drone, goal.XY).StayS < 0
                ? default
                : new Order(TaskType.Relay, goal, speedMps);
        }
    }
}
