using System.Collections.Concurrent;
using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli;

/// <summary>
/// A ground station and its dialogue with the operator. Screen and keyboard are served on other threads, so they never
/// block the control clock.
/// </summary>
internal sealed class GroundControlSession : IDisposable
{
    /// <summary>With more vehicles than this, passed checks are not printed, so that failures stay on screen.</summary>
    private const int MostFullTables = 8;

    private readonly Terminal terminal;
    private readonly CompositeDisposable resources;
    private readonly EventLoopScheduler background = new();
    private readonly Tlog log;
    private volatile bool typingHasEnded;

    public GroundControlSession(
        Terminal terminal,
        Clock clock,
        List<Link> links,
        LinkAddress? watcher,
        bool watcherMaySend,
        string tlogPath
    )
    {
        (this.terminal, Station, resources) = (
            terminal,
            new GroundStation(links, clock),
            new CompositeDisposable(links)
        );
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(tlogPath))!);
        log = new Tlog(new FileStream(tlogPath, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0), () =>
            DateTimeOffset.UtcNow
        );
        foreach (var link in links)
            link.Log = log;
        if (watcher?.Open() is not { } transport)
            return;
        resources.Add(transport);
        Station.Forward(transport, watcherMaySend);
    }

    public GroundStation Station { get; }

    public required double Speed { get; init; }

    public required double WaitS { get; init; }

    public required bool Arms { get; init; }

    public required bool IsConfirmed { get; init; }

    /// <summary>Null unless parameters may be changed.</summary>
    public required ParameterBackup? Backup { get; init; }

    /// <summary>The lines that the operator has typed.</summary>
    public ConcurrentQueue<string> Typed { get; } = new();

    /// <summary>What the operator has asked for in the console.</summary>
    public ConcurrentQueue<Intervention> Interventions { get; } = new();

    /// <summary>Does slow work in order, off the clock's thread.</summary>
    public void Later(Action work) => background.Schedule(work);

    /// <summary>Runs a job before arming. Ctrl-C abandons it at once, since no vehicle is under our control.</summary>
    public T? OnTheGround<T>(Func<Task<T>> job)
    {
        T? result = default;
        Station.Clock.Run(Speed, async () =>
        {
            var work = job();
            await Station.Clock.Until(() => work.IsCompleted || terminal.Stop.IsCancellationRequested);
            result = work.IsCompleted ? await work : throw new RefusedException("stopped; nothing was armed");
        });
        return result;
    }

    /// <summary>Runs a job that handles Ctrl-C itself, then waits for the work queued by <see cref="Later"/>.</summary>
    public void InTheAir(Func<Task> job)
    {
        Station.Clock.Run(Speed, job);
        using var drained = new ManualResetEventSlim();
        Later(drained.Set);
        drained.Wait();
        if (log.Fault is { } fault)
            terminal.Warn($"the telemetry log is incomplete: {fault.Message}");
    }

    public List<Checklist> Show(List<Checklist> tables)
    {
        foreach (var table in tables)
        {
            var rows = table
                .Findings.Where(finding => tables.Count <= MostFullTables + 1 || finding.Verdict != Verdict.Pass)
                .ToList();
            terminal.Out.WriteLine(table.Title + (rows.Count == 0 ? ": ok" : ""));
            terminal.Table(rows.Select(row => ($"{Label(row.Verdict)}  {row.Topic}", row.Text)));
        }
        return tables;
    }

    /// <summary>The checks as the console shows them.</summary>
    public static IEnumerable<CheckRow> Rows(List<Checklist> tables) =>
        tables.SelectMany(table =>
            table.Findings.Select(row => new CheckRow(
                table.Title,
                row.Topic,
                $"{row.Verdict}".ToLowerInvariant(),
                row.Text
            ))
        );

    /// <exception cref="RefusedException">A check has failed.</exception>
    public static void Insist(List<Checklist> tables)
    {
        var failures = tables
            .SelectMany(table =>
                table
                    .Findings.Where(row => row.Verdict == Verdict.Fail)
                    .Select(row => $"{table.Title.Split(':')[0]} {row.Topic}: {row.Text}")
            )
            .ToList();
        if (failures.Count > 0)
        {
            var checks = failures.Count == 1 ? "a check" : $"{failures.Count} checks";
            throw new RefusedException($"nothing was armed, because {checks} failed. {failures[0]}");
        }
    }

    /// <exception cref="RefusedException">The operator did not say yes.</exception>
    public void Confirm(string question)
    {
        new Thread(ReadKeyboard) { IsBackground = true, Name = "operator" }.Start();
        if (IsConfirmed)
            return;
        terminal.Error.Write($"{question} Type \"arm\" to go on: ");
        OnTheGround(() => Station.Clock.Until(() => !Typed.IsEmpty || typingHasEnded));
        if (!Typed.TryDequeue(out var answer) || !answer.Trim().Equals("arm", StringComparison.OrdinalIgnoreCase))
            throw new RefusedException("nothing was armed, because it was not confirmed; type \"arm\", or add --yes");
    }

    public void Dispose()
    {
        Station.Dispose();
        resources.Dispose();
        log.Dispose();
        background.Dispose();
    }

    private static string Label(Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => "ok  ",
            Verdict.Warn => "note",
            _ => "FAIL",
        };

    private void ReadKeyboard()
    {
        try
        {
            while (terminal.In.ReadLine() is { } line)
                Typed.Enqueue(line);
        }
        catch (IOException)
        {
            // A job in the background has no keyboard.
        }
        typingHasEnded = true;
    }
}
