namespace SwarmControl.Benchmarks;

/// <summary>Prints tables in the form that docs/performance.md holds them.</summary>
internal static class Markdown
{
    public static void Header(params string[] titles)
    {
        Row(titles);
        Console.WriteLine($"|{string.Concat(titles.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
