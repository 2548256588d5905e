using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Missions;

/// <summary>
/// Turns a sortie into a take-off, straight legs with their speeds and holds, and a landing on its pad.
/// </summary>
internal sealed class MissionBuilder
{
    /// <summary>PX4 stores 500 items by default, and ArduCopter 650.</summary>
    public const int MostItems = 490;

    /// <summary>The furthest that a leg strays from the sortie's path. Routes keep 8 m from zones.</summary>
    private const double OffPathM = 2;

    private const double OnTimeM = 15,
        OverPadM = 2;

    /// <summary>The ground under a leg is sampled this often.</summary>
    private const double GroundSampleM = 1;

    /// <summary>A leg may use this share of the band's margin. The rest covers rounding and unsampled ground.</summary>
    private const double MarginShare = 0.7;

    /// <summary>How far either firmware strays from a height that it holds.</summary>
    private const double HeightErrorM = 1;

    /// <summary>The step in which altitudes are written.</summary>
    private const double AltitudeStepM = 0.1;

    private readonly Scenario scenario;
    private readonly LocalFrame frame;

    /// <exception cref="InputException">The scenario has no place on Earth, or cannot be flown.</exception>
    public MissionBuilder(Scenario scenario)
    {
        if (scenario.Fleet.Motion == Motion.Ideal)
        {
            throw new InputException(
                "fleet.motion",
                "no aircraft can fly \"ideal\" motion; run it again as \"flyable\""
            );
        }

        var origin = scenario.Origin
            ?? throw new InputException(
                "origin",
                "the scenario that was run has none, so its result has no place on Earth; add one and run it again"
            );
        (this.scenario, frame) = (scenario, origin.Frame());
    }

    /// <summary>Timed for either firmware. <see cref="Mission.TimedFor"/> times it for one.</summary>
    public Mission Build(Sortie sortie) => Build(sortie, MissionPace.Either);

    private Mission Build(Sortie sortie, MissionPace pace)
    {
        // From here on heights are above home.
        var up = new Vec3(0, 0, scenario.Terrain.HeightM(sortie.Pad));
        var (drone, cruise) = (
            scenario.Fleet.Drones[sortie.Drone],
            Cruise(sortie)
                .ConvertAll(point => new Waypoint(
                    point.TimeS,
                    scenario.Terrain.ToLocal(point.At) - up,
                    point.IsCharging
                ))
        );
        List<MissionItem> items;
        double onTimeM = OnTimeM,
            startS;
        do (startS, items) = Items(sortie, drone, InBand(Simplify(cruise, onTimeM), up), pace);
        while (items.Count > MostItems && (onTimeM *= 2) < 1e4);
        if (items.Count > MostItems)
        {
            throw new InputException(
                drone.Id,
                $"its flight needs {items.Count} mission items, and autopilots hold about {MostItems}; "
                    + "run a shorter mission"
            );
        }

        var (air, pad) = (scenario.Airspace, scenario.Terrain.ToLocal(sortie.Pad.AboveGround(0)));
        List<Vec2> path = [sortie.Pad, .. InBand(Simplify(cruise, onTimeM), up).Select(corner => corner.At.XY)];
        var rallies = air.RallyPoints.Prepend(sortie.Pad).Select(at => RallyPoint(at, path, up.Z));
        return new Mission(sortie, drone, frame.ToGeo(pad), items, FenceRing.AllOf(air, frame), [.. rallies])
        {
            IsOverTerrain = !scenario.Terrain.IsFlat,
            StartS = startS,
            TimedFor = other => Build(sortie, other),
        };
    }

    /// <summary>The heights that waypoints keep to. Over terrain the solvers' band has a margin already.</summary>
    private (double LowM, double HighM) Band()
    {
        var (lowM, highM) = Candidates.Band(scenario);
        var insetM = scenario.Terrain.IsFlat ? Math.Min(HeightErrorM, (highM - lowM) / 2) : 0;
        return (lowM + insetM, highM - insetM);
    }

