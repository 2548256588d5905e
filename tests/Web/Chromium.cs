using Microsoft.Playwright;

namespace SwarmControl.Tests.Web;

/// <summary>The Chromium on the PATH. SWARMCONTROL_SHOTS names a folder for screenshots.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    public List<string> Errors { get; } = [];

    public static Task Shoot(IPage page, string name) =>
        Environment.GetEnvironmentVariable("SWARMCONTROL_SHOTS") is { } folder
            ? page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true })
            : Task.CompletedTask;

    public async Task InitializeAsync()
    {
        var path = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        if (path is null)
            return;
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path });
        Assertions.SetDefaultExpectTimeout(60_000);
    }

    public async Task<IPage> Open(Uri url, BrowserNewPageOptions? options = null)
    {
        Skip.If(browser is null, "needs chromium on the PATH");
        var page = await browser.NewPageAsync(
            options
                ?? new()
                {
                    ViewportSize = new() { Width = 1360, Height = 800 },
                }
        );
        page.PageError += (_, error) => Errors.Add(error);
        await page.GotoAsync(url.AbsoluteUri);
        return page;
    }

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}
