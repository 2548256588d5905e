namespace SwarmControl.Web;

/// <summary>The front end, which the build puts inside the program.</summary>
internal static class Assets
{
    public static string Style { get; } = Read("report.css")!;

    /// <summary>Null when the program was built without Node.js.</summary>
    public static string? Script { get; } = Read("front.js");

    public static string? Read(string name)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(name);
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }
}
