using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace SwarmControl.Benchmarks;

/// <summary>Runs a BenchmarkDotNet class in this process, at about two seconds a method.</summary>
internal static class MicroBenchmark
{
    /// <summary>The warm-up outlasts the runtime's recompiling of hot methods, which starts after 100 ms.</summary>
    private static readonly Job Short = Job
        .ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
        .WithIterationTime(TimeInterval.FromMilliseconds(100))
        .WithWarmupCount(5)
        .WithIterationCount(9);

    /// <summary>
    /// Measures every <c>[Benchmark]</c> method of a public, unsealed class, and prints a Markdown table.
    /// </summary>
    public static void Run<T>()
    {
        var log = new AccumulationLogger();
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(Short)
            .AddLogger(log)
            .AddDiagnoser(new MemoryDiagnoser(new MemoryDiagnoserConfig(displayGenColumns: false)))
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddColumn(StatisticColumn.Median)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
            .WithOptions(ConfigOptions.DisableLogFile);
        var summary = BenchmarkRunner.Run<T>(config);
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => report.ResultStatistics is null))
            throw new InvalidOperationException($"{typeof(T).Name} could not be measured.\n{log.GetLog()}");
        MarkdownExporter.Console.ExportToLog(summary, ConsoleLogger.Default);
    }
}
