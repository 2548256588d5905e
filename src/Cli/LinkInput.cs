using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Formats.Text;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Cli;

/// <summary>The options that say how to reach MAVLink vehicles.</summary>
internal sealed class LinkInput
{
    public const string KeyVariable = "SWARMCONTROL_KEY";

    private readonly Option<string[]> urls = new("--link")
    {
        Description = $"{LinkAddress.Forms}.",
        HelpName = "URL",
        Required = true,
    };
    private readonly Option<string?> keyFile = new("--key-file")
    {
        Description =
            "Sign every frame with the key in this file: 64 hex digits, or a passphrase. "
            + $"{KeyVariable} may hold it instead.",
        HelpName = "PATH",
    };

    private readonly Option<double?> speed = CommonOptions.Speed(
        "For simulated vehicles that run at X times real time. Both ends of the link need the same X."
    );

    public LinkInput(Command command, bool many)
    {
        urls.AllowMultipleArgumentsPerToken = many;
        urls.Validators.Add(result =>
        {
            if (!many && result.Tokens.Count > 1)
                result.AddError($"{command.Name} takes one --link");
        });
        urls.Description += many ? " May be repeated." : "";
        command.Add(urls);
        command.Add(keyFile);
        command.Add(speed);
    }

    public double Speed(ParseResult parsed) => parsed.GetValue(speed) ?? 1;

    public bool HasKey(ParseResult parsed) => Key(parsed.GetValue(keyFile)) is not null;

    /// <summary>Opens every link or none.</summary>
    /// <param name="budget">Bytes a second for an address.</param>
    public List<Link> Open(
        ParseResult parsed,
        Clock clock,
        Func<LinkAddress, double?> budget,
        Func<ITransport, ITransport>? wrap = null
    )
    {
        var addresses = parsed.GetRequiredValue(urls).Select(LinkAddress.Parse).Distinct().ToList();
        var signing = Key(parsed.GetValue(keyFile)) is { } key ? new Signing(key, () => DateTimeOffset.UtcNow) : null;
        List<Link> links = [];
        try
        {
            foreach (var address in addresses)
            {
                links.Add(
                    new Link($"{address}", wrap?.Invoke(address.Open()) ?? address.Open(), clock)
                    {
                        Signing = signing,
                        Number = (byte)links.Count,
                        BytesPerS = budget(address),
                    }
                );
            }

            return links;
        }
        catch
        {
            links.ForEach(link => link.Dispose());
            throw;
        }
    }

    /// <summary>A passphrase is hashed, as Mission Planner and MAVProxy do it.</summary>
    private static byte[]? Key(string? path)
    {
        if (
            (path is null ? Environment.GetEnvironmentVariable(KeyVariable) : TextFile.Read(path))?.Trim()
            is not { } text
        )
        {
            return null;
        }

        if (text == "")
            throw new InputException(KeyVariable, "is empty; give it a key, or unset it");
        return text.Length == 2 * Signing.KeyBytes && text.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(text)
            : SHA256.HashData(Encoding.UTF8.GetBytes(text));
    }
}
