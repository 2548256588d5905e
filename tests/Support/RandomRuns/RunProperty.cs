using CsCheck;
using SwarmControl.Engine.Live.Contracts;

namespace SwarmControl.Tests.Support.RandomRuns;

/// <summary>
/// What must hold of a run on any generated site. The tests and the long sweep in benchmarks share it.
/// </summary>
internal static class RunProperty
{
    /// <summary>The least connected share where the fleet suffices.</summary>
    private const double LeastConnected = 0.95;

    /// <summary>How long CsCheck looks for a smaller site, once one has failed.</summary>
    private const int ShrinkS = 30;

    /// <summary>The run ends with the fleet home, breaks no rule, and connects the sensors if the fleet can.</summary>
    /// <param name="planner">In place of the default one.</param>
    public static void Check(RandomSite site, IPlanner? planner = null)
    {
        var summary = new Flown(site.Scenario(), own: planner).KeepsTheRules().Summary;
        if (!summary.Complete)
            throw new InvalidOperationException("The fleet never came home.");
        if (site.FleetSuffices && !(summary.Connected >= LeastConnected))
            throw new InvalidOperationException($"The fleet suffices, but connected {summary.Connected} of the time.");
    }

    /// <summary>The site that a generator gives for a number, which is the same in every run.</summary>
    public static RandomSite Site(Gen<RandomSite> sites, int number) => sites.Generate(Stream(number), null, out _);

    /// <summary>
    /// Checks one numbered site, and shrinks it if it fails. CsCheck seeds only the first case of a sample, so the
    /// cases that it draws at random are used for shrinking alone.
    /// </summary>
    /// <exception cref="CsCheckException">Names the smallest failing site that was found.</exception>
    public static void CheckAndShrink(Gen<RandomSite> sites, int number)
    {
        var seed = Stream(number).ToString();
        try
        {
            sites.Sample(site => Check(site), seed: seed, iter: 1, threads: 1, print: Describe);
        }
        catch (CsCheckException)
        {
            sites.Sample(site => Check(site), seed: seed, time: ShrinkS, threads: 1, print: Describe);
            throw;
        }
    }

    public static PCG Stream(int number) => new(1, (ulong)number * 0x9E37_79B9_7F4A_7C15);

    private static string Describe(RandomSite site) => $"{site}\n{site.Json()}";
}
