using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Whether a flight has return routes, and what the preflight asks and says in either case.</summary>
internal static class RouteCheck
{
    private const string Topic = "lost link";

    /// <summary>The shortest link-loss timeout that PX4 can be given.</summary>
    private const double LeastFailsafeS = 5;

    /// <summary>What <c>fleet.lost_link</c> means for real vehicles. It is never <see cref="LostLink.Auto"/>.</summary>
    /// <exception cref="InputException">The scenario asks for routes that cannot be flown.</exception>
    public static LostLink Resolve(Scenario scenario, Control control)
    {
        var asked = scenario.Fleet.LostLink;
        if (asked == LostLink.Routes && control != Control.Stream)
        {
            throw new InputException(
                "fleet.lost_link",
                control == Control.Mission
                    ? "\"routes\" needs --control stream; use that, or add --set fleet.lost_link=direct"
                    : "\"routes\" cannot be pushed, since a vehicle holds only one mission; "
                        + "use fly, or run again with --set fleet.lost_link=direct"
            );
        }
        if (asked == LostLink.Direct || control != Control.Stream)
            return LostLink.Direct;
        return scenario.Fleet.FailsafeS >= LeastFailsafeS
            ? LostLink.Routes
            : throw new InputException(
                "fleet.failsafe_s",
                $"must be at least {LeastFailsafeS} for a flight with return routes, since an autopilot needs that "
                    + "long to notice a lost link; raise it, or add --set fleet.lost_link=direct"
            );
    }

    /// <summary>All that a vehicle needs for a flight with routes.</summary>
    /// <param name="limits">What the scenario asks of the drone.</param>
    /// <param name="pad">Where it stands.</param>
    /// <param name="speed">Times real time.</param>
    public static IEnumerable<Requirement> Requirements(
        Autopilot autopilot,
        Site site,
        Drone limits,
        AglVec3 pad,
        double speed
    )
    {
        var own = autopilot.RouteRequirements(limits, site.Scenario.Fleet.FailsafeS, speed).ToList();
        // The general ones come first, since PX4 keeps its cruising speeds under its greatest speeds.
        return
        [
            .. autopilot
                .Requirements(limits, Services.GroundStation.Address.System, speed)
                .Where(general => !own.Exists(each => each.Parameter == general.Parameter)),
            .. own,
            StraightReturnHeight(autopilot, site, pad),
        ];
    }

    /// <summary>The rows of the whole flight's table.</summary>
    public static IEnumerable<Finding> Findings(Deployment deployment)
    {
        if (deployment.HasRoutes)
        {
            yield return new Finding(
                Topic,
                Verdict.Warn,
                "each vehicle's mission will be replaced by its return route, which its failsafes will fly. The "
                    + "last route stays on it, so put its parameters back with restore before it flies anywhere else. "
                    + "To fly without routes, add --set fleet.lost_link=direct"
            )
            {
                IsForTheField = true,
            };
            // A flight that goes on has been told, and its vehicles are waiting in the air.
            if (deployment.Earlier is null)
                yield return Capacity(deployment.Site);
            yield break;
        }

        var why = deployment.Control switch
        {
            Control.Stream => "fleet.lost_link is \"direct\"",
            Control.Mission => "--control mission has no return routes",
            _ => "a pushed mission has no return route",
        };
        yield return new Finding(
            Topic,
            Verdict.Warn,
            $"{why}, so a vehicle that loses us flies straight home at a height of its own. Nothing then keeps it "
                + "apart from the others as it climbs and descends, out of no-fly zones or under airspace.max_alt_m"
        )
        {
            IsForTheField = deployment.Control == Control.Stored,
        };
    }

    /// <summary>A pilot's return and a fence's may fly straight, at a height that is measured from home.</summary>
    private static Requirement StraightReturnHeight(Autopilot autopilot, Site site, AglVec3 pad)
    {
        var ((parameter, perMetre), terrain) = (autopilot.ReturnHeight, site.Terrain);
        if (!terrain.IsFlat)
        {
            var clearM = Math.Ceiling(terrain.HighestM + site.Band.FloorM - terrain.ToLocal(pad).Z);
            return new(
                Requirement.Return,
                parameter,
                height => Math.Max(height, clearM * perMetre),
                "if it ever returned without its route, it might not clear the ground"
            );
        }
        var leastM = Math.Ceiling(site.Band.FloorM);
        var mostM = Math.Max(leastM, Math.Floor(site.Band.CeilingM));
        return new(
            Requirement.Return,
            parameter,
            height => Math.Clamp(height, leastM * perMetre, mostM * perMetre),
            "if it ever returned without its route, it would leave the altitude band"
        );
    }

    /// <summary>Whether there are routes for the whole fleet, from the pads where the vehicles really stand.</summary>
    private static Finding Capacity(Site site) =>
        ReturnCapacity.Warning(site) is not { } warning
            ? new Finding(Topic, Verdict.Pass, "separate return routes were found for the whole fleet at once")
            : new Finding(Topic, ReturnCapacity.Of(site) == 0 ? Verdict.Fail : Verdict.Warn, warning);
}
