using System.CommandLine;
using System.Net;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli;

/// <summary>The options of the console.</summary>
internal sealed class WebInput(Subcommand command, Terminal terminal)
{
    private readonly Option<bool> web = command.Takes(
        new Option<bool>("--web") { Description = "Serve the console, and print its address." }
    );

    private readonly Option<string?> at = command.Takes(
        new Option<string?>("--web-at")
        {
            Description = "Where the console listens. [default: a free port of 127.0.0.1]",
            HelpName = "IP:PORT",
        }
    );

    private readonly Option<string?> tiles = command.Takes(
        new Option<string?>("--tiles")
        {
            Description = "A base map for the console, with {z}, {x} and {y} in it.",
            HelpName = "URL",
        }
    );

    public bool IsWanted(ParseResult parsed) =>
        parsed.GetValue(web) || parsed.GetValue(at) is not null || parsed.GetValue(tiles) is not null;

    public ConsoleServer Serve(
        ParseResult parsed,
        ConsoleState console,
        Action<Intervention> act,
        string? replayJson = null
    )
    {
        var (text, url) = (parsed.GetValue(at) ?? "127.0.0.1:0", parsed.GetValue(tiles));
        if (
            !text.Contains(':')
            || !IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:", StringComparison.Ordinal), out var end)
        )
        {
            throw new InputException($"--web-at {text}", "write it as IP:PORT, such as 127.0.0.1:8080");
        }

        if (
            url is not null
            && !(
                Uri.TryCreate(url, UriKind.Absolute, out var parts)
                && parts.Scheme is "http" or "https"
                && ((string[])["{z}", "{x}", "{y}"]).All(url.Contains)
            )
        )
        {
            throw new InputException(
                $"--tiles {url}",
                "must be an http or https address with {z}, {x} and {y} in its path"
            );
        }

        if (url is not null && console.Scenario.Origin is null)
            throw new InputException("--tiles", "needs the scenario's \"origin\", to know where on Earth the site is");

        var server = new ConsoleServer(new ConsoleAddress(end, url), console, act, replayJson);
        if (!IPAddress.IsLoopback(end.Address))
        {
            terminal.Warn(
                "the console is plain HTTP: anyone who can watch this network can take its token and command the fleet"
            );
        }

        terminal.Error.WriteLine($"Console: {server.Url}");
        return server;
    }

    /// <summary>Keeps a console up when there is nothing else to wait for.</summary>
    public void Linger(ConsoleServer? server)
    {
        if (server is null)
            return;
        terminal.Error.WriteLine("The console stays up until Ctrl-C.");
        terminal.Stop.WaitHandle.WaitOne();
    }
}
