using System.CommandLine;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;

namespace SwarmControl.Cli.Commands;

internal sealed class PushCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly FlightInput flightInput;
    private readonly MissionInput choice;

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
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        RouteCheck.Resolve(recording.Scenario, Control.Stored);
        var missions = choice.Read(parsed, recording, terminal, defaultSortie: 1);
        folder.WarnIfCut(recording, terminal);
        MissionConflicts.Explain(missions, recording.Scenario, terminal);

        using var session = flightInput.Open(parsed, terminal, folder.PushLogPath, folder.ParametersPath);
        var uploads = session.OnTheGround(() => MissionUpload.Pair(session.Station, missions, session.WaitS))!;
        GroundControlSession.Insist(session.Show(session.OnTheGround(() => Store(uploads, session))!));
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

        GroundControlSession.Insist(
            session.Show(
                session
                    .OnTheGround(() =>
                        Preflight.Run(
                            session.Station,
                            Flown(recording.Scenario, missions),
                            [.. uploads.Select(upload => upload.Vehicle)],
                            Control.Stored,
                            session.Backup,
                            session.WaitS
                        )
                    )
                    .Tables
            )
        );
        session.Confirm($"{Figures.Count(missions.Count, "vehicle")} will arm and take off at the times above.");
        var (startS, allFlown) = (session.Station.Clock.NowS, false);
        session.InTheAir(async () => allFlown = await MissionRun.Fly(uploads, Say, terminal.Stop));
        return allFlown || terminal.Stop.IsCancellationRequested
            ? Exit.Done
            : throw new RefusedException("not every mission was flown to its end");

        void Say(string text)
        {
            var line = Figures.Logged(session.Station.Clock.NowS - startS, text);
            session.Later(() => terminal.Out.WriteLine(line));
        }
    }

    /// <summary>Vehicles on one link take turns, so that their transfers do not fill it.</summary>
    private static async Task<List<Checklist>> Store(List<MissionUpload> uploads, GroundControlSession session)
    {
        var tables = new Checklist[uploads.Count];
        await Task.WhenAll(
            uploads
                .Index()
                .GroupBy(entry => entry.Item.Vehicle.Peer.Link)
                .Select(async link =>
                {
                    foreach (var (i, upload) in link)
                        tables[i] = await upload.Store(session.Arms, session.Backup);
                })
        );
        return [.. tables];
    }

    /// <summary>
    /// The scenario with only the drones that have a mission. Mission heights are above home, so the origin's altitude
    /// is left out.
    /// </summary>
    private static Scenario Flown(Scenario scenario, List<Mission> missions) =>
        scenario with
        {
            Origin = scenario.Origin! with { AmslM = null },
            Fleet = scenario.Fleet with { Drones = [.. missions.Select(mission => mission.Drone)] },
        };
}
