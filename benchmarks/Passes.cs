using System.Diagnostics;

namespace SwarmControl.Benchmarks;

internal static class Passes
{
    private const int Repeats = 9;

    /// <summary>
    /// The median of some timed batches: the seconds for one pass, and the bytes that the whole batch allocated.
    /// </summary>
    public static (double Seconds, long Bytes) Time(int count, Action pass) =>
        Enumerable
            .Range(0, Repeats)
            .Select(_ =>
            {
                var (allocated, start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
                for (var i = 0; i < count; i++)
                    pass();
                return (
                    Stopwatch.GetElapsedTime(start).TotalSeconds / count,
                    GC.GetAllocatedBytesForCurrentThread() - allocated
                );
            })
            .Order()
            .ElementAt(Repeats / 2);
}
