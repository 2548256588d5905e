using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

internal enum Control
{
    /// <summary>Setpoints, ten times a second.</summary>
    Stream,

    /// <summary>One acknowledged waypoint at a time.</summary>
    Mission,

    /// <summary>A whole mission, which the vehicle holds and flies by itself.</summary>
    Stored,
}

/// <summary>
/// A scenario fitted to real vehicles. Every altitude that is exchanged is above sea level, the one frame that both
/// autopilots read alike. Vehicles disagree on where sea level is, so a place with a height goes through
/// <see cref="Locate"/>, <see cref="ToLocal"/> or <see cref="ToGeo"/>, and never through <see cref="Frame"/> alone.
/// </summary>
internal sealed class Deployment
{
    /// <summary>
    /// A vehicle further than this from its pad would climb and land in air that was not planned for it.
    /// </summary>
    public const double OnPadM = 4;

    /// <summary>
    /// Guidance plans for these shares of a drone's limits, and leaves the rest for its autopilot to correct with.
    /// </summary>
    private const double SpeedShare = 0.9,
        ClimbShare = 0.85,
        AccelShare = 0.6;

    /// <summary>
    /// When setpoints stop, PX4 comes to rest 1.4 to 1.9 s of its last velocity further on, braking included.
    /// ArduCopter keeps that velocity for a second, and takes part of another to begin braking. See docs/firmware.md.
    /// </summary>
    private const double CoastS = 1.5;

    /// <summary>The furthest that either firmware was from a route's legs, rounded up. See docs/firmware.md.</summary>
    private const double RouteErrorM = 2.5;

    /// <summary>
    /// What a route's landing takes beyond a descent at the drone's own rate. ArduCopter flies the last 10 m at
    /// 0.5 m/s, and then takes some seconds to disarm.
    /// </summary>
    private const double RouteLandS = 26;

    /// <summary>
    /// PX4 slows at each waypoint, and took up to this many times as long as a route's formula gives.
    /// </summary>
    private const double RouteSlowness = 1.2;

    /// <summary>From a higher speed, ArduCopter stops for its route harder than the drone's limit.</summary>
    private const double ReturnFromMps = 1.5;

    private readonly Dictionary<Vehicle, uint> adoptable;
    private readonly Dictionary<Vehicle, AltitudeDatum> datums = [];

    /// <param name="vehicles">One for each drone, each with a position and a home.</param>
    /// <param name="earlier">The flight that this goes on with, which knows the pads.</param>
    public Deployment(Scenario scenario, Vehicle[] vehicles, Control control, InterruptedFlight? earlier = null)
    {
        (Vehicles, Control, Earlier) = (vehicles, control, earlier);
        var grounds = vehicles
            .Select(
                (vehicle, i) =>
                    earlier?.PadAsReported(vehicle, i)
                    ?? (vehicle.State.IsArmed ? vehicle.State.Home : vehicle.State.Position.Place())!.Value
            )
            .ToArray();
        var origin = OriginOf(scenario);
        var plan = origin.Frame();
        var guesses = grounds.Select(place =>
            place.AmslM - scenario.Terrain.ToLocal(PadAt(scenario, plan.ToLocal(place).XY)).Z
        );
        origin = origin with { AmslM = origin.AmslM ?? guesses.Order().ElementAt(grounds.Length / 2) };
        Frame = origin.Frame();
        Scenario = scenario with
        {
            Origin = origin,
            Fleet = scenario.Fleet with
            {
                Drones =
                [
                    .. scenario.Fleet.Drones.Select(
                        (d, i) =>
                            d with
                            {
                                Pad = PadAt(scenario, Frame.ToLocal(grounds[i]).XY),
                                SystemId = vehicles[i].Id,
                            }
                    ),
                ],
            },
        };
        Site = SiteFor(Scenario, control);
        foreach (var (i, vehicle) in vehicles.Index())
        {
            var pad = scenario.Terrain.ToLocal(Site.Pads[i]);
            datums[vehicle] = new AltitudeDatum(
                vehicle,
                Frame,
                scenario.Terrain,
                pad,
                Frame.ToLocal(grounds[i]).Z - pad.Z
            );
            if (earlier is not null)
                datums[vehicle].Resume(earlier.Vehicles[i].IsArmed, earlier.HasRebooted(vehicle, i));
        }
        adoptable = vehicles
            .Where((vehicle, i) => Readiness.IsAdoptable(vehicle) && earlier?.Vehicles[i].IsOurs != false)
            .ToDictionary(vehicle => vehicle, vehicle => vehicle.State.Mode);
    }

    /// <summary>The user's scenario, with the pads where the vehicles stand.</summary>
    public Scenario Scenario { get; }

    public IReadOnlyList<Vehicle> Vehicles { get; }

    public Control Control { get; }

    public InterruptedFlight? Earlier { get; }

    public LocalFrame Frame { get; }

