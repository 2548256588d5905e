using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Scenarios;

/// <summary>The state of bases, sensors and interference at one instant, given the scenario's faults.</summary>
internal sealed class Conditions(Scenario scenario, double timeS)
{
    private readonly Fault[] faults = [.. scenario.Faults.Where(fault => fault.IsOn(timeS))];

    public bool IsUp(int baseIndex) => !Array.Exists(faults, fault => fault is BaseLoss loss && loss.Base == baseIndex);

    public bool IsPresent(int sensor) =>
        faults.Length == 0 || !faults.OfType<SensorAbsent>().Any(absent => absent.Sensor == sensor);

    /// <summary>The share of a radio's range that remains under interference at a place.</summary>
    public double RangeShare(Vec2 at) =>
        faults.Length == 0
            ? 1
            : faults
                .OfType<Interference>()
                .Where(noise => noise.Area.Contains(at))
                .Select(noise => noise.RangeShare)
                .Append(1)
                .Min();

    /// <summary>The links as they are now, with shadowing and interference.</summary>
    public RadioLinks TrueLinks()
    {
        var links = scenario.TrueLinks();
        if (On<Interference>().Any(noise => noise.RangeShare < 1))
            links = links.With(RangeShare);
        if (On<Interference>().Where(noise => noise.LossDb > 0).ToArray() is not [_, ..] losses)
            return links;
        double LossDb(Vec3 a, Vec3 b) =>
            losses.Sum(noise => noise.Area.Contains(a.XY) || noise.Area.Contains(b.XY) ? noise.LossDb : 0);
        return links with
        {
            Backbone = new AttenuatedLink(links.Backbone, LossDb),
            Access = new AttenuatedLink(links.Access, LossDb),
        };
    }

    public IEnumerable<T> On<T>()
        where T : Fault => faults.OfType<T>();
}
