using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Propagation;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Web.Views;

/// <summary>
/// The network that the scorer sees in one frame, with what pages add to it: the covered ground, each link's margin,
/// and why a link is down. It is for one thread.
/// </summary>
internal sealed class TrueNetwork
{
    /// <summary>Of the nodes that are out of range, only this many of the nearest are compared.</summary>
    private const int MostOutOfRange = 8;

    private readonly Scenario scenario;
    private readonly Frame frame;
    private readonly RadioLinks links;

    /// <summary>The bases that work, then the flying drones whose radios work.</summary>
    private readonly List<Node> nodes = [];

    public TrueNetwork(Scenario scenario, Frame frame)
    {
        (this.scenario, this.frame) = (scenario, frame);
        (Conditions, Network) = (new Conditions(scenario, frame.TimeS), frame.NetworkIn(scenario));
        links = Conditions.TrueLinks();
        for (var b = 0; b < scenario.Bases.Count; b++)
        {
            if (Conditions.IsUp(b))
                nodes.Add(new Node(-1 - b, links.BaseAntenna(scenario.Bases[b]), ReachesBase: true));
        }
        for (var i = 0; i < frame.Drones.Length; i++)
        {
            if (frame.Drones[i] is { State: DroneState.Flying } drone && !drone.Flags.HasFlag(DroneFlags.RadioDown))
                nodes.Add(new Node(i, drone.At, Network.Uplink[i] != Network.None));
        }
    }

    public Network Network { get; }

    public Conditions Conditions { get; }

    /// <summary>Whether what each drone covers is exactly a circle, so that no map of it is needed.</summary>
    public static bool CoversCircles(Scenario scenario) => scenario.TrueLinks().Access.IsUniform;

    /// <summary>Null for a radio that has no frequencies.</summary>
    public static (double? BackboneMhz, double? AccessMhz) Frequencies(Scenario scenario) =>
        scenario.Radio is BudgetRadio radio ? (radio.Backbone.FrequencyMhz, radio.Access.FrequencyMhz) : (null, null);

    /// <summary>The radius that a drone would cover on open, level ground.</summary>
    public double FootprintM(int drone) => links.FootprintM(scenario.Terrain.ToAgl(frame.Drones[drone].At).Z);

    /// <summary>The ground on which a sensor would be scored as connected.</summary>
    public CoverageMap Coverage() =>
        CoverageMap.Around(
            [.. nodes.Where(node => node.ReachesBase && HearsSensors(node)).Select(node => node.At.XY)],
            links.Access.MaxRangeM,
            at => Network.Server(at) != Network.None
        );

    /// <summary>Each drone's link towards a base. For one that has none, its best link to a node that has.</summary>
    public IEnumerable<LinkView> DroneLinks()
    {
        var frequencyMhz = Frequencies(scenario).BackboneMhz;
        foreach (var drone in nodes.Where(node => !node.IsBase))
        {
            var uplink = Network.Uplink[drone.Id];
            var others = nodes.Where(node =>
                uplink == Network.None ? node.ReachesBase
                : uplink == Network.Base ? node.IsBase && node.At == Network.UplinkAt[drone.Id]
                : node.Id == uplink
            );
            if (Best(links.Backbone, frequencyMhz, drone.Id, drone.At, others) is { } link)
                yield return link;
        }
    }

    /// <summary>A sensor's best link, up or not. Null if nothing that could hear it is working.</summary>
    public LinkView? SensorLink(int sensor)
    {
        var at = frame.Sensors[sensor];
        return at.IsKnown
            ? Best(
                links.Access,
                Frequencies(scenario).AccessMhz,
                sensor,
                links.SensorAntenna(at),
                nodes.Where(HearsSensors)
            )
            : null;
    }

    /// <summary>Why a sensor is cut off, or <see cref="RadioCause.None"/> if it is not.</summary>
    public RadioCause CauseOf(int sensor, LinkView? best) =>
        !frame.Sensors[sensor].IsKnown ? RadioCause.PlaceUnknown
        : best?.Cause == RadioCause.None ? RadioCause.None
        : !nodes.Exists(node => node.IsBase) ? RadioCause.NoBase
        : nodes.TrueForAll(node => node.IsBase) ? RadioCause.NoDrone
        : best!.Cause;

    private static bool IsBetter(LinkView link, double clearanceM, LinkView other, double otherClearanceM) =>
        link.Cause != other.Cause ? link.Cause < other.Cause
        : link.MarginDb != other.MarginDb ? link.MarginDb > other.MarginDb
        : clearanceM > otherClearanceM;

    private bool HearsSensors(Node node) => !node.IsBase || links.BaseHearsSensors;

    /// <summary>
    /// The link that is nearest to working: by its cause, then its margin, then its clearance. Links that are out of
    /// range count only if none is in range.
    /// </summary>
    private LinkView? Best(ILinkModel model, double? frequencyMhz, int from, Vec3 at, IEnumerable<Node> others)
    {
        var all = others.ToList();
        var candidates = all.FindAll(node =>
            node.At.XY.DistanceTo(at.XY) <= model.RangeM(node.At.Z - at.Z) + DiscLink.ToleranceM
        );
        var isInRange = candidates.Count > 0;
        if (!isInRange)
            candidates.AddRange(all.OrderBy(node => node.At.XY.DistanceTo(at.XY)).Take(MostOutOfRange));
        var (best, bestClearanceM) = ((LinkView?)null, 0.0);
        foreach (var node in candidates)
        {
            var link = Measure(model, frequencyMhz, from, at, node, isInRange);
            var clearanceM = double.IsFinite(link.MarginDb)
                ? 0
                : TerrainProfiler.Of(scenario.Terrain).ClearanceM(node.At, at);
            if (best is null || IsBetter(link, clearanceM, best, bestClearanceM))
                (best, bestClearanceM) = (link, clearanceM);
        }
        return best;
    }

    private LinkView Measure(ILinkModel model, double? frequencyMhz, int from, Vec3 at, Node to, bool isInRange)
    {
        var marginDb = model.MarginDb(to.At, at);
        double? diffractionDb = frequencyMhz is { } mhz
            ? TerrainProfiler.Of(scenario.Terrain).DiffractionDb(to.At, at, mhz)
            : null;
        bool IsHidden() =>
            diffractionDb is { } lossDb
                ? lossDb > 0 && marginDb + lossDb >= 0
                : !scenario.Terrain.IsFlat && !TerrainProfiler.Of(scenario.Terrain).HasLineOfSight(to.At, at);
        var cause =
            model.IsUp(to.At, at) ? (to.ReachesBase ? RadioCause.None : RadioCause.NoChain)
            : !isInRange ? RadioCause.OutOfRange
            : IsHidden() ? RadioCause.Terrain
            : RadioCause.WeakSignal;
        return new LinkView(from, to.Id, marginDb, cause, diffractionDb);
    }

    /// <param name="Id">A drone's index, or -1 less a base's.</param>
    private sealed record Node(int Id, Vec3 At, bool ReachesBase)
    {
        public bool IsBase => Id < 0;
    }
}
