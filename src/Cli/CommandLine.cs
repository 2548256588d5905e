using System.CommandLine;
using SwarmControl.Cli.Commands;
using SwarmControl.Engine;
using SwarmControl.Mavlink;

namespace SwarmControl.Cli;

/// <summary>Parses the arguments, runs a command, and turns its exceptions into messages and exit codes.</summary>
internal static class CommandLine
{
    private const string TraceVariable = "SWARMCONTROL_TRACE";

    public static Exit Run(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Keeps moving ground sensors connected to a base through a flying relay network.")
        {
            new NewCommand(terminal),
            new CheckCommand(terminal),
            new RunCommand(terminal),
            new StudyCommand(terminal),
            new SitlCommand(terminal),
            new SitlHostCommand(),
            new FlyCommand(terminal),
            new EmulateCommand(terminal),
            new PushCommand(terminal),
            new RestoreCommand(terminal),
            new PlanCommand(terminal),
            new TopologyCommand(terminal),
            new PlaceCommand(terminal),
            new ChargeCommand(terminal),
            new ScheduleCommand(terminal),
            new ReplayCommand(terminal),
            new ReportCommand(terminal),
            new CompareCommand(terminal),
            new ExportCommand(terminal),
            new CalibrateCommand(terminal),
        };
        Subcommand.AddExamplesToHelp(root, "new site", "run site.json --out results/site");

        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args);
        if (parsed.Errors.Count > 0)
        {
            var command = parsed.CommandResult.Command;
            terminal.Error.WriteLine(
                $"error: {ParseError(parsed)}\nSee: swarmcontrol {(command == root ? "" : $"{command.Name} ")}--help"
            );
            return Exit.BadInput;
        }

        try
        {
            return (Exit)
                parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = terminal.Out,
                        Error = terminal.Error,
                        EnableDefaultExceptionHandler = false,
                    }
                );
        }
        catch (Exception fault)
            when (fault
                    is InputException
                        or IOException
                        or UnauthorizedAccessException
                        or RefusedException
                        or InfeasibleException
            )
        {
            terminal.Error.WriteLine($"error: {fault.Message}");
            return fault is RefusedException ? Exit.Refused
                : fault is InfeasibleException ? Exit.Infeasible
                : Exit.BadInput;
        }
        catch (Exception fault)
        {
            terminal.Error.WriteLine(
                Environment.GetEnvironmentVariable(TraceVariable) is null
                    ? $"internal fault: {fault.Message}\nThis is a fault in SwarmControl, not in your input. "
                        + $"Set {TraceVariable}=1 for the details to report."
                    : $"internal fault: {fault}"
            );
            return Exit.InternalFault;
        }
    }

    private static string ParseError(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens is not [var word, ..])
            return parsed.Errors[0].Message;
        var command = parsed.CommandResult.Command;
        var known = word.StartsWith('-')
            ? command.Options.Select(option => option.Name).ToList()
            : command.Subcommands.Where(sub => !sub.Hidden).Select(sub => sub.Name).ToList();
        var hint = known.Count == 0 ? "" : $"; {Formats.Text.Spelling.Suggest(word, known)}";
        return $"\"{word}\" is not understood here{hint}";
    }
}
