using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// Every drone's reservation, and the one rule of the lost-link plan: no reservation comes within a clearance of
/// another, enters a zone or leaves the altitude band. The rule does not involve time, so it holds whichever drones
/// stop hearing us, and whenever each one's failsafe starts.
/// </summary>
internal sealed class ReservedAirspace(Site site)
{
    /// <summary>Rounding may put a place this far over a limit that it is meant to be on.</summary>
    private const double RoundingM = 0.002;

    /// <summary>
    /// A drone that is catching up is up to a fifth faster than its setpoint, and brakes for this share longer. Over a
    /// slope that changes its height above the ground.
    /// </summary>
    private const double CatchUpShare = 0.4;

    private readonly List<(Hull Air, double ErrorM)> near = [];
    private readonly List<Vec3> entries = [];

    public ReturnGeometry Geometry { get; } = new(site);

    public Reservation[] Drones { get; } = [.. site.Pads.Select(_ => new Reservation())];

    /// <summary>Where each drone last stood.</summary>
    public AglVec3[] Pads { get; } = [.. site.Pads];

    public Router Zones { get; set; } = site.Zones.Router;

    /// <summary>The waypoints at which a drone may join its routes after a stop. Valid until the next call.</summary>
    public List<Vec3> Entries(in Stop stop, params ReadOnlySpan<ReservedRoute?> routes)
    {
        entries.Clear();
        foreach (var route in routes)
        {
            route?.AddEntries(
                [stop.From, stop.From with { Z = stop.To.Z }, stop.To with { Z = stop.From.Z }, stop.To],
                Geometry.ErrorM,
                entries
            );
        }
        if (entries.Count == 0)
            entries.Add(stop.To);
        return entries;
    }

    /// <summary>Reserves the air of a setpoint.</summary>
    public void Reserve(int drone, double timeS, in Stop stop)
    {
        var own = Drones[drone];
        foreach (var entry in Entries(stop, own.Stored, own.Pending, own.Former))
            own.Add(timeS, stop.With(entry));
    }

    /// <summary>Whether a drone may stop somewhere and join any of some routes from there.</summary>
    /// <param name="marginM">Added to the clearance.</param>
    public bool Admits(int drone, in Stop stop, double marginM, params ReadOnlySpan<ReservedRoute?> routes)
    {
        foreach (var entry in Entries(stop, routes))
        {
            if (
                OutOfBandM(drone, stop, entry) > RoundingM
                || MeetsZone(stop, entry)
                || !IsClear(drone, stop.With(entry), marginM)
            )
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>
    /// Whether a stop breaks no part of the rule by more than an earlier one already does. A pilot, a new zone or a
    /// position error can put a drone in the wrong, and it must be able to get out.
    /// </summary>
    public bool IsNoWorse(int drone, in Stop stop, in Stop before)
    {
        var own = Drones[drone];
        var (earlier, wasOutM, wasInZone) = (new List<Hull>(), RoundingM, Zones.Fence.Contains(before.From.XY));
        foreach (var entry in Entries(before, own.Stored, own.Pending))
        {
            earlier.Add(before.With(entry));
            wasOutM = Math.Max(wasOutM, OutOfBandM(drone, before, entry));
            wasInZone |= MeetsZone(before, entry);
        }
        var entersZone = !Zones.Fence.Contains(stop.From.XY) && !Zones.IsClear(stop.From.XY, stop.To.XY);
        foreach (var entry in Entries(stop, own.Stored, own.Pending))
        {
            if (OutOfBandM(drone, stop, entry) > wasOutM || (MeetsZone(stop, entry) && (entersZone || !wasInZone)))
                return false;
            var hull = stop.With(entry);
            foreach (var (air, errorM) in Near(drone, hull.Box, 0))
            {
                var neededM = Geometry.ClearanceM + errorM;
                if (
                    hull.DistanceTo(air, neededM) is var metres
                    && metres < neededM
                    && (metres == 0 || earlier.TrueForAll(was => was.DistanceTo(air, neededM) > metres))
                )
                {
                    return false;
                }
            }
        }
        return true;
    }

    /// <summary>Whether a drone that flies a route from a place would pass too near one that is not ours.</summary>
    public bool MeetsPilot(int drone, ReservedRoute route, Vec3 from)
    {
        for (var i = 0; i < Drones.Length; i++)
        {
            if (i == drone || Drones[i].PilotedCourse is not { } course)
                continue;
            // Less than the clearance, so that a drone that is taken over where we left it bars no route.
            var (entry, neededM) = (route.Route.EntryFrom(from), Geometry.ClearanceM - Geometry.ErrorM);
            if (
                !new Hull(from, route.Waypoints[entry]).IsApartFrom(course, neededM)
                || !route.Legs.Skip(entry).All(leg => leg.IsApartFrom(course, neededM))
            )
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether some air is clear of every other drone's.</summary>
    public bool IsClear(int drone, Hull hull, double marginM) => IsClear(hull, Near(drone, hull.Box, marginM), marginM);

    public bool IsClear(Hull hull, List<(Hull Air, double ErrorM)> others, double marginM)
    {
        foreach (var (air, errorM) in others)
        {
            if (!hull.IsApartFrom(air, Geometry.ClearanceM + errorM + marginM))
                return false;
        }
        return true;
    }

    /// <summary>The other drones' air that is near a box. Valid until the next call.</summary>
    public List<(Hull Air, double ErrorM)> Near(int drone, in Box box, double marginM)
    {
        near.Clear();
        for (var i = 0; i < Drones.Length; i++)
        {
            if (i != drone)
                Drones[i].Gather(box, Geometry.ClearanceM + marginM, near);
        }
        return near;
    }

    private bool MeetsZone(in Stop stop, Vec3 entry) => Zones.Fence.EdgeMeets(stop.From.XY, stop.To.XY, entry.XY);

    private double OutOfBandM(int drone, in Stop stop, Vec3 entry)
    {
        var pad = Pads[drone].XY;
        var mostM = Math.Max(Geometry.OutOfBandM(stop.From, entry, pad), Geometry.OutOfBandM(stop.To, entry, pad));

        // A drone that has missed setpoints catches up, so it may be faster than its last one and brake for longer.
        var overshootM = Math.Clamp(stop.To.Z - stop.Braking.Z, -Geometry.ErrorM, Geometry.ErrorM);
        mostM = Math.Max(mostM, Geometry.OutOfBandM(stop.To with { Z = stop.To.Z + overshootM }, pad));
        if (site.Terrain.IsFlat || stop.From == stop.To)
            return mostM;
        var further = stop.To + ((stop.To - stop.Braking).XY * CatchUpShare).AtHeight(0);
        mostM = Math.Max(mostM, Geometry.OutOfBandM(further, pad));
        foreach (
            var (from, to) in (ReadOnlySpan<(Vec3, Vec3)>)
                [(stop.From, stop.Braking), (stop.Braking, stop.To), (stop.From, stop.Early)]
        )
        {
            mostM = Math.Max(mostM, Geometry.OutOfBandM(from, to, pad));
        }
        return mostM;
    }
}
