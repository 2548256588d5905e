using CsCheck;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Benchmarks;

/// <summary>Holds many more generated sites to the property of a run than the tests have time for.</summary>
internal static class RandomSweep
{
    private static readonly (string Name, Gen<RandomSite> Sites)[] Kinds =
    [
        ("any", RandomSite.Any),
        ("with faults", RandomSite.WithFaults),
        ("ample fleet", RandomSite.WithAmpleFleet),
    ];

    /// <summary>Lists every site that fails, and then shrinks the first.</summary>
    public static void Measure(int count)
    {
        List<(Gen<RandomSite> Sites, int Number)> failed = [];
        foreach (var (name, sites) in Kinds)
        {
            var faults = Enumerable
                .Range(1, count)
                .AsParallel()
                .AsOrdered()
                .Select(number => (Number: number, Text: Fault(RunProperty.Site(sites, number))))
                .Where(fault => fault.Text is not null)
                .ToList();
            Console.WriteLine($"{name}: {faults.Count} of {count} sites fail");
            faults.ForEach(fault => Console.WriteLine($"  site {fault.Number}: {fault.Text}"));
            failed.AddRange(faults.Select(fault => (sites, fault.Number)));
        }

        try
        {
            if (failed is [var first, ..])
                RunProperty.CheckAndShrink(first.Sites, first.Number);
        }
        catch (CsCheckException shrunk)
        {
            throw new InvalidOperationException($"{shrunk.Message}\n{shrunk.InnerException?.Message}");
        }
    }

    private static string? Fault(RandomSite site)
    {
        try
        {
            RunProperty.Check(site);
            return null;
        }
        catch (Exception fault) when (fault is InvalidOperationException or Engine.InputException)
        {
            return $"{site}: {fault.Message.Split('\n')[0]}";
        }
    }
}
