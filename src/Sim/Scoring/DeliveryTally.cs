using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Scoring;

/// <summary>What a mesh that is not ideal delivers of the packets of connected sensors.</summary>
internal sealed class DeliveryTally(Scenario scenario, Radio radio)
{
    private readonly LinkSensing sensing = new(radio.Mesh);
    private readonly RouteConvergence convergence = new(radio.Mesh);
    private double rerouting,
        hops,
        capacity,
        overloadedS;
    private int mostHops;
    private (LoadedLink Link, double AtS)? busiest;
    private (MeshGraph Up, MeshRoutes Routes)? last;

    /// <summary>For each sensor, the sum over the scored frames of the share that it delivered.</summary>
    public double[] Delivered { get; } = new double[scenario.Sensors.Count];

    /// <summary>Takes every frame, since the routes at the end of the warm-up depend on what went before.</summary>
    public void See(Frame frame)
    {
        if (frame.TimeS > scenario.Run.DurationS)
            return;
        var up = frame.MeshIn(scenario);
        sensing.Update(frame.TimeS, up);
        last = (up, new MeshRoutes(up.With(sensing.Believed()), radio.Mesh));
        convergence.Update(frame.TimeS, last.Value.Routes);
    }

    /// <summary>Scores the frame that was last seen.</summary>
    public void Score(double timeS, bool?[] connected, double seconds)
    {
        var (up, routes) = last!.Value;
        var intact = routes.Intact(up, convergence.Knows);
        var load = radio.Mesh.CapacityKbps is null
            ? null
            : new ChannelLoad(radio, up, routes, s => scenario.Sensors[s].RateKbps);
        for (var s = 0; s < connected.Length; s++)
        {
            if (connected[s] != true)
                continue;
            var node = up.NodeOf(s);
            var share = intact[node] * (load?.Carried(node) ?? 1);
            Delivered[s] += share;
            capacity += intact[node] - share;
            if (routes.IsTooFar(node))
                hops++;
            else
                rerouting += 1 - intact[node];
            if (routes.Hops[node] != MeshRoutes.NoRoute)
                mostHops = Math.Max(mostHops, routes.Hops[node]);
        }
        overloadedS += load is { IsOverloaded: true } ? seconds : 0;
        if (load?.Bottleneck is { } link && link.LoadKbps > (busiest?.Link.LoadKbps ?? 0))
            busiest = (link, timeS);
    }

    /// <param name="samples">The scored sensor-frames.</param>
    public MeshLosses? Sum(long samples) =>
        samples == 0 ? null : new(rerouting / samples, hops / samples, capacity / samples, mostHops, Bottleneck());

    private Bottleneck? Bottleneck() =>
        busiest is var (link, atS)
            ? new Bottleneck(
                scenario.NameOfNode(link.From),
                scenario.NameOfNode(link.To),
                atS,
                link.LoadKbps,
                radio.Mesh.CapacityKbps!.Value,
                overloadedS
            )
            : null;
}
