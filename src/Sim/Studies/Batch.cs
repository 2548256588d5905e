using System.Collections.Concurrent;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Sim.Studies;

/// <summary>Executes some of a study's runs in parallel. Runs share no state, so their order does not matter.</summary>
internal static class Batch
{
    /// <param name="read">A run's scenario.</param>
    /// <param name="keep">Is given each row as it ends, from any thread. A run that is stopped gives none.</param>
    public static void Run(
        StudyDesign design,
        IEnumerable<int> runs,
        Func<int, Scenario> read,
        Action<StudyRow> keep,
        int threads,
        CancellationToken stop
    ) =>
        Parallel.ForEach(
            Partitioner.Create(
                runs.TakeWhile(_ => !stop.IsCancellationRequested),
                EnumerablePartitionerOptions.NoBuffering
            ),
            new ParallelOptions { MaxDegreeOfParallelism = threads },
            run =>
            {
                if (One(run, design.SeedOf(run), read, stop) is { } row)
                    keep(row);
            }
        );

    private static StudyRow? One(int run, long seed, Func<int, Scenario> read, CancellationToken stop)
    {
        try
        {
            var scenario = read(run);
            var scorer = new Scorer(scenario);
            new Simulation(scenario).Run(scorer.See, speed: null, stop);
            return scorer.Sum() is { Complete: true } summary ? StudyRow.Of(run, seed, summary) : null;
        }
        catch (Exception fault) when (fault is not (OutOfMemoryException or IOException))
        {
            // A crash is recorded as the run's result. A memory or disk error is not, so resuming repeats that run.
            return new StudyRow(run, seed, new double?[StudyRow.Names.Count], fault.Message.ReplaceLineEndings(" "));
        }
    }
}
