using System.Diagnostics;
using System.Reactive.Concurrency;

namespace SwarmControl.Engine.Live;

/// <summary>
/// The scheduler of a run. Its time is always virtual, and is either left to race or paced against the wall, so pacing
/// never changes a simulation. Any thread may schedule work; all of it, and every <c>await</c> in it, runs on the
/// thread that runs the clock.
/// </summary>
internal sealed class Clock : VirtualTimeScheduler<long, long>
{
    public const double QuantumS = 0.02;

    private const double MostLateS = 1;

    /// <summary>The pace that it is run at. Zero holds it still. Only its own thread may change it.</summary>
    public double? Speed { get; set; }

    public double NowS => (double)Clock / TimeSpan.TicksPerSecond;

    /// <param name="speed">Seconds of the run for each second of the wall, or null for as many as possible.</param>
    public void Run(double? speed, Func<bool> until)
    {
        Speed = speed;
        var (wall, startS, outer) = (Stopwatch.StartNew(), NowS, SynchronizationContext.Current);
        SynchronizationContext.SetSynchronizationContext(new Context(this));
        try
        {
            while (!until())
            {
                if (Speed != speed)
                    (speed, startS, wall) = (Speed, NowS, Stopwatch.StartNew());
                var earlyS = speed == 0 ? QuantumS : ((NowS - startS) / speed) - wall.Elapsed.TotalSeconds;
                // Racing through a long stall would make every vehicle seem to have been silent.
                if (earlyS * speed < -MostLateS)
                    startS += earlyS!.Value * speed!.Value;
                if (earlyS > 0.001)
                    Thread.Sleep(TimeSpan.FromSeconds(Math.Min(earlyS.Value, 0.1)));
                else
                    AdvanceBy(TimeSpan.FromSeconds(QuantumS).Ticks);
            }
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    /// <summary>Runs the clock until a job is done, and throws what the job throws.</summary>
    public void Run(double? speed, Func<Task> job)
    {
        Task? started = null;
        this.Schedule(() => started = job());
        Run(speed, () => started is { IsCompleted: true });
        started!.GetAwaiter().GetResult();
    }

    /// <summary>Lets a job go on by itself. A fault in it ends the run, and is not lost with its task.</summary>
    public static async void RunDetached(Task job) => await job;

    public IDisposable Every(double seconds, Action action) =>
        this.SchedulePeriodic(TimeSpan.FromSeconds(seconds), action);

    public Task Delay(double seconds)
    {
        var elapsed = new TaskCompletionSource();
        this.Schedule(TimeSpan.FromSeconds(seconds), () => elapsed.SetResult());
        return elapsed.Task;
    }

    /// <summary>Waits for something to hold, and says whether it did in time.</summary>
    public async Task<bool> Until(Func<bool> holds, double timeoutS = double.PositiveInfinity)
    {
        for (var endS = NowS + timeoutS; !holds(); await Delay(QuantumS))
        {
            if (NowS >= endS)
                return false;
        }
        return true;
    }

    protected override long Add(long absolute, long relative) => absolute + relative;

    protected override DateTimeOffset ToDateTimeOffset(long absolute) => new(absolute, TimeSpan.Zero);

    protected override long ToRelative(TimeSpan timeSpan) => timeSpan.Ticks;

    private sealed class Context(Clock clock) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => clock.Schedule(() => d(state));
    }
}
