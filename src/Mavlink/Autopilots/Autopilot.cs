using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Autopilots;

/// <summary>An autopilot's numbers for the modes that we use. Several may be one mode.</summary>
/// <param name="Hold">Stays put with no pilot, and goes to a waypoint when sent one.</param>
/// <param name="Stream">Follows streamed setpoints.</param>
/// <param name="Route">Flies the stored return route from its nearest waypoint, once the parameters say so.</param>
internal sealed record Modes(uint Hold, uint TakeOff, uint Stream, uint Mission, uint Return, uint Land, uint Route);

/// <summary>A parameter as one vehicle has it, under that firmware's name and in its unit.</summary>
/// <param name="Scale">How many of the unit that it was asked for in make one of the vehicle's.</param>
internal sealed record ParameterReading(string Name, double Value, double Scale)
{
    /// <summary>The value in the unit of the name that it was asked for by.</summary>
    public double Scaled => Value * Scale;
}

/// <summary>A parameter that must have some value before we fly.</summary>
/// <param name="Topic">The row of the preflight table.</param>
/// <param name="Corrected">
/// Gives the value that it should have, from the one that it has. When they are equal, it passes.
/// </param>
/// <param name="Why">What goes wrong otherwise.</param>
/// <param name="IsOptional">Whether some versions of the firmware lack it.</param>
internal sealed record Requirement(
    string Topic,
    string Parameter,
    Func<double, double> Corrected,
    string Why,
    bool IsOptional = false
)
{
    public const string Limits = "limits",
        Failsafe = "link loss",
        Return = "return",
        Pilot = "pilot",
        Fence = "fence",
        Battery = "low battery";

    /// <summary>Whether the choice is the operator's. Another value is then a warning, and is never changed.</summary>
    public bool IsAdvice { get; init; }

    /// <summary>Whether it can fly without. Another value is then a warning, unless it may be set.</summary>
    public bool IsPreference { get; init; }

    /// <summary>Another parameter, whose answer can show that this one does not matter.</summary>
    public (string Parameter, Func<ParameterReading, bool> Holds)? OnlyIf { get; init; }

    public static Requirement Is(string topic, string parameter, double value, string why) =>
        new(topic, parameter, _ => value, why);

    public static Requirement Within(string parameter, double seconds) =>
        new(Failsafe, parameter, value => Math.Min(value, seconds), "it would take too long to notice losing us");

    /// <summary>A mission or a route is flown at the speeds of the vehicle's parameters.</summary>
    public static Requirement Pace(string parameter, double limit, string key) =>
        Is(Limits, parameter, MissionPace.LimitShare * limit, $"it would not fly by itself just under fleet.{key}");

    /// <param name="key">The scenario's key that asks for it.</param>
    public static Requirement Allows(string parameter, double least, string key) =>
        new(
            Limits,
            parameter,
            value => Math.Max(value, least),
            $"it cannot keep up with fleet.{key}, which you may lower instead"
        );
}

/// <summary>All that differs between firmwares.</summary>
internal abstract class Autopilot
{
    /// <summary>A heartbeat's status during a failsafe.</summary>
    public const byte Critical = 5;

    public abstract MissionPace MissionPace { get; }

    /// <summary>
    /// The speeds at which it flies a mission or a route by itself, which must follow the drone's limits.
    /// </summary>
    public abstract IEnumerable<Requirement> PaceRequirements(Drone limits);

    /// <summary>How far it lags a setpoint's velocity when that changes.</summary>
    public virtual double VelocityLagS => 0;

    /// <summary>
    /// How near a waypoint of its route a vehicle must come before it turns for the next. Both firmwares default to it.
    /// </summary>
    protected const double CornerM = 2;

    /// <summary>The longest link-loss timeout that is allowed, whatever the scenario's.</summary>
    protected const double LongestLinkLossS = 15;

    public static Autopilot Px4 { get; } = new Px4();

    public static Autopilot ArduPilot { get; } = new ArduPilot();

    public abstract string Name { get; }

    /// <summary>Its number in a heartbeat.</summary>
    public abstract byte Id { get; }

    public abstract Modes Modes { get; }

    /// <summary>Whether it enters <see cref="Modes.Stream"/> only while setpoints are already coming.</summary>
    public abstract bool NeedsStreamFirst { get; }

    /// <summary>
    /// Whether it sends <see cref="EkfStatusReport"/>, without which its readiness cannot be trusted.
    /// </summary>
    public abstract bool ReportsEstimator { get; }

    /// <summary>Whether its battery gauge starts at full on power-up, whatever the battery holds.</summary>
    public abstract bool CountsChargeFromBoot { get; }

    /// <summary>The index of a mission's first real item.</summary>
    public abstract ushort FirstItem { get; }

