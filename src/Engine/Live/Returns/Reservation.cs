using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>All the air that one drone may use if it hears nothing more from us.</summary>
internal sealed class Reservation
{
    private readonly List<(double TimeS, Hull Air)> recent = [];

    /// <summary>The route that it has confirmed.</summary>
    public ReservedRoute? Stored { get; set; }

    /// <summary>The route that it is being sent. Until that is confirmed it may hold either.</summary>
    public ReservedRoute? Pending { get; set; }

    /// <summary>A route that it once confirmed and no longer does. It may still hold it.</summary>
    public ReservedRoute? Former { get; set; }

    /// <summary>Where it is and is heading, while it is in the air and a pilot or a failsafe has it.</summary>
    public Hull? PilotedCourse { get; set; }

    public ReservedRoute? Newest => Pending ?? Stored;

    /// <summary>How much further than usual from its air the drone may be, by its own account.</summary>
    public double ErrorM { get; set; }

    /// <summary>The same, for its routes.</summary>
    public double RouteErrorM { get; set; }

    /// <summary>Air that it is about to need. This is not reserved, but other routes avoid it where they can.</summary>
    public List<Hull> Intent { get; } = [];

    /// <summary>The waypoints at which it would join its routes from any of its last setpoints.</summary>
    public IEnumerable<Vec3> Entries => recent.Select(each => each.Air.LastCorner);

    /// <summary>Adds air in which it would stop and join its route, if a setpoint of some time were its last.</summary>
    public void Add(double timeS, Hull air) => recent.Add((timeS, air));

    /// <summary>Keeps the newest air for longer, since the setpoint has not changed.</summary>
    public void Renew(double timeS)
    {
        var newestS = recent.Count > 0 ? recent[^1].TimeS : 0;
        for (var i = recent.Count - 1; i >= 0 && recent[i].TimeS == newestS; i--)
            recent[i] = (timeS, recent[i].Air);
    }

    /// <summary>Frees the air of setpoints from before a time.</summary>
    public void FreeBefore(double timeS)
    {
        var old = 0;
        while (old < recent.Count && recent[old].TimeS < timeS)
            old++;
        recent.RemoveRange(0, old);
    }

    public void FreeAll()
    {
        (Stored, Pending, Former, PilotedCourse, ErrorM, RouteErrorM) = (null, null, null, null, 0, 0);
        recent.Clear();
        Intent.Clear();
    }

    /// <summary>Adds the parts of its air that are near a box.</summary>
    public void Gather(in Box box, double metres, List<(Hull Air, double ErrorM)> found)
    {
        foreach (var (_, air) in recent)
        {
            if (air.Box.IsWithin(box, metres + ErrorM))
                found.Add((air, ErrorM));
        }
        metres += RouteErrorM;
        foreach (var route in (ReadOnlySpan<ReservedRoute?>)[Stored, Pending, Former])
        {
            if (route is null || !route.Box.IsWithin(box, metres))
                continue;
            foreach (var leg in route.Legs)
            {
                if (leg.Box.IsWithin(box, metres))
                    found.Add((leg, RouteErrorM));
            }
        }
    }
}
