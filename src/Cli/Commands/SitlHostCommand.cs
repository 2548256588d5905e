using System.CommandLine;
using SwarmControl.Sim.Sitl;

namespace SwarmControl.Cli.Commands;

/// <summary>What <c>sitl</c> runs in a second process.</summary>
internal sealed class SitlHostCommand : Subcommand
{
    private readonly Option<bool> isolated;

    public SitlHostCommand()
        : base(FirmwareHost.Command, "Used by sitl to run its vehicles.") =>
        (Hidden, isolated) = (true, Takes(new Option<bool>(FirmwareHost.IsolatedOption)));

    protected override Exit Execute(ParseResult parsed)
    {
        using Stream input = Console.OpenStandardInput(),
            output = Console.OpenStandardOutput();
        FirmwareHost.Run(input, output, parsed.GetValue(isolated));
        return Exit.Done;
    }
}