    /// <summary>The parameter for its height on a failsafe's return, and how many of its units make a metre.</summary>
    public abstract (string Name, double PerMetre) ReturnHeight { get; }

    /// <summary>Whether a return to a rally point is flown that far above the point, and not above home.</summary>
    public abstract bool ReturnsAboveRallyPoint { get; }

    /// <summary>What it needs before a failsafe climbs to its whole return height, which terrain relies on.</summary>
    public abstract IEnumerable<Requirement> TerrainRequirements { get; }

    /// <summary>The parameter that says whether its fence is enforced.</summary>
    public abstract string FenceSwitch { get; }

    /// <summary>Null for a firmware that we do not fly.</summary>
    public static Autopilot? Of(Heartbeat beat) =>
        beat.Autopilot == Px4.Id ? Px4
        : beat.Autopilot == ArduPilot.Id ? ArduPilot
        : null;

    /// <summary>
    /// Every name that a parameter has had, with how many of the first one's units make one of its own.
    /// </summary>
    public virtual (string Name, double Scale)[] NamesOf(string parameter) => [(parameter, 1)];

    /// <summary>The parameter that caps a failsafe's height above home, and that height, if one is in force.</summary>
    public virtual Task<(string Parameter, double HeightM)?> ReturnCeiling(Func<string, Task<double?>> read) =>
        Task.FromResult<(string, double)?>(null);

    public abstract string ModeName(uint mode);

    public abstract CommandLong SetMode(uint mode);

    public abstract CommandLong TakeOff(double groundAmslM, double heightM);

    /// <summary>The command that limits its climb in <see cref="Modes.TakeOff"/>, if it has one.</summary>
    public virtual CommandLong? LimitClimb(double climbMps) => null;

    /// <summary>Whether a failsafe has it, though it is still in the mode that we chose.</summary>
    public virtual bool IsInFailsafe(Heartbeat beat) => false;

    /// <summary>Whether it is known to be in a failsafe that our return does not end.</summary>
    public virtual bool HasOtherTrouble(Heartbeat beat) => false;

    /// <summary>Whether the answer to <see cref="GoTo"/> means that the waypoint was taken.</summary>
    public virtual bool TookWaypoint(CommandResult result) => result == CommandResult.Accepted;

    /// <summary>
    /// Above sea level, which is how PX4 reads it whatever the frame. It changes no mode, so it cannot take a vehicle
    /// from a pilot.
    /// </summary>
    public static CommandInt GoTo(GeoPoint place, double speedMps) =>
        new(
            (float)speedMps,
            0,
            0,
            float.NaN,
            Degrees.ToWire(place.LatDeg),
            Degrees.ToWire(place.LonDeg),
            (float)place.AmslM,
            Command.Reposition
        );

    public abstract double Decode(uint bits, ParamType type);

    public abstract uint Encode(double value, ParamType type);

    /// <summary>A list as this autopilot wants it uploaded.</summary>
    public abstract IReadOnlyList<MissionItem> ForUpload(ListKind kind, IReadOnlyList<MissionItem> items);

    /// <param name="limits">What the scenario asks of the drone.</param>
    /// <param name="station">Our system id.</param>
    /// <param name="speed">Times real time. A simulator that runs fast may wait longer.</param>
    public abstract IEnumerable<Requirement> Requirements(Drone limits, byte station, double speed);

    /// <summary>What it needs to fly return routes. These replace any of the others for the same parameter.</summary>
    /// <param name="limits">What the scenario asks of the drone.</param>
    /// <param name="failsafeS">The longest that it may hover after losing us.</param>
    /// <param name="speed">Times real time.</param>
    public abstract IEnumerable<Requirement> RouteRequirements(Drone limits, double failsafeS, double speed);

    /// <summary>A return route as a mission, with altitudes above sea level.</summary>
    public abstract IReadOnlyList<MissionItem> RouteItems(IReadOnlyList<GeoPoint> waypoints);

    /// <summary>Whether a text says that it will not fly the mission that it has just stored.</summary>
    public virtual bool RejectsMission(string text) => false;

    /// <summary>Settings that can spoil a flight, but that an operator may have reason to keep.</summary>
    /// <param name="mode">The one of <see cref="Modes"/> that it will work in.</param>
    public abstract IEnumerable<Requirement> Advice(uint mode);

    /// <summary>What it needs before it will keep out of an uploaded fence.</summary>
    /// <param name="switchValue">The present value of <see cref="FenceSwitch"/>.</param>
    public abstract IEnumerable<Requirement> FenceRequirements(double? switchValue);

    protected static MissionItem ItemAt(Command command, GeoPoint place) =>
        new(command, MavFrame.Global, place.LatDeg, place.LonDeg, place.AmslM, Param4: float.NaN);
}
