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
    private readonly FlightInput fieldInput;
    private readonly MissionInput choice;

    public PushCommand(Terminal terminal)
        : base(
            "push",
            "Upload a result as one mission a drone, with its zones as a fence. With --arm, also start them.",
            "push results/site --link udpin:127.0.0.1:14550",
            "push results/site --link tcp:127.0.0.1:5760 --drone d2 --sortie 2"
        )
    {
        (this.terminal, result) = (terminal, Takes(CommonOptions.Folder()));
        (fieldInput, choice) = (new FlightInput(this), new MissionInput(this, "[default: 1]"));
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        var missions = choice.Read(parsed, recording, terminal, defaultSortie: 1);
        folder.WarnIfCut(recording, terminal);
        MissionConflicts.Explain(missions, recording.Scenario, terminal);

        using var field = fieldInput.Open(parsed, terminal, folder.PushLogPath);
        var loadings = field.OnTheGround(() => MissionUpload.Pair(field.Station, missions, field.WaitS))!;
        GroundControlSession.Insist(field.Show(field.OnTheGround(() => Store(loadings, field))!));
        foreach (var astray in loadings.Where(loading => !loading.IsOnPad))
            terminal.Warn(
                $"{astray.Vehicle} is not on the pad of {astray.Mission.Name}; do not start its mission until it is"
            );
        if (!field.Arms)
        {
            terminal.Out.WriteLine("Nothing was armed. Start each mission at its time, or add --arm.");
            return Exit.Done;
        }

        GroundControlSession.Insist(
            field.Show(
                field
                    .OnTheGround(() =>
                        Preflight.Run(
                            field.Station,
                            Flown(recording.Scenario, missions),
                            [.. loadings.Select(l => l.Vehicle)],
                            Control.Stored,
                            field.MayChange,
                            field.WaitS
                        )
                    )
                    .Tables
            )
        );
        field.Confirm($"{Figures.Count(missions.Count, "vehicle")} will arm and take off at the times above.");
        var (startS, allFlown) = (field.Station.Clock.NowS, false);
        field.InTheAir(async () => allFlown = await MissionRun.Fly(loadings, Say, terminal.Stop));
        return allFlown || terminal.Stop.IsCancellationRequested
            ? Exit.Done
            : throw new RefusedException("not every mission was flown to its end");

        void Say(string text)
        {
            var line = Figures.Logged(field.Station.Clock.NowS - startS, text);
            field.Later(() => terminal.Out.WriteLine(line));
        }
    }

    /// <summary>Vehicles on one link take turns, so that their transfers do not fill it.</summary>
    private static async Task<List<Checklist>> Store(List<MissionUpload> loadings, GroundControlSession field)
    {
        var tables = new Checklist[loadings.Count];
        await Task.WhenAll(
            loadings
                .Index()
                .GroupBy(entry => entry.Item.Vehicle.Peer.Link)
                .Select(async link =>
                {
                    foreach (var (i, loading) in link)
                        tables[i] = await loading.Store(field.Arms, field.MayChange);
                })
        );
        return [.. tables];
    }

    /// <summary>
    /// Only the drones that fly. Their heights are above home, so the origin's altitude does not matter.
    /// </summary>
    private static Scenario Flown(Scenario scenario, List<Mission> missions) =>
        scenario with
        {
            Origin = scenario.Origin! with { AmslM = null },
            Fleet = scenario.Fleet with { Drones = [.. missions.Select(mission => mission.Drone)] },
        };
}
