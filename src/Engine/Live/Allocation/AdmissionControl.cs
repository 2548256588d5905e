using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// Sets a layout against the channel's capacity. A far sensor takes airtime at every hop, so serving it can cost the
/// others more than it delivers. Then no station is flown for it. A sensor that is required is never refused.
/// </summary>
internal sealed class AdmissionControl(Site site, AllocationParameters parameters)
{
    /// <summary>Keeps a note to a line or two.</summary>
    private const int MostNamed = 6;

    /// <summary>For each sensor that is refused, when it may be taken back.</summary>
    private readonly double?[] refusedUntilS = new double?[site.Scenario.Sensors.Count];
    private readonly int[] timesRefused = new int[site.Scenario.Sensors.Count];
    private double dueS;
    private double? costlySinceS;
    private int turn;

    private IEnumerable<int> Sensors => Enumerable.Range(0, refusedUntilS.Length);

    public bool Refuses(int sensor) => refusedUntilS[sensor] is not null;

    /// <summary>The snapshot without the sensors that are refused.</summary>
    public Snapshot Admitted(Snapshot world) => Replaced(world, _ => null);

    /// <summary>A snapshot with the refused sensors put back, for work that needs no channel.</summary>
    public Snapshot WithRefused(Snapshot world, Snapshot whole) => Replaced(world, s => whole.Sensors[s]);

    /// <param name="world">With every sensor, since one that is refused still sends while a drone hears it.</param>
    public void Review(Snapshot world, RadioLinks links, IEnumerable<Station> stations, List<string> notes)
    {
        if (site.Mesh.CapacityKbps is null || world.TimeS < dueS || world.Bases.Length == 0)
            return;
        dueS = world.TimeS + parameters.AdmissionS;
        var planned = new TrialLayout(site, world, links, [.. stations.Select(station => station.Place)]);
        var less = BestSmaller(world, planned);
        var lost = Sensors.Where(s => planned.Serves(s) && !less.Serves(s) && !Refuses(s)).ToList();
        costlySinceS = lost.Count == 0 ? null : costlySinceS ?? world.TimeS;
        if (lost.Count == 0)
        {
            Readmit(world, links, planned, notes);
        }
        else if (world.TimeS - costlySinceS >= parameters.OverloadS)
        {
            costlySinceS = null;
            lost.ForEach(s => refusedUntilS[s] = world.TimeS + (parameters.RefusedS * ++timesRefused[s]));
            notes.Add(
                $"Not relaying {Names(lost)}: the busiest channel would be asked for "
                    + $"{planned.Load.Bottleneck!.Value.LoadKbps:0.#} of {site.Mesh.CapacityKbps:0.#} kbps, "
                    + "and less would be delivered in all"
            );
        }
    }

    private static Vec2 At(Snapshot world, int sensor) => world.Sensors[sensor]!.Value.At;

    private Snapshot Replaced(Snapshot world, Func<int, SensorView?> refused) =>
        site.Mesh.CapacityKbps is null
            ? world
            : world with
            {
                Sensors = [.. Sensors.Select(s => Refuses(s) ? refused(s) : world.Sensors[s])],
            };

    /// <summary>
    /// Cuts one station after another, past any that gains nothing alone, and takes the best on the way.
    /// </summary>
    private TrialLayout BestSmaller(Snapshot world, TrialLayout planned)
    {
        var (best, trial) = (planned, planned);
        bool KeepsRequired(TrialLayout less) =>
            !Sensors.Any(s => site.Scenario.Sensors[s].IsRequired && planned.Serves(s) && !less.Serves(s));
        for (var cuts = 0; cuts < parameters.MostCuts && trial.Load.IsOverloaded; cuts++)
        {
            if (trial.Cuts().Take(parameters.TriedCuts).Where(KeepsRequired).MaxBy(less => less.Worth) is not { } next)
                break;
            trial = next;
            if (trial.Worth > best.Worth * (1 + parameters.AdmissionGainShare) && !SplitsAGroup(world, planned, trial))
                best = trial;
        }
        return best;
    }

    /// <summary>A sensor that walks beside one that is served would soon be heard again, and send.</summary>
    private bool SplitsAGroup(Snapshot world, TrialLayout planned, TrialLayout less)
    {
        var kept = Sensors.Where(less.Serves).Select(s => At(world, s)).ToList();
        return Sensors.Any(s =>
            planned.Serves(s) && !less.Serves(s) && kept.Exists(other => AreTogether(other, At(world, s)))
        );
    }

    private bool AreTogether(Vec2 a, Vec2 b) =>
        a.DistanceTo(b) < parameters.GroupFootprintShare * site.Ranges.FootprintM;

    /// <summary>
    /// Tries a few groups of refused sensors in turn, and takes back those that add to what is delivered.
    /// </summary>
    private void Readmit(Snapshot world, RadioLinks links, TrialLayout planned, List<string> notes)
    {
        var waiting = Sensors.Where(s => world.TimeS >= refusedUntilS[s] && world.Sensors[s] is not null).ToList();
        List<int> admitted = [];
        for (var tries = 0; tries < parameters.TriedCuts && waiting.Count > 0; tries++)
        {
            var first = At(world, waiting[turn++ % waiting.Count]);
            var group = waiting.FindAll(s => AreTogether(At(world, s), first));
            waiting.RemoveAll(group.Contains);
            var more = group.TrueForAll(planned.Serves) ? planned : planned.Reaching(world, links, group);
            if (more.Worth < planned.Worth)
                continue;
            planned = more;
            admitted.AddRange(group);
        }
        admitted.ForEach(s => refusedUntilS[s] = null);
        if (admitted.Count > 0)
            notes.Add($"The channel has room for {Names(admitted)} again");
    }

    private string Names(List<int> sensors) =>
        string.Join(", ", sensors.Take(MostNamed).Select(s => site.Scenario.Sensors[s].Id))
        + (sensors.Count > MostNamed ? $" and {sensors.Count - MostNamed} more" : "");
}
