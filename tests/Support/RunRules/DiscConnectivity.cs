using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>
/// A sensor is connected when a flying drone covers it and that drone has a chain of links to a base. This works that
/// out from the disc radio's three figures, by none of the engine's link code.
/// </summary>
internal sealed class DiscConnectivity(Scenario scenario)
{
    private const double ToleranceM = 1e-6;

    /// <summary>How far above the ground a sensor's antenna is.</summary>
    private const double AntennaM = 2;

    /// <summary>Lines of sight are sampled more finely than any grid of the tests.</summary>
    private const double SightStepM = 5;

    /// <summary>The engine samples a line of sight at other points, so the two may differ on one that grazes.</summary>
    private const double GrazingShare = 0.005;

    public IEnumerable<Violation> Misreported(List<Frame> frames, Summary summary)
    {
        var share = frames
            .Skip(1)
            .Where(frame => frame.TimeS >= scenario.Run.WarmupS && frame.TimeS <= scenario.Run.DurationS)
            .SelectMany(frame => Connected(frame))
            .Average(isConnected => isConnected ? 1.0 : (double?)0);
        var tolerance = scenario.Terrain.IsFlat ? 1e-9 : GrazingShare;
        if (share.HasValue != summary.Connected.HasValue || Math.Abs(share - summary.Connected ?? 0) > tolerance)
            yield return new(Rule.ReportedConnectivity, frames.Count - 1, $"says {summary.Connected}, is {share}");
    }

    /// <summary>For each sensor that is present and to be relayed, whether it is connected.</summary>
    /// <param name="without">A drone to leave out.</param>
    public IEnumerable<bool> Connected(Frame frame, int without = -1)
    {
        if (scenario.Radio is not DiscRadio radio)
            return ByTheEngine(frame, without);
        var faults = scenario.Faults.Where(fault => fault.IsOn(frame.TimeS)).ToList();
        Node NodeAt(Vec3 at) =>
            new(
                at,
                radio.LinkRangeM
                    * faults
                        .OfType<Interference>()
                        .Where(noise => Shapes.Contains(noise.Ring, at.XY))
                        .Aggregate(1.0, (share, noise) => Math.Min(share, noise.RangeShare))
            );

        var linked = scenario
            .Bases.Where((_, b) => !faults.OfType<BaseLoss>().Any(loss => loss.Base == b))
            .Select(at => NodeAt(at.XY.AtHeight(GroundM(at.XY) + at.Z)))
            .ToList();
        var bases = linked.Count;
        var waiting = frame
            .Drones.Where((d, i) => i != without && d.State == DroneState.Flying)
            .Where(drone => !drone.Flags.HasFlag(DroneFlags.RadioDown))
            .Select(drone => NodeAt(drone.At))
            .ToList();
        for (var i = 0; i < linked.Count; i++)
        {
            var reached = waiting.FindAll(node => Links(linked[i], node));
            linked.AddRange(reached);
            waiting.RemoveAll(reached.Contains);
        }

        return frame
            .Sensors.Where(
                (_, s) => scenario.Sensors[s].IsRelayed && !faults.OfType<SensorAbsent>().Any(f => f.Sensor == s)
            )
            .Select(sensor => linked.Skip(bases).Any(node => Covers(node.At, sensor)));
    }

    /// <summary>Another radio has no second implementation here, so only the summing of its links is checked.</summary>
    private IEnumerable<bool> ByTheEngine(Frame frame, int without)
    {
        var rest = frame.Drones.Select((drone, i) => i == without ? drone with { State = DroneState.Failed } : drone);
        return (frame with { Drones = [.. rest] }).Connected(scenario).OfType<bool>();
    }

    private bool Links(Node a, Node b) =>
        a.At.DistanceTo(b.At) <= Math.Min(a.RangeM, b.RangeM) + ToleranceM && Sees(a.At, b.At);

    private bool Covers(Vec3 drone, Vec2 sensor)
    {
        var (radio, groundM) = ((DiscRadio)scenario.Radio!, GroundM(sensor));
        var isInBeam =
            radio.BeamDeg is not { } beamDeg
            || drone.XY.DistanceTo(sensor) <= ((drone.Z - groundM) * Math.Tan(beamDeg * Math.PI / 360)) + ToleranceM;
        var isInRange =
            radio.SensorRangeM is not { } rangeM || drone.DistanceTo(sensor.AtHeight(groundM)) <= rangeM + ToleranceM;
        return isInBeam && isInRange && Sees(drone, sensor.AtHeight(groundM + AntennaM));
    }

    private bool Sees(Vec3 a, Vec3 b)
    {
        var steps = scenario.Terrain.IsFlat ? 0 : (int)(a.DistanceTo(b) / SightStepM);
        for (var i = 1; i < steps; i++)
        {
            if (a + ((b - a) * ((double)i / steps)) is var at && at.Z < GroundM(at.XY))
                return false;
        }
        return true;
    }

    private double GroundM(Vec2 at) => scenario.Terrain.HeightM(at);

    private readonly record struct Node(Vec3 At, double RangeM);
}
