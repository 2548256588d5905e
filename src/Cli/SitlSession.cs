using SwarmControl.Engine.Live;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Sim.Sitl;

namespace SwarmControl.Cli;

/// <summary>Simulated vehicles that this program has started, with a ground station that reaches only them.</summary>
internal sealed class SitlSession : IDisposable
{
    /// <summary>
    /// ArduCopter needs about 45 s of its own time, and many vehicles start slowly on a small machine.
    /// </summary>
    public const double DefaultWaitS = 180;

    private readonly SitlFleet fleet;
    private readonly SitlPace pace;
    private readonly ResultFolder folder;
    private readonly Terminal terminal;
    private readonly CancellationTokenSource stop;

    public SitlSession(
        List<SitlVehicle> vehicles,
        double speed,
        double? waitS,
        LinkAddress? watcher,
        ResultFolder folder,
        Terminal terminal
    )
    {
        (this.folder, this.terminal) = (folder, terminal);
        var (isolation, refusal) = NetworkNamespace.Find();
        if (refusal is not null)
        {
            terminal.Warn(
                $"the vehicles cannot be kept on loopback here ({refusal}). Each listens for UDP on every interface, "
                    + "so anyone on this machine's networks can disturb it"
            );
        }
        var kinds = vehicles.CountBy(each => each.Firmware.Autopilot.Name).Select(kind => $"{kind.Value} {kind.Key}");
        terminal.Error.WriteLine($"Starting {string.Join(" and ", kinds)}, with their logs in {folder.VehiclesPath}");
        fleet = new SitlFleet(vehicles, speed, ThisProgram.Command, isolation);
        stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stop, fleet.Ended);
        try
        {
            var clock = new Clock();
            var links = fleet.Transports.Select(
                (pipe, i) => new Link($"the pipe of {vehicles[i].Drone.Id}", pipe, clock)
            );
            Session = new GroundControlSession(
                terminal with
                {
                    Stop = stop.Token,
                },
                clock,
                [.. links],
                watcher,
                watcherMaySend: false,
                folder.NewTlogPath()
            )
            {
                Speed = speed,
                WaitS = waitS ?? DefaultWaitS,
                Arms = true,
                IsConfirmed = true,
                // The vehicles' parameters end with them, so none is saved.
                Backup = new ParameterBackup([], _ => { }),
            };
        }
        catch
        {
            fleet.Dispose();
            throw;
        }
        pace = new SitlPace(Session.Station, fleet, text => Session.Later(() => terminal.Warn(text)), Stop);
    }

    public GroundControlSession Session { get; }

    /// <summary>The user's, which are set before the preflight.</summary>
    public required IReadOnlyList<(string Name, double Value)> Parameters { get; init; }

    /// <summary>Is signalled by Ctrl-C, and when a vehicle's process ends.</summary>
    public CancellationToken Stop => stop.Token;

    /// <returns>The vehicles, in the order of their drones.</returns>
    public Vehicle[] AwaitReady() =>
        OnTheGround(async () =>
        {
            var vehicles = await SitlStartup.AwaitReady(Session.Station, fleet.Vehicles, Session.WaitS);
            await SitlStartup.Set(vehicles, Parameters);
            return vehicles;
        });

    /// <summary>Runs a job before arming. A vehicle that has ended is the cause of whatever else then fails.</summary>
    public T OnTheGround<T>(Func<Task<T>> job)
    {
        try
        {
            return Session.OnTheGround(job)!;
        }
        catch (RefusedException)
        {
            fleet.InsistOnRunning();
            throw;
        }
    }

    /// <summary>Writes the checks to a file, and prints those that do not concern only a physical aircraft.</summary>
    /// <exception cref="RefusedException">A check has failed.</exception>
    public void Insist(List<Checklist> tables)
    {
        var rows = GroundControlSession
            .Rows(tables)
            .Select(row => $"{row.Vehicle}\t{row.Verdict}\t{row.Topic}\t{row.Text}");
        File.AppendAllLines(folder.PreflightPath, rows);
        var doubts = tables
            .SelectMany(table => table.Findings)
            .Where(finding =>
                finding.Verdict == Verdict.Warn
                && (
                    finding is { IsForTheField: false, Topic: not (Requirement.Pilot or Requirement.Return) }
                    || IsOfUsersParameter(finding)
                )
            )
            .Select(finding => finding.Text);
        foreach (var doubt in doubts.Distinct())
            terminal.Warn(doubt);
        GroundControlSession.Insist(tables);
    }

    /// <exception cref="RefusedException">A vehicle's process ended in flight. The result so far was
    /// written.</exception>
    public Exit InTheAir(Deployment deployment, Func<Exit> fly)
    {
        Session.Confirm($"{Figures.Count(deployment.Vehicles.Count, "simulated vehicle")} will arm.");
        var crew = new SitlCrew(deployment, stuck =>
            fleet.Report(stuck, "has not landed, and its battery ran out long ago")
        );
        using var working = Session.Station.Clock.Every(SitlCrew.PeriodS, crew.Work);
        pace.IsFlying = true;
        var exit = fly();
        fleet.InsistOnRunning();
        return exit;
    }

    public void Dispose()
    {
        fleet.Dispose();
        Session.Dispose();
        folder.EndSitlLogs();
        stop.Dispose();
    }

    private bool IsOfUsersParameter(Finding finding) =>
        Parameters.Any(parameter => finding.Text.StartsWith($"{parameter.Name} ", StringComparison.Ordinal));
}
