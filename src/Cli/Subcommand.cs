using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace SwarmControl.Cli;

/// <summary>One of the program's commands, with examples for its help.</summary>
internal abstract class Subcommand : Command
{
    private readonly string[] examples;

    protected Subcommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        this.examples = examples;
        SetAction(parsed => (int)Execute(parsed));
    }

    public static void AddExamplesToHelp(RootCommand root, params string[] examples)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
    }

    protected abstract Exit Execute(ParseResult parsed);

    public T Takes<T>(T symbol)
        where T : Symbol
    {
        if (symbol is Option option)
            Options.Add(option);
        if (symbol is Argument argument)
            Arguments.Add(argument);
        return symbol;
    }

    private sealed class HelpWithExamples(HelpAction help, string[] general) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in (parseResult.CommandResult.Command as Subcommand)?.examples ?? general)
                output.WriteLine($"  swarmcontrol {example}");
            return 0;
        }
    }
}
