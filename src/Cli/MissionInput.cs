using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Text;
using Command = System.CommandLine.Command;

namespace SwarmControl.Cli;

/// <summary>The options that choose which of a result's flights become missions.</summary>
internal sealed class MissionInput
{
    private readonly Option<string[]> drones = new("--drone")
    {
        Description = "Only this drone's missions. May be repeated.",
        HelpName = "ID",
    };
    private readonly Option<int?> number = new("--sortie") { HelpName = "N" };

    public MissionInput(Command command, string byDefault)
    {
        number.Description =
            $"Only each drone's Nth flight. A battery swap or a rest on the pad starts a new one. {byDefault}";
        command.Add(drones);
        command.Add(number);
    }

    /// <summary>Every flight of every drone, in order of launch.</summary>
    public static List<Mission> All(Recording recording) =>
        Sortie.In(recording.Events().OfType<Frame>()) is [_, ..] all
            ? all.ConvertAll(new MissionBuilder(recording.Scenario).Build)
            : throw new InputException(recording.Scenario.Name, "no drone flies in this result");

    public List<Mission> Read(ParseResult parsed, Recording recording, Terminal terminal, int? defaultSortie)
    {
        var builder = new MissionBuilder(recording.Scenario);
        var (ids, wanted, sortie) = (
            recording.Scenario.Fleet.Drones.Select(drone => drone.Id).ToList(),
            parsed.GetValue(drones) ?? [],
            parsed.GetValue(number) ?? defaultSortie
        );
        if (wanted.Except(ids).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"--drone {unknown}",
                $"the result has no such drone; {Spelling.Suggest(unknown, ids)}"
            );
        }

        var all = Sortie
            .In(recording.Events().OfType<Frame>())
            .FindAll(flight => wanted.Length == 0 || wanted.Contains(ids[flight.Drone]));
        var chosen = all.FindAll(flight => flight.Number == (sortie ?? flight.Number));
        if (chosen.Count == 0)
        {
            throw new InputException(
                recording.Scenario.Name,
                all.Count == 0 ? "none of those drones flies in this result" : $"no drone has a flight {sortie}"
            );
        }

        if (chosen.Count < all.Count && parsed.GetValue(number) is null)
        {
            var omitted = Figures.Count(all.Count - chosen.Count, "later flight");
            terminal.Warn(
                $"the result has {omitted} that these missions leave out; push each in its turn with "
                    + "--sortie, or add --arm --all-sorties to fly them all"
            );
        }

        return chosen.ConvertAll(builder.Build);
    }
}