    /// <param name="homeM">The pad's height above the origin.</param>
    private MissionItem RallyPoint(Vec2 at, List<Vec2> path, double homeM)
    {
        var (terrain, air) = (scenario.Terrain, scenario.Airspace);
        var heightM = terrain.IsFlat ? air.MinAltM : FailsafeHeights.ClearingM(scenario, path, at);
        if (!terrain.IsFlat && heightM > air.MaxReturnAltM)
        {
            throw new InputException(
                "airspace.max_return_alt_m",
                $"a failsafe must fly {heightM:0} m above the origin to clear the ground on its way to {at}, and the "
                    + $"limit is {air.MaxReturnAltM:0} m. A zone that is flown under lowers it too"
            );
        }

        return Place(Command.RallyPoint, at.AtHeight(Math.Ceiling(heightM - homeM))) with
        {
            Param4 = 0,
            GroundRiseM = Math.Max(0, Math.Round(terrain.HeightM(at) - homeM)),
        };
    }

    /// <summary>Adds a corner wherever a straight leg would leave the altitude band over the ground.</summary>
    /// <param name="home">What turns a height above home into one above the origin.</param>
    private List<Waypoint> InBand(List<Waypoint> corners, Vec3 home)
    {
        var (terrain, (lowM, highM)) = (scenario.Terrain, Candidates.Band(scenario));
        var toleranceM = Math.Max(AltitudeStepM, MarginShare * (lowM - scenario.Airspace.MinAltM));
        double OutsideM(AglVec3 at) => Math.Max(lowM - at.Z, at.Z - highM);
        var i = 1;
        while (i < corners.Count && !terrain.IsFlat)
        {
            var (from, to) = (corners[i - 1], corners[i]);
            var worst = terrain.PlacesAlong(from.At + home, to.At + home, GroundSampleM).MaxBy(OutsideM);
            if (OutsideM(worst) <= toleranceM)
            {
                i++;
                continue;
            }
            var share = from.At.XY.DistanceTo(worst.XY) / from.At.XY.DistanceTo(to.At.XY);
            var heightM = double.Lerp(terrain.ToAgl(from.At + home).Z, terrain.ToAgl(to.At + home).Z, share);
            var at = terrain.ToLocal(worst.XY.AboveGround(heightM)) - home;
            corners = [.. corners[..i], new Waypoint(double.Lerp(from.TimeS, to.TimeS, share), at), .. corners[i..]];
        }
        return corners;
    }

    /// <summary>
    /// Douglas and Peucker's method, on distance from the path and from where the drone should be at that time.
    /// </summary>
    private static List<Waypoint> Simplify(List<Waypoint> path, double onTimeM)
    {
        if (path.Count < 3)
            return path;
        // Where the charger switches is always a corner.
        if (
            Enumerable
                .Range(1, path.Count - 2)
                .FirstOrDefault(i => path[i].IsCharging && !(path[i - 1].IsCharging && path[i + 1].IsCharging))
            is > 0
                and var edge
        )
        {
            return [.. Simplify(path[..(edge + 1)], onTimeM), .. Simplify(path[edge..], onTimeM).Skip(1)];
        }

        var (a, leg) = (path[0], path[^1].At - path[0].At);
        double Error(Waypoint p)
        {
            var along = leg.LengthSquared == 0 ? 0 : Math.Clamp((p.At - a.At).Dot(leg) / leg.LengthSquared, 0, 1);
            var due = (p.TimeS - a.TimeS) / Math.Max(1e-9, path[^1].TimeS - a.TimeS);
            return Math.Max(
                p.At.DistanceTo(a.At + (leg * along)) / OffPathM,
                p.At.DistanceTo(a.At + (leg * due)) / onTimeM
            );
        }

        var worst = Enumerable.Range(1, path.Count - 2).MaxBy(i => Error(path[i]));
        return Error(path[worst]) <= 1
            ? [a, path[^1]]
            : [.. Simplify(path[..(worst + 1)], onTimeM), .. Simplify(path[worst..], onTimeM).Skip(1)];
    }

