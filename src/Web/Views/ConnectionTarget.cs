namespace SwarmControl.Web.Views;

/// <summary>The share of time connected that pages show as good.</summary>
internal static class ConnectionTarget
{
    /// <summary>It allows 18 s cut off in an hour. A study may give its own.</summary>
    public const double Default = 0.995;

    /// <summary>The style class of a share. One that was not scored has none.</summary>
    public static string ClassOf(double? share) =>
        share switch
        {
            null => "",
            >= Default => "met",
            _ => "missed",
        };
}
