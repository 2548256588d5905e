using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Formats.Parameters;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;

namespace SwarmControl.Cli.Commands;

internal sealed class RestoreCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly LinkInput links;
    private readonly Option<double?> wait;
    private readonly Option<bool> force;

    public RestoreCommand(Terminal terminal)
        : base(
            "restore",
            $"Put back the parameters that {ParameterCheck.Option} replaced, on vehicles that are disarmed.",
            "restore results/flight --link udpin:127.0.0.1:14550"
        )
    {
        this.terminal = terminal;
        result = Takes(new Argument<string>("DIR") { Description = "The folder that fly or push was given." });
        links = new LinkInput(this, many: true);
        wait = Takes(
            CommonOptions.Positive(
                "--wait",
                "SECONDS",
                $"How long to wait for the vehicles to appear. [default: {FlightInput.DefaultWaitS}]"
            )
        );
        force = Takes(new Option<bool>("--force") { Description = "Also put back those that were changed since." });
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        if (!File.Exists(folder.ParametersPath))
        {
            throw new InputException(
                folder.ParametersPath,
                $"there is no such file; name a folder in which {ParameterCheck.Option} changed something"
            );
        }
        var (backup, clock) = (ParameterFile.Open(folder.ParametersPath), new Clock());
        if (backup.Saved.Count > 0)
        {
            var opened = links.Open(parsed, clock, address => address.BytesPerS);
            using var session = new GroundControlSession(terminal, clock, opened, null, false, folder.RestoreLogPath)
            {
                Speed = links.Speed(parsed),
                WaitS = parsed.GetValue(wait) ?? FlightInput.DefaultWaitS,
                Arms = false,
                IsConfirmed = false,
                Backup = backup,
            };
            terminal.Error.WriteLine($"Waiting for the vehicles of {Figures.Count(backup.Saved.Count, "parameter")}");
            session.Show(
                session.OnTheGround(() => backup.Restore(session.Station, parsed.GetValue(force), session.WaitS))!
            );
        }
        if (backup.Saved.Count > 0)
        {
            throw new RefusedException(
                $"{folder.ParametersPath} still holds {Figures.Count(backup.Saved.Count, "parameter")} to put back"
            );
        }
        terminal.Out.WriteLine("Every parameter has been put back.");
        return Exit.Done;
    }
}
