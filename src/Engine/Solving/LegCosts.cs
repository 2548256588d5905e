using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// What one leg costs by the papers' accounts (Dias da Silva 2023, section 4.1.2), and whether an aircraft can fly it.
/// </summary>
internal sealed class LegCosts(Scenario scenario)
{
    /// <summary>For a plan to reach guidance, and for easing into a stop.</summary>
    private const double SettleS = 3;

    private readonly PowerModel power = scenario.Fleet.Standard.Power;
    private readonly Dictionary<double, double> joules = [];

    private readonly Drone slowest = scenario.Fleet.Standard with
    {
        MaxSpeedMps = scenario.Fleet.Drones.Min(drone => drone.MaxSpeedMps),
        MaxClimbMps = scenario.Fleet.Drones.Min(drone => drone.MaxClimbMps),
        MaxAccelMps2 = scenario.Fleet.Drones.Min(drone => drone.MaxAccelMps2),
    };

    private Terrain Ground => scenario.Terrain;

    public Router Router { get; } = new(scenario.Airspace.Barred);

    /// <summary>Equation 4.17.</summary>
    public double Objective(double metres, double energyJ) =>
        ((1 - scenario.Relay.Alpha) * metres) + (scenario.Relay.Alpha * power.MetresPerJoule * energyJ);

    public double Objective(double metres, bool touchesBase) => Objective(metres, EnergyJ(metres, touchesBase));

    /// <summary>
    /// Equations 4.14 and 4.15: the cheapest speed that is in time, then a hover. A leg that touches the base has no
    /// hover.
    /// </summary>
    public double EnergyJ(double metres, bool touchesBase)
    {
        var (stepS, leastMps) = (scenario.Relay.StepS, metres / scenario.Relay.StepS);
        if (touchesBase)
        {
            return metres
                * power.Watts(Math.Max(leastMps, power.RangeSpeedMps))
                / Math.Max(leastMps, power.RangeSpeedMps);
        }

        if (metres == 0 || leastMps >= power.EnduranceSpeedMps)
            return stepS * power.Watts(leastMps);
        if (joules.TryGetValue(metres, out var known))
            return known;
        return joules[metres] = Enumerable
            .Range(0, 201)
            .Select(i => leastMps + ((power.EnduranceSpeedMps - leastMps) * i / 200))
            .Min(speed => (power.Watts(speed) * metres / speed) + (power.HoverW * (stepS - (metres / speed))));
    }

    /// <summary>Whether a straight leg from hover to hover is clear of the zones and fits in a step.</summary>
    public bool Fits(Vec3 from, Vec3 to) =>
        scenario.Fleet.Motion == Motion.Ideal
        || from == to
        || (
            from.XY.DistanceTo(to.XY) <= slowest.MaxSpeedMps * scenario.Relay.StepS
            && Router.IsClear(from.XY, to.XY)
            && Together(LevelS(from.XY.DistanceTo(to.XY), from.XY, to.XY), ClimbS(RiseM(from, to))) + SettleS
                <= scenario.Relay.StepS
        );

    /// <summary>From a pad, up its column and round the zones, to a position.</summary>
    public double FromPadS(Vec3 to)
    {
        var (floorM, metres) = (
            scenario.Airspace.MinAltM,
            Router.LengthM(scenario.Bases[0].XY, to.XY) + Pads.FieldRadiusM(scenario)
        );
        return SettleS
            + ClimbS(floorM)
            + Together(
                LevelS(metres, scenario.Bases[0].XY, to.XY),
                ClimbS(Math.Abs(scenario.Terrain.ToAgl(to).Z - floorM))
            );
    }

    /// <summary>From hover to hover, round the zones.</summary>
    public double FlightS(Vec3 from, Vec3 to) =>
        from == to ? 0 : SettleS + LevelS(Router.LengthM(from.XY, to.XY), from.XY, to.XY) + ClimbS(RiseM(from, to));

    private double RiseM(Vec3 from, Vec3 to) => Math.Abs(Ground.ToAgl(to).Z - Ground.ToAgl(from).Z);

    /// <summary>A climb is made on the way, unless the slopes need the climb rate too.</summary>
    private double Together(double levelS, double climbS) => Ground.IsFlat ? Math.Max(levelS, climbS) : levelS + climbS;

    /// <summary>Over terrain, the pace is the mean that the slopes on the route allow.</summary>
    private double LevelS(double metres, Vec2 from, Vec2 to) =>
        Seconds(
            metres,
            !Ground.IsFlat && from != to && Router.Find(from, to) is { } route
                ? route.LengthM / slowest.Over(Ground).Along(route, slowest.MaxSpeedMps).Seconds
                : slowest.MaxSpeedMps
        );

    private double ClimbS(double metres) => Seconds(metres, slowest.MaxClimbMps);

    private double Seconds(double metres, double topMps)
    {
        var accel = slowest.BrakingMps2;
        return metres < topMps * topMps / accel ? 2 * Math.Sqrt(metres / accel) : (metres / topMps) + (topMps / accel);
    }
}
