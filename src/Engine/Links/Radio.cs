using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>
/// A scenario's radios. To add a kind of radio, derive from this and return its link models: the scorer, the live
/// planners and the offline solvers then use it with no other change.
/// </summary>
internal abstract record Radio
{
    /// <summary>The height above flat ground from which a drone hears sensors furthest.</summary>
    public virtual double BestHeightM => 0;

    public MeshSettings Mesh { get; init; } = new();

    /// <summary>Whether sensors send on the channel that drones forward on.</summary>
    public virtual bool HasOneChannel => true;

    /// <summary>The links as planners and solvers believe them to be.</summary>
    public abstract RadioLinks Belief(Terrain terrain);

    /// <summary>The links as they are. Only the simulator and the scorer may ask for these.</summary>
    public virtual RadioLinks Truth(Terrain terrain, long seed = 0) => Belief(terrain);

    /// <summary>What a planner is told of it.</summary>
    public virtual Radio KnownBeforehand() => this;
}

/// <summary>The papers' radio, with fixed ranges. Over terrain a link also needs a line of sight.</summary>
/// <param name="LinkRangeM">Drone to drone and drone to base, in 3D.</param>
/// <param name="BeamDeg">The full angle of the downward cone in which a drone hears sensors, if there is one.</param>
/// <param name="SensorRangeM">The 3D distance at which a drone hears a sensor, if that is limited.</param>
internal sealed record DiscRadio(double LinkRangeM, double? BeamDeg, double? SensorRangeM) : Radio
{
    /// <summary>Stands for "everywhere", and keeps the arithmetic finite.</summary>
    private const double UnlimitedM = 1e7;

    /// <summary>Stands in where a fleet only charges, and nothing depends on links.</summary>
    public static DiscRadio Unlimited { get; } = new(UnlimitedM, null, null);

    /// <summary>Where the cone meets the range.</summary>
    public override double BestHeightM =>
        BeamDeg is { } beam ? (SensorRangeM ?? UnlimitedM) * Math.Cos(double.DegreesToRadians(beam / 2)) : 0;

    public override RadioLinks Belief(Terrain terrain)
    {
        var antennaM = terrain.IsFlat ? 0 : Terrain.AntennaM;
        return new RadioLinks(
            LineOfSightLink.Over(terrain, new DiscLink(LinkRangeM)),
            LineOfSightLink.Over(terrain, new FootprintLink(SensorRangeM ?? UnlimitedM, BeamDeg, antennaM)),
            terrain
        )
        {
            AntennaM = antennaM,
        };
    }
}

/// <summary>Two link budgets.</summary>
/// <param name="Backbone">Joins drones to each other and to a base.</param>
/// <param name="Access">Joins a sensor to a drone, or straight to a base.</param>
/// <param name="FadeMarginDb">What planners keep in hand on a link, or null to follow from the shadowing.</param>
internal record BudgetRadio(LinkBudget Backbone, LinkBudget Access, double? FadeMarginDb = null) : Radio
{
    /// <summary>
    /// The default fade margins, in standard deviations of the shadowing. A backbone link stands still, so it can be
    /// measured and moved out of a fade. A sensor walks into one.
    /// </summary>
    private static readonly PerLink Deviations = new(Backbone: 0.9, Access: 1.5);

    /// <summary>Whether the live planner corrects its model with measured links.</summary>
    public bool Learns { get; init; } = true;

    public override bool HasOneChannel => Backbone.FrequencyMhz == Access.FrequencyMhz;

    /// <summary>What planners keep in hand on a link of each kind that has not been measured.</summary>
    public PerLink KeptDb { get; private init; } =
        new(
            FadeMarginDb ?? (Deviations.Backbone * Backbone.ShadowingDb),
            FadeMarginDb ?? (Deviations.Access * Access.ShadowingDb)
        );

    /// <summary>
    /// The shadowing that those margins are meant for. A planner starts from it, and learns the rest.
    /// </summary>
    public PerLink AllowedShadowingDb => new(KeptDb.Backbone / Deviations.Backbone, KeptDb.Access / Deviations.Access);

    public override RadioLinks Belief(Terrain terrain) => Links(terrain, KeptDb.Backbone, KeptDb.Access);

    /// <summary>
    /// The budgets alone, with no fade margin and no shadowing: what a measured link is compared with.
    /// </summary>
    public RadioLinks Expected(Terrain terrain) => Links(terrain, 0, 0);

    public override RadioLinks Truth(Terrain terrain, long seed = 0)
    {
        ILinkModel Shadowed(ILinkModel link, LinkBudget budget, string name) =>
            budget.ShadowingDb > 0
            && new ShadowField(budget.ShadowingDb, new SeededRandom(seed, $"shadowing of {name}")) is var field
                ? new AttenuatedLink(link, field.LossDb, field.GreatestDb)
                : link;
        var links = Expected(terrain);
        return links with
        {
            Backbone = Shadowed(links.Backbone, Backbone, "backbone"),
            Access = Shadowed(links.Access, Access, "access"),
        };
    }

    public override Radio KnownBeforehand() =>
        this with
        {
            Backbone = Backbone with { ShadowingDb = 0 },
            Access = Access with { ShadowingDb = 0 },
        };

    private RadioLinks Links(Terrain terrain, double backboneDb, double accessDb)
    {
        BudgetLink Link(LinkBudget budget, double keptDb) =>
            new(budget with { SensitivityDbm = budget.SensitivityDbm + keptDb }, terrain);
        return new RadioLinks(Link(Backbone, backboneDb), Link(Access, accessDb), terrain) { BaseHearsSensors = true };
    }
}
