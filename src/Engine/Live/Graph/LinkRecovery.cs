using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// A drone that loses its link stops, and cannot be told to move. So until its failsafe starts, the relay at the other
/// end moves: back to where the link last held, or, if it was standing and the link may have faded, a little way aside.
/// </summary>
internal sealed class LinkRecovery(Site site)
{
    /// <summary>A relay acts after this share of the silence that gives a drone up: two missed reports.</summary>
    private const double SilentShare = 0.4;

    /// <summary>
    /// A relay goes back to where it was this long before the silence, since the other drone coasted on.
    /// </summary>
    private const double BackS = 6;

    /// <summary>How long one place is tried: time to brake, and to fly a decorrelation distance over a slope.</summary>
    private const double TryS = 14;

    /// <summary>
    /// A relay that has regained a link stays there this long, so that the other drone can fly out of the fade.
    /// </summary>
    private const double StayS = 12;

    /// <summary>A relay whose link was further below zero than this, by the budget, was not the other end.</summary>
    private const double WorstDb = 3;

    /// <summary>A relay that moved less than this did not break the link.</summary>
    private const double StoodM = 5;

    private readonly Queue<(double TimeS, DroneView[] Drones)> past = new();
    private readonly Attempt?[] attempts = new Attempt?[site.Pads.Count];

    private readonly (AglVec3 At, double UntilS)?[] stays = new (AglVec3, double)?[site.Pads.Count];

    private double SilentS => SilentShare * site.Scenario.Run.LostAfterS;

    private double FadeMarginDb => (site.Scenario.Radio as BudgetRadio)?.KeptDb.Backbone ?? 0;

    /// <summary>For each drone, where it is to go to regain a link, or null.</summary>
    /// <param name="isRelay">Whether a drone is in the network, and stays in it.</param>
    public AglVec3?[] Goals(Snapshot world, Func<int, bool> isRelay)
    {
        var goals = new AglVec3?[world.Drones.Length];
        if (!site.Scenario.Relay.CarriesCommands)
            return goals;
        past.Enqueue((world.TimeS, world.Drones));
        while (world.TimeS - past.Peek().TimeS > BackS + SilentS + site.StepS)
            past.Dequeue();
        foreach (var (i, drone) in world.Drones.Index())
        {
            var silentS = world.TimeS - drone.HeardS;
            if (silentS < SilentS && attempts[i] is { } done)
            {
                attempts[i] = null;
                stays[done.Relay] =
                    world.TimeS - done.HeardS < site.Scenario.Fleet.FailsafeS
                        ? (world.Drones[done.Relay].At, world.TimeS + StayS)
                        : null;
            }
            if (
                silentS < SilentS
                || silentS > (drone.Status == DroneStatus.Lost ? TryS : site.Scenario.Fleet.FailsafeS)
            )
            {
                continue;
            }
            if (attempts[i]?.HeardS != drone.HeardS)
                attempts[i] = isRelay(i) ? Begin(world, drone, isRelay) : null;
            if (attempts[i] is var (_, relay, then, hasMoved) && isRelay(relay))
            {
                goals[relay] ??=
                    hasMoved && silentS < TryS ? then : Aside(world, drone, then, silentS) ?? (hasMoved ? then : null);
            }
        }
        for (var i = 0; i < goals.Length; i++)
            goals[i] ??= stays[i] is var (at, untilS) && world.TimeS < untilS && isRelay(i) ? at : null;
        return goals;
    }

    /// <summary>The relay that is still heard, and that had the best link to a silent drone.</summary>
    private Attempt? Begin(Snapshot world, DroneView silent, Func<int, bool> isRelay)
    {
        var before = past.Peek().Drones;
        var antenna = site.Terrain.ToLocal(silent.At);
        var (best, mostDb) = (-1, -FadeMarginDb - WorstDb);
        foreach (var (i, drone) in world.Drones.Index())
        {
            if (!isRelay(i) || world.TimeS - drone.HeardS >= SilentS)
                continue;
            if (
                site.Links.Backbone.MarginDb(site.Terrain.ToLocal(before[i].At), antenna) is var marginDb
                && marginDb > mostDb
            )
            {
                (best, mostDb) = (i, marginDb);
            }
        }
        return best < 0
            ? null
            : new Attempt(
                silent.HeardS,
                best,
                before[best].At,
                before[best].At.DistanceTo(world.Drones[best].At) > StoodM
            );
    }

    /// <summary>Towards the silent drone, and then across. Each place is a new draw of the shadowing.</summary>
    private AglVec3? Aside(Snapshot world, in DroneView silent, AglVec3 from, double silentS)
    {
        if (FadeMarginDb == 0)
            return null;
        var step = (silent.At.XY - from.XY).Unit * ShadowField.DecorrelationM;
        var at = from.XY + step + (silentS < TryS ? default : new Vec2(-step.Y, step.X));
        return world.Zones.Router.Buffer.Outside(at).AboveGround(from.Z);
    }

    /// <param name="HeardS">When the silent drone was last heard.</param>
    /// <param name="Then">Where the relay was a little before that.</param>
    private sealed record Attempt(double HeardS, int Relay, AglVec3 Then, bool HasMoved);
}
