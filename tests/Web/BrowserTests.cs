using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SwarmControl.Cli;
using SwarmControl.Engine.Events;
using SwarmControl.Formats.Recordings;
using SwarmControl.Tests.Flights;
using static Microsoft.Playwright.Assertions;

namespace SwarmControl.Tests.Web;

[Collection(nameof(FlightTests))]
public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Hostile = "<img src=x onerror=alert(1)></script>";

    private readonly Scratch scratch = new();

    private string[] Valley =>
        ["run", scratch.Write("valley.json", Sites.Valley), "--out", scratch["run"], "--set", "run.duration_s=5000"];

    public void Dispose()
    {
        scratch.Dispose();
        Assert.Empty(chromium.Errors);
    }

    [SkippableFact]
    public async Task A_drone_that_is_clicked_fails_and_the_network_heals()
    {
        using var run = new ServedConsole([.. Valley, "--speed", "30"]);
        var page = await chromium.Open(run.Url);
        await Expect(page.Locator("#connected")).ToHaveTextAsync("1 of 1");
        await Press(page, "Pause");
        var scene = (await run.State(state => $"{state["phase"]}" == "paused"))["scene"]!;
        await Expect(page.Locator("#phase")).ToContainTextAsync("paused");

        var relay = scene["drones"]![(int)scene["links"]![0]![0]!]!;
        await page.Locator("canvas[data-view]")
            .ClickAsync(new() { Position = await OnMap(page, (double)relay[1]!, (double)relay[2]!) });
        await page.GetByRole(AriaRole.Dialog).GetByText("Fail", new() { Exact = true }).ClickAsync();
        await Press(page, "Play");

        await Expect(page.Locator("#cut-off")).ToHaveTextAsync("walker");
        await Chromium.Shoot(page, "failed");
        await Expect(page.Locator("#connected")).ToHaveTextAsync("1 of 1");
        await Expect(page.Locator("#log"))
            .ToContainTextAsync(new Regex(@"Connected: walker.*counts as lost.*The operator fails d\d"));
        Assert.Equal(Exit.Done, run.Stop());
        await Expect(page.Locator("#phase")).ToContainTextAsync("ended");
        Assert.Equal([OperatorCommand.Pause, OperatorCommand.Fail, OperatorCommand.Play], RecordedCommands("run"));
    }

    [SkippableFact]
    public async Task On_a_tablet_a_sensor_is_dragged_and_a_zone_is_drawn_and_the_keyboard_does_the_same()
    {
        using var run = new ServedConsole([.. Valley, "--speed", "0.5"]);
        var page = await chromium.Open(
            run.Url,
            new()
            {
                ViewportSize = new() { Width = 800, Height = 1100 },
                HasTouch = true,
            }
        );
        var map = page.Locator("canvas[data-view]");
        await map.PressAsync("-");

        var (from, to) = (await OnMap(page, 402, 0), await OnMap(page, 300, -100));
        await map.DragToAsync(
            map,
            new()
            {
                SourcePosition = new() { X = from.X, Y = from.Y },
                TargetPosition = new() { X = to.X, Y = to.Y },
            }
        );
        await run.State(state => (double)state["scene"]!["sensors"]![0]![1]! < -90);
        await Press(page, "Draw a zone");
        foreach (var (x, y) in new[] { (150, 30), (250, 30), (200, 120) })
            await map.TapAsync(new() { Position = await OnMap(page, x, y) });
        await Press(page, "Tap its corners, then here");
        await page.GetByText("Type a zone").PressAsync("Enter");
        foreach (var key in "4 0 0 Tab 1 0 0 Tab 4 0 Enter".Split(' '))
            await page.Keyboard.PressAsync(key);

        await run.State(state => state["scene"]!["zones"]!.AsArray().Count == 2);
        await Expect(page.Locator("#log")).ToContainTextAsync("draws a no-fly zone");
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        await Chromium.Shoot(page, "tablet");
    }

    [SkippableFact]
    public async Task An_emulated_fleet_is_commanded_home_after_a_confirmation()
    {
        using var vehicles = new VehicleProcesses("emulator");
        using var flight = new ServedConsole([
            "fly",
            VehicleProcesses.Scenario,
            "--out",
            scratch["flight"],
            "--set",
            "run.duration_s=900",
            .. vehicles.Arming,
        ]);
        var page = await chromium.Open(flight.Url);
        await Expect(page.Locator("#connected")).ToHaveTextAsync("1 of 1");
        await page.GetByText("Preflight: passed").ClickAsync();

        await Press(page, "Land all");
        await page.Keyboard.PressAsync("Enter");
        await Press(page, "Return all");
        await Chromium.Shoot(page, "flight");
        await page.GetByRole(AriaRole.Dialog).GetByText("Return all", new() { Exact = true }).ClickAsync();

        await Expect(page.Locator("#log")).ToContainTextAsync("The operator tells every drone to return");
        await Expect(page.Locator("#phase")).ToContainTextAsync("ended");
        await Expect(page.Locator("#airborne")).ToHaveTextAsync("0 of 3");
        Assert.Equal(Exit.Done, flight.Stop());
        Assert.Equal([OperatorCommand.Return], RecordedCommands("flight"));
    }

    [SkippableFact]
    public async Task A_replay_is_scrubbed_over_a_base_map()
    {
        Invocation
            .Of(
                "run",
                Repository.File("scenarios/search.json"),
                "--out",
                scratch["run"],
                "--set",
                """events=[{"at_s": 700, "type": "drone-failure"}]"""
            )
            .Succeeds();
        using var replay = new ServedConsole("replay", scratch["run"], "--tiles", "http://127.0.0.1:9/{z}/{x}/{y}.png");
        var page = await chromium.Open(new Uri("about:blank"));
        await page.RouteAsync("http://127.0.0.1:9/**", route => route.AbortAsync());
        var tile = page.WaitForRequestAsync(new Regex(@"/\d+/\d+/\d+\.png"));
        await page.GotoAsync(replay.Url.AbsoluteUri);
        await tile;

        await page.GetByLabel("Time").FillAsync("710");
        await Expect(page.Locator("#fleet")).ToContainTextAsync("lost");
        await Chromium.Shoot(page, "replay");
        await Press(page, "Tilt");
        await page.GetByLabel("Time").FillAsync("600");
        await Expect(page.Locator("#time")).ToContainTextAsync("10:00");
        await Expect(page.Locator("#fleet")).Not.ToContainTextAsync("lost");
        await Chromium.Shoot(page, "tilted");
    }

    [SkippableFact]
    public async Task Links_that_interference_weakens_stand_out_in_the_console_and_in_the_report()
    {
        const string noise = """
            events=[{"at_s": 0, "type": "interference", "loss_db": 20,
                     "area": [[-900, -900], [2900, -900], [2900, 900], [-900, 900]]}]
            """;
        // By its budget the base hears both sensors. It loses the further one.
        const string sensors = """sensors=[{"at": [30, 0]}, {"at": [250, 0]}]""";
        string[] ridge =
        [
            "run",
            scratch.Write("ridge.json", Ridge.Json),
            "--set",
            Ridge.Budget,
            "--set",
            noise,
            "--set",
            sensors,
        ];
        using (var run = new ServedConsole([.. ridge, "--out", scratch["live"], "--speed", "30"]))
        {
            var console = await chromium.Open(run.Url);
            await Expect(console.Locator("#measured tr.warn").First).ToContainTextAsync("▼ −");
            await Expect(console.Locator("#measured tr.cut").First).ToContainTextAsync("✕ missing");
            await Chromium.Shoot(console, "measured");
            await console.CloseAsync();
        }
        Invocation.Of([.. ridge, "--out", scratch["run"]]).Succeeds();

        var report = await chromium.Open(new Uri(scratch["run/report.html"]));

        await Expect(report.Locator("#measured tr.warn").First).ToContainTextAsync("▼ −");
        await Expect(report.Locator("#measured-plots")).ToContainTextAsync("dB worse than expected");
    }

    [SkippableFact]
    public async Task A_report_plays_with_the_network_off_and_keeps_names_as_text()
    {
        Invocation
            .Of([
                .. Valley,
                "--set",
                "run.duration_s=600",
                "--set",
                $"name={Hostile}",
                "--set",
                $"sensors.0.id={Hostile}",
                "--set",
                """events=[{"at_s": 320, "type": "drone-failure"}]""",
            ])
            .Succeeds();
        var page = await chromium.Open(new Uri(scratch["run/report.html"]), new() { Offline = true });

        await page.GetByLabel("Show the outage at 5:20").ClickAsync();
        await Expect(page.Locator("output")).ToContainTextAsync("5:20");
        await Press(page, "Play");
        await Expect(page.Locator("output")).ToContainTextAsync("6:");

        await Expect(page.Locator("h1")).ToHaveTextAsync(Hostile);
        Assert.Equal(
            (0, 0),
            (
                await page.Locator("img").CountAsync(),
                await page.EvaluateAsync<int>("performance.getEntriesByType('resource').length")
            )
        );
    }

    [SkippableFact]
    public async Task Over_terrain_a_report_draws_the_covered_ground_and_the_profile_of_a_clicked_link()
    {
        Invocation
            .Of("run", scratch.Write("ridge.json", Ridge.Json), "--out", scratch["run"], "--set", Ridge.Budget)
            .Succeeds();
        var page = await chromium.Open(new Uri(scratch["run/report.html"]), new() { Offline = true });
        var (map, profile) = (page.Locator("canvas[data-view]"), page.Locator(".profile"));

        await page.GetByLabel("Show the outage at 0:10").ClickAsync();
        await Expect(profile).ToContainTextAsync(new Regex(@"walker to \w+ at 0:10: down, margin -\d"));
        await Expect(profile).ToContainTextAsync(new Regex(@"the line is 1\d\d\.\d m below the ground"));
        await Expect(profile.Locator(".fresnel")).ToHaveCountAsync(1);
        await Expect(page.Locator(".coverage")).ToContainTextAsync("ground covered at 0:10");
        await map.PressAsync("-");
        Assert.Equal((true, false), (await IsTinted(page, 400, 200), await IsTinted(page, 1500, 200)));

        await page.GetByLabel("Link to show").SelectOptionAsync("");
        await Expect(profile).ToBeHiddenAsync();
        await map.ClickAsync(new() { Position = await OnMap(page, 1200, 0) });
        await Expect(profile).ToContainTextAsync("walker to");
        await Chromium.Shoot(page, "ridge");
    }

    [SkippableFact]
    public async Task The_live_console_says_why_and_where_a_sensor_is_cut_off()
    {
        using var run = new ServedConsole(
            "run",
            scratch.Write("ridge.json", Ridge.Json),
            "--out",
            scratch["run"],
            "--speed",
            "0.1"
        );
        var page = await chromium.Open(run.Url);

        await Expect(page.Locator("#causes"))
            .ToContainTextAsync(new Regex(@"walker, 1400 m E of the base \(46.5.*planner says"));
        await Expect(page.Locator("#connected")).ToHaveClassAsync("missed");
        await Expect(page.Locator(".coverage")).ToContainTextAsync("ground covered at");
    }

    [SkippableFact]
    public async Task A_page_says_so_when_it_has_no_token_or_has_lost_its_feed()
    {
        using var run = new ServedConsole(Valley);
        var stranger = await chromium.Open(new Uri(run.Url, "/"));
        await Expect(stranger.Locator("#alarm")).ToContainTextAsync("the token is missing");

        using var vehicles = new VehicleProcesses("emulator");
        var killed = vehicles.Start([.. Valley[..2], "--out", scratch["other"], "--web"]);
        SpinWait.SpinUntil(
            () => vehicles.Printed.Any(line => line.StartsWith("Console: ", StringComparison.Ordinal)),
            TimeSpan.FromSeconds(60)
        );
        var page = await chromium.Open(
            new Uri(vehicles.Printed.First(line => line.StartsWith("Console: ", StringComparison.Ordinal))[9..])
        );
        await Expect(page.Locator("#phase")).ToContainTextAsync("running");
        killed.Kill();
        await Expect(page.Locator("#alarm")).ToContainTextAsync("The feed is lost");
        await Chromium.Shoot(page, "lost");
    }

    [SkippableFact]
    public async Task A_page_of_another_origin_cannot_act_even_with_the_token()
    {
        using ServedConsole run = new(Valley),
            other = new([.. Valley[..2], "--out", scratch["other"]]);
        var page = await chromium.Open(other.Url, new() { BypassCSP = true });

        var outcome = await page.EvaluateAsync<string>(
            """
            ([url, token]) => fetch(url,
              {method: "POST", headers: {Authorization: `Bearer ${token}`},
              body: '{"action": "pause"}'}).then(() => "done", () => "refused")
            """,
            new[] { new Uri(run.Url, "/api/actions").AbsoluteUri, run.Url.Fragment[1..] }
        );

        Assert.Equal(("refused", Exit.Done), (outcome, run.Stop()));
        Assert.Empty(RecordedCommands("run"));
    }

    private static Task Press(IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    private static async Task<Position> OnMap(IPage page, double x, double y)
    {
        var view = JsonSerializer.Deserialize<double[]>(
            (await page.Locator("canvas[data-view]").GetAttributeAsync("data-view"))!
        )!;
        return new Position { X = (float)(view[0] + (x * view[2])), Y = (float)(view[1] - (y * view[2])) };
    }

    /// <summary>Whether anything is drawn on the map at a place. Level ground has no shade.</summary>
    private static async Task<bool> IsTinted(IPage page, double x, double y)
    {
        var at = await OnMap(page, x, y);
        return await page.Locator("canvas[data-view]")
            .EvaluateAsync<bool>(
                "(canvas, [x, y]) => canvas.getContext('2d').getImageData(x, y, 1, 1).data[3] > 0",
                new[] { (int)at.X, (int)at.Y }
            );
    }

    private IEnumerable<OperatorCommand> RecordedCommands(string folder) =>
        new Recording(scratch[$"{folder}/recording.msgpack"])
            .Events()
            .OfType<Intervention>()
            .Select(order => order.Command);
}
