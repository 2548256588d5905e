namespace SwarmControl.Engine.Links;

/// <summary>A figure for each of the two kinds of link.</summary>
internal readonly record struct PerLink(double Backbone, double Access)
{
    public double Of(bool isAccess) => isAccess ? Access : Backbone;

    public PerLink With(bool isAccess, double value) =>
        isAccess ? this with { Access = value } : this with { Backbone = value };
}
