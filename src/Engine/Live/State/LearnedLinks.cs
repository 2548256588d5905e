using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Live.State;

/// <summary>What measured links have shown of both kinds of link. Immutable.</summary>
/// <param name="SpreadDb">
/// The standard deviation of the links about their regional loss, or zero until it is known.
/// </param>
internal sealed record LearnedLinks(LinkCorrection Backbone, LinkCorrection Access, PerLink SpreadDb)
{
    public static LearnedLinks None { get; } = new(LinkCorrection.None, LinkCorrection.None, default);

    /// <summary>The planner's link models, corrected.</summary>
    public RadioLinks Apply(RadioLinks believed) =>
        believed with
        {
            Backbone = Backbone.Apply(believed.Backbone),
            Access = Access.Apply(believed.Access),
        };

    /// <summary>The budgets, corrected, with no fade margin: the links as they most likely are.</summary>
    public RadioLinks Likeliest(RadioLinks expected) =>
        expected with
        {
            Backbone = Backbone.Likeliest(expected.Backbone),
            Access = Access.Likeliest(expected.Access),
        };
}
