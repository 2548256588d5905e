using SwarmControl.Cli;

namespace SwarmControl.Tests.Support;

/// <summary>The program, run in this process.</summary>
internal sealed record Invocation(Exit Exit, string Out, string Error)
{
    public static Invocation Of(params string[] args) => Until(default, args);

    public static Invocation Until(CancellationToken stop, params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        var exit = CommandLine.Run(args, new Terminal(output, error, TextReader.Null, IsLive: false, stop));
        return new Invocation(exit, output.ToString(), error.ToString());
    }

    public Invocation Succeeds()
    {
        Assert.True(Exit == Exit.Done, $"{Exit}\n{Out}\n{Error}");
        return this;
    }
}