    /// <summary>
    /// From the top of the climb to the top of the descent, with heights above the ground. A flight that ends elsewhere
    /// is led home round the zones.
    /// </summary>
    private List<AglWaypoint> Cruise(Sortie sortie)
    {
        var (path, air) = (
            sortie.Path.ConvertAll(point => new AglWaypoint(
                point.TimeS,
                scenario.Terrain.ToAgl(point.At),
                point.IsCharging
            )),
            scenario.Airspace
        );
        bool IsAway(AglWaypoint point) => point.At.XY.DistanceTo(sortie.Pad) > OverPadM;
        var (first, last) = path.Exists(IsAway)
            ? (path.FindIndex(IsAway) - 1, Math.Min(path.Count - 1, path.FindLastIndex(IsAway) + 1))
            : (
                path.FindIndex(p => p.At.Z > path.Max(q => q.At.Z) - 1),
                path.FindLastIndex(p => p.At.Z > path.Max(q => q.At.Z) - 1)
            );
        var (lowM, highM) = Band();
        var cruise = path[first..(last + 1)]
            .ConvertAll(point => point with { At = point.At with { Z = Math.Clamp(point.At.Z, lowM, highM) } });
        if (!IsAway(cruise[^1]))
            return cruise;

        var route = new Router(air.Barred).Find(cruise[^1].At.XY, sortie.Pad)
            ?? throw new InputException(
                scenario.Fleet.Drones[sortie.Drone].Id,
                "its flight ends where zones leave no way home"
            );
        foreach (var corner in route.Points.Skip(1))
        {
            var (from, metres) = (cruise[^1], corner.DistanceTo(cruise[^1].At.XY));
            var (steps, seconds) = (
                1 + (int)(metres / 10),
                metres / scenario.Fleet.Drones[sortie.Drone].HomingSpeedMps
            );
            cruise.AddRange(
                Enumerable
                    .Range(1, steps)
                    .Select(i => new AglWaypoint(
                        from.TimeS + (seconds * i / steps),
                        from.At.XY.Lerp(corner, (double)i / steps).AboveGround(from.At.Z)
                    ))
            );
        }
        return cruise;
    }

    private (double StartS, List<MissionItem> Items) Items(
        Sortie sortie,
        Drone drone,
        List<Waypoint> corners,
        MissionPace pace
    )
    {
        List<MissionItem> items = [Place(Command.TakeOff, sortie.Pad.AtHeight(corners[0].At.Z))];
        var (setMps, (startS, legs)) = (0.0, new MissionTimetable(drone, pace, corners).From(sortie.LaunchS));
        foreach (var (from, to, leg) in corners.Zip(corners.Skip(1), legs))
        {
            var waypoint = Place(Command.Waypoint, to.At) with
            {
                Param1 = (float)leg.HoldS,
                DueS = to.TimeS,
                LateS = leg.LateS,
            };
            if (from.IsCharging && to.IsCharging && scenario.Charging?.Switch is { } toggle)
            {
                items.AddRange(Switch(toggle, toggle.On), waypoint, Switch(toggle, toggle.Off));
                continue;
            }
            if (leg.SpeedMps != setMps)
            {
                setMps = leg.SpeedMps;
                items.Add(
                    new MissionItem(Command.ChangeSpeed, MavFrame.Mission, Param1: 1, Param2: (float)setMps, Param3: -1)
                );
            }
            items.Add(waypoint with { Param2 = (float)OffPathM });
        }
        items.Add(Place(Command.Land, sortie.Pad.AtHeight(0)));
        return (startS, items);
    }

    private static MissionItem Switch(ChargerSwitch toggle, IReadOnlyList<double> values) =>
        new(
            (Command)toggle.Command,
            MavFrame.Mission,
            Param1: (float)values.ElementAtOrDefault(0),
            Param2: (float)values.ElementAtOrDefault(1),
            Param3: (float)values.ElementAtOrDefault(2),
            Param4: (float)values.ElementAtOrDefault(3)
        );

    private MissionItem Place(Command command, Vec3 at)
    {
        var place = frame.ToGeo(at);
        return new MissionItem(
            command,
            MavFrame.AboveHome,
            Math.Round(place.LatDeg, 7),
            Math.Round(place.LonDeg, 7),
            Math.Round(at.Z, 1),
            Param4: float.NaN
        );
    }

    private readonly record struct AglWaypoint(double TimeS, AglVec3 At, bool IsCharging = false);
}
