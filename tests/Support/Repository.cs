namespace SwarmControl.Tests.Support;

internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string File(string path) => Path.Combine(Root, path);

    /// <summary>
    /// A file of the reference data that is kept beside the checkout. Skips the test when it is not there.
    /// </summary>
    public static string Reference(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Root, "..", "shared", path));
        Skip.IfNot(Path.Exists(full), $"../shared/{path} is not present");
        return full;
    }

    private static string FindRoot(string folder) =>
        Path.Exists(Path.Combine(folder, "SwarmControl.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
