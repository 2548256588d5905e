using System.Net;
using System.Text.Json.Nodes;
using SwarmControl.Engine;
using SwarmControl.Web.Serving;

namespace SwarmControl.Tests.Web;

public sealed class ApiTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Every_route_that_shows_or_commands_the_fleet_checks_the_token_the_host_and_the_origin()
    {
        using var run = Start();
        Assert.True(run.Url.IsLoopback);

        foreach (
            var (method, path) in new[]
            {
                (HttpMethod.Get, "site"),
                (HttpMethod.Get, "state"),
                (HttpMethod.Get, "stream"),
                (HttpMethod.Get, "../API/reel"),
                (HttpMethod.Post, "actions"),
            }
        )
        {
            foreach (
                var (header, value, status) in new[]
                {
                    ("Authorization", "Bearer guess", 401),
                    ("Origin", "http://localhost:1", 403),
                    ("Origin", "null", 403),
                    ("Host", "rebound.example", 403),
                }
            )
            {
                using var answer = await run.Client.SendAsync(
                    new HttpRequestMessage(method, $"/api/{path}") { Headers = { { header, value } } }
                );
                Assert.Equal(status, (int)answer.StatusCode);
            }
        }
    }

    [Fact]
    public async Task Bodies_and_rates_are_limited()
    {
        using var run = Start();

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await run.Act(new string(' ', 20_000))).StatusCode);
        var statuses = new List<HttpStatusCode>();
        while (statuses.Count < 5000 && !statuses.Contains(HttpStatusCode.TooManyRequests))
            statuses.Add((await run.Act("{}")).StatusCode);
        Assert.Equal([HttpStatusCode.BadRequest, HttpStatusCode.TooManyRequests], statuses.Distinct());
    }

    [Fact]
    public async Task A_viewer_that_reads_nothing_holds_up_neither_the_run_nor_another_viewer()
    {
        using var run = Start();
        await run.State(_ => true);
        using var stalled = await run.Client.GetAsync("/api/stream", HttpCompletionOption.ResponseHeadersRead);
        using var reader = new StreamReader(await run.Client.GetStreamAsync("/api/stream"));

        await run.Act("""{"action": "play", "speed": 1000}""");

        var news = (await reader.ReadToEndAsync())
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line)!)
            .ToList();
        var seconds = news.SelectMany(each => each["history"]!.AsArray()).Select(moment => (int)moment![0]!).ToList();
        Assert.Equal(("ended", true), ($"{news[^1]["phase"]}", seconds.Count > 400));
        Assert.Equal(Enumerable.Range(0, seconds.Count), seconds);
    }

    [Theory]
    [InlineData("Simulation", """{"action": "land", "drone": "d1"}""", "cannot be \"land\" here")]
    [InlineData("Simulation", """{"action": "fail", "drone": "d9"}""", "there is none by that id")]
    [InlineData("Simulation", """{"action": "fail", "all": true}""", "needs \"drone\"")]
    [InlineData("Simulation", """{"action": "play", "speed": "fast"}""", "must be from")]
    [InlineData("Simulation", """{"action": "move-sensor", "sensor": "walker", "to": [1e999, 0]}""", "must be [x, y]")]
    [InlineData(
        "Simulation",
        """{"action": "zone", "area": [[-9, -9], [9, -9], [0, 9]]}""",
        "keep drones from their pads"
    )]
    [InlineData("Simulation", "[", "not valid JSON")]
    [InlineData("Flight", """{"action": "fail", "drone": "d1", "confirm": true}""", "cannot be \"fail\" here")]
    [InlineData("Flight", """{"action": "land", "all": true}""", "needs \"confirm\": true")]
    [InlineData("Flight", """{"action": "land", "confirm": true}""", "needs \"drone\"")]
    public void An_action_that_is_not_offered_or_not_whole_is_refused(string mode, string json, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Actions.Read(json, Sites.With(), Enum.Parse<Mode>(mode))).Message
        );

    [Fact]
    public void A_name_that_looks_like_a_formula_is_text_in_a_csv()
    {
        Invocation
            .Of(
                "run",
                scratch.Write("valley.json", Sites.Valley),
                "--out",
                scratch["run"],
                "--set",
                """fleet.drones=[{"id": "=1+1"}]"""
            )
            .Succeeds();
        Invocation.Of("export", scratch["run"], "--format", "csv", "--out", scratch["run.csv"]).Succeeds();

        Assert.StartsWith("0,'=1+1,ground", File.ReadLines(scratch["run.csv"]).ElementAt(1));
    }

    private ServedConsole Start() => new("run", scratch.Write("valley.json", Sites.Valley), "--out", scratch["run"]);
}
