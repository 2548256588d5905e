using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink.Fleet;

namespace SwarmControl.Cli.Commands;

internal sealed class PushCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly FlightInput flightInput;
    private readonly MissionInput choice;
    private readonly Option<string?> output;
    private readonly Option<bool> allSorties,
        force;

    public PushCommand(Terminal terminal)
        : base(
            "push",
            "Upload a result as one mission for each drone, with its zones as a fence. With --arm, also start them.",
            "push results/site --link udpin:127.0.0.1:14550",
            "push results/site --link tcp:127.0.0.1:5760 --drone d2 --sortie 2"
        )
    {
        (this.terminal, result) = (terminal, Takes(CommonOptions.Folder()));
        (flightInput, choice) = (new FlightInput(this), new MissionInput(this, "[default: 1]"));
        allSorties = Takes(
            new Option<bool>("--all-sorties")
            {
                Description =
                    "With --arm, also store and start each later flight, once its vehicle has landed and "
                    + "has its battery.",
            }
        );
        output = Takes(
            new Option<string?>("--out")
            {
                Description = "With --arm, record the flight here, as fly does.",
                HelpName = "DIR",
            }
        );
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        var flown = parsed.GetValue(output) is { } path ? new ResultFolder(path) : null;
        if ((flown is not null || parsed.GetValue(allSorties)) && !flightInput.Arms(parsed))
            throw new InputException(flown is null ? allSorties.Name : output.Name, "needs --arm");
        flown?.Claim(parsed.GetValue(force), besides: folder);
        RouteCheck.Resolve(recording.Scenario, Control.Stored);
        var missions = choice.Read(parsed, recording, terminal, defaultSortie: parsed.GetValue(allSorties) ? null : 1);
        folder.WarnIfCut(recording, terminal);

        using var session = flightInput.Open(parsed, terminal, folder.PushLogPath, folder.ParametersPath);
        if (!session.Arms)
            MissionConflicts.Explain(missions, recording.Scenario, terminal);
        var uploads = session.OnTheGround(() => MissionUpload.Pair(session.Station, missions, session.WaitS))!;
        var timed = uploads.ConvertAll(upload => upload.Timed);
        if (session.Arms)
            MissionConflicts.Explain(timed, recording.Scenario, terminal);
        else
            MissionConflicts.Amend(missions, timed, recording.Scenario, terminal);
        GroundControlSession.Insist(session.Show(session.OnTheGround(() => PushedFlight.Store(uploads, session))!));
        foreach (var misplaced in uploads.Where(upload => !upload.IsOnPad))
        {
            terminal.Warn(
                $"{misplaced.Vehicle} is not on the pad of {misplaced.Mission.Name}; "
                    + "do not start its mission until it is"
            );
        }

        if (!session.Arms)
        {
            terminal.Out.WriteLine("Nothing was armed. Start each mission at its time, or add --arm.");
            return Exit.Done;
        }

        var vehicles = uploads.Select(upload => upload.Vehicle).Distinct().ToArray();
        var scenario = PushedFlight.WithOnly(recording.Scenario, missions);
        var (deployment, tables) = session.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, Control.Stored, session.Backup, session.WaitS)
        );
        GroundControlSession.Insist(session.Show(tables));
        session.Confirm($"{Figures.Count(vehicles.Length, "vehicle")} will arm and take off at the times above.");
        return new PushedFlight(uploads, session, terminal) { Folder = flown, Recall = terminal.Stop }.Fly(deployment!);
    }
}
