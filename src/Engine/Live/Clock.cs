using System.Diagnostics;
using System.Reactive.Concurrency;

namespace SwarmControl.Engine.Live;

/// <summary>
/// The scheduler of a run. Its time is always virtual, and is either left to race or paced against the wall, so pacing never
/// changes a result. Any thread may schedule work; all of it runs on the thread that calls <see cref="Run"/>.
/// </summary>
internal sealed class Clock : VirtualTimeScheduler<long, long>
{
    private static readonly long Quantum = TimeSpan.FromMilliseconds(20).Ticks;

    public double NowS => (double)Clock / TimeSpan.TicksPerSecond;

    /// <param name="speed">Seconds of the run for each second of the wall, or null for as many as possible.</param>
    public void Run(double? speed, Func<bool> until)
    {
        var (wall, startS) = (Stopwatch.StartNew(), NowS);
        while (!until())
        {
            var earlyS = ((NowS - startS) / speed) - wall.Elapsed.TotalSeconds;
            if (earlyS > 0.001) Thread.Sleep(TimeSpan.FromSeconds(Math.Min(earlyS.Value, 0.1)));
            else AdvanceBy(Quantum);
        }
    }

    protected override long Add(long absolute, long relative) => absolute + relative;

    protected override DateTimeOffset ToDateTimeOffset(long absolute) => new(absolute, TimeSpan.Zero);

    protected override long ToRelative(TimeSpan timeSpan) => timeSpan.Ticks;
}
