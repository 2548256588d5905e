using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SwarmControl.Cli;

namespace SwarmControl.Tests.Web;

/// <summary>A command that serves the console, run in this process until it is disposed.</summary>
internal sealed class ServedConsole : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Task<Exit> program;

    public ServedConsole(params string[] args)
    {
        var printed = new StringWriter();
        var shared = TextWriter.Synchronized(printed);
        program = Task.Factory.StartNew(
            () => CommandLine.Run([.. args, "--web"], new Terminal(shared, shared, TextReader.Null, false, stop.Token)),
            TaskCreationOptions.LongRunning
        );
        string Text()
        {
            lock (shared)
                return printed.ToString();
        }

        SpinWait.SpinUntil(() => program.IsCompleted || Text().Contains("Console: "), TimeSpan.FromSeconds(60));
        Assert.Contains("Console: ", Text());
        Url = new Uri(Regex.Match(Text(), @"Console: (\S+)").Groups[1].Value);
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = Url,
            DefaultRequestHeaders = { Authorization = new("Bearer", Url.Fragment[1..]) },
        };
    }

    public Uri Url { get; }

    /// <summary>Sends the access token with every request.</summary>
    public HttpClient Client { get; }

    public async Task<JsonNode> State(Func<JsonNode, bool> holds)
    {
        for (var tries = 0; ; tries++, await Task.Delay(100))
        {
            var state = (await Client.GetFromJsonAsync<JsonNode>("/api/state"))!;
            if (state["scene"] is not null && holds(state))
                return state;
            Assert.True(tries < 600, state.ToJsonString());
        }
    }

    public Task<HttpResponseMessage> Act(string json) => Client.PostAsync("/api/actions", new StringContent(json));

    public Exit Stop()
    {
        stop.Cancel();
        return program.Result;
    }

    public void Dispose()
    {
        Stop();
        Client.Dispose();
        stop.Dispose();
    }
}
