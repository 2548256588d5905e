namespace SwarmControl.Cli;

internal static class ThisProgram
{
    /// <summary>
    /// The words that start this program again, whether it was started by itself or by <c>dotnet</c>.
    /// </summary>
    public static string[] Command =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(ThisProgram).Assembly.Location]
            : [Environment.ProcessPath!];
}