    public Site Site { get; }

    /// <summary>Whether vehicles store return routes. Otherwise they return straight, each at its own height.</summary>
    public bool HasRoutes => Site.Scenario.HasReturnRoutes;

    /// <exception cref="InputException">The scenario does not say where on Earth it is.</exception>
    public static Origin OriginOf(Scenario scenario) =>
        scenario.Origin
        ?? throw new InputException(
            "origin",
            "is missing; vehicles need to know where the site is, so give \"origin\": {\"lat\": ..., \"lon\": ...}"
        );

    /// <summary>The site as it is flown: with room for tracking errors, and for any return heights above it.</summary>
    /// <exception cref="InputException">The scenario cannot be flown.</exception>
    public static Site SiteFor(Scenario scenario, Control control)
    {
        var (air, lostLink) = (scenario.Airspace, RouteCheck.Resolve(scenario, control));
        var margins = new FlightMargins(
            TrackingM: 2,
            HandOverM: Math.Min(5, air.MinAltM),
            LaunchS: 15,
            LandS: lostLink == LostLink.Routes ? RouteLandS : 15,
            LegS: control == Control.Mission ? 2 : 0,
            GaugeShare: 0.01,
            CoastS: CoastS,
            RouteErrorM: RouteErrorM,
            RouteSlowness: RouteSlowness,
            ReturnFromMps: ReturnFromMps
        );
        var fleet = scenario.Fleet with
        {
            Standard = Derated(scenario.Fleet.Standard),
            Drones = [.. scenario.Fleet.Drones.Select(Derated)],
            LostLink = lostLink,
        };
        var site = new Site(scenario with { Fleet = fleet }, margins);
        if (lostLink == LostLink.Routes)
            return site;
        if (!(ReturnHeights.Of(site, fleet.Drones.Count - 1) - air.MaxReturnAltM is > 0 and var excessM))
            return site;

        var ceilingM = ReturnHeights.TopM(site) - site.Terrain.HighestM + margins.TrackingM - excessM - 1;
        return ceilingM >= air.MinAltM + (2 * margins.TrackingM)
            ? new Site(scenario with { Fleet = fleet, Airspace = air with { MaxAltM = ceilingM } }, margins)
            : throw new InputException(
                "airspace.max_return_alt_m",
                $"leaves no room for {fleet.Drones.Count} return heights above min_alt_m; "
                    + "raise it to "
                    + $"{Math.Ceiling(air.MaxReturnAltM!.Value + air.MinAltM + (2 * margins.TrackingM) - ceilingM)}"
                    + " m, or fly fewer drones. A zone that is flown under lowers it too"
            );
    }

    /// <summary>
    /// Whether a vehicle was flying at the preflight, and is still in the mode that the operator was shown. A failsafe
    /// may have changed that mode since, if the operator lets us end failsafes.
    /// </summary>
    public bool Adopts(Vehicle vehicle) =>
        adoptable.TryGetValue(vehicle, out var mode)
        && (mode == vehicle.State.Mode || vehicle.Autopilot.IsInFailsafe(vehicle.State.Heartbeat))
        && Readiness.IsAdoptable(vehicle);

    /// <summary>Whether the preflight found that it could be taken over, and that is no longer so.</summary>
    public bool HasChangedSincePreflight(Vehicle vehicle) => adoptable.ContainsKey(vehicle) && !Adopts(vehicle);

    public AltitudeDatum DatumOf(Vehicle vehicle) => datums[vehicle];

    /// <summary>Where a vehicle last reported itself, at its true height.</summary>
    public Vec3? Locate(Vehicle vehicle) => vehicle.State.Position.Place() is { } at ? ToLocal(vehicle, at) : null;

    /// <summary>Where a place that a vehicle reports or holds truly is.</summary>
    public Vec3 ToLocal(Vehicle vehicle, GeoPoint place) => datums[vehicle].ToLocal(place);

    /// <summary>
    /// What to send a vehicle for it to fly to a place. The altitude holds from arming to landing; one that is stored
    /// before arming must be given above home.
    /// </summary>
    public GeoPoint ToGeo(Vehicle vehicle, Vec3 at) => datums[vehicle].ToGeo(at);

    /// <summary>A vehicle stands on the ground, unless the scenario has a raised pad there.</summary>
    private static AglVec3 PadAt(Scenario scenario, Vec2 at) =>
        at.AboveGround(
            scenario.Fleet.Drones.Select(d => d.Pad).FirstOrDefault(pad => pad?.XY.DistanceTo(at) <= OnPadM)?.Z ?? 0
        );

    private static Drone Derated(Drone drone) =>
        drone with
        {
            MaxSpeedMps = SpeedShare * drone.MaxSpeedMps,
            MaxClimbMps = ClimbShare * drone.MaxClimbMps,
            MaxAccelMps2 = AccelShare * drone.MaxAccelMps2,
        };
}
