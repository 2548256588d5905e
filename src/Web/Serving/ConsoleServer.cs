using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Serving;

/// <param name="Tiles">The address of a base map's tiles, with {z}, {x} and {y} in it.</param>
internal sealed record ConsoleAddress(IPEndPoint At, string? Tiles);

/// <summary>The console's page and API, on threads of their own.</summary>
internal sealed class ConsoleServer : IDisposable
{
    private const int MostViewers = 32,
        MostBodyBytes = 16 * 1024;

    private static readonly TimeSpan UpdatePeriod = TimeSpan.FromSeconds(0.2),
        WriteTimeout = TimeSpan.FromSeconds(10);

    private readonly WebApplication app;
    private readonly ConsoleState state;
    private readonly AccessControl access;
    private int viewers;

    /// <param name="act">Is given each action, on any thread.</param>
    /// <param name="reel">For a replay, the whole run as JSON.</param>
    public ConsoleServer(ConsoleAddress address, ConsoleState state, Action<Intervention> act, string? reel = null)
    {
        if (Assets.Script is null)
        {
            throw new InputException(
                "--web",
                "this program was built without its console, which takes Node.js 20; install that and build again"
            );
        }

        (this.state, access) = (state, new AccessControl(address.At.Address));
        // An empty builder reads no settings, so no variable or stray file can make it listen elsewhere.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(address.At);
                (kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections, kestrel.AddServerHeader) =
                    (MostBodyBytes, 8 * MostViewers, false);
            });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, ManualLifetime>();
        app = builder.Build();
        Route(address, act, reel);
        try
        {
            app.Start();
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new InputException(
                $"--web-at {address.At}",
                $"cannot listen there: {(fault.InnerException ?? fault).Message}"
            );
        }
        var bound = new UriBuilder(app.Urls.First()) { Fragment = access.Token };
        Url = (
            address.At.Address.Equals(IPAddress.Any) || address.At.Address.Equals(IPAddress.IPv6Any)
                ? new UriBuilder(bound.Uri) { Host = Dns.GetHostName() }
                : bound
        )
            .Uri
            .AbsoluteUri;
    }

    /// <summary>The page, with the token as its fragment, which a browser does not put in requests.</summary>
    public string Url { get; }

    /// <summary>Waits briefly, so that each viewer is told that the run is over.</summary>
    public void Dispose()
    {
        state.End();
        using var timeout = new CancellationTokenSource(15 * UpdatePeriod);
        app.StopAsync(timeout.Token).GetAwaiter().GetResult();
        ((IDisposable)app).Dispose();
        access.Dispose();
    }

    private static Task Send(HttpContext context, string type, string text, int status = StatusCodes.Status200OK)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, $"{type}; charset=utf-8");
        return context.Response.WriteAsync(text, context.RequestAborted);
    }

    private static Task Refuse(HttpContext context, int status, string why) =>
        Send(context, "application/json", ViewJson.Write(new { error = why }), status);

    private void Route(ConsoleAddress address, Action<Intervention> act, string? reel)
    {
        var tiles = address.Tiles is { } url ? new Uri(url).GetLeftPart(UriPartial.Authority) : "";
        app.Use(
            (context, next) =>
            {
                var headers = context.Response.Headers;
                headers.ContentSecurityPolicy =
                    $"default-src 'self'; img-src data: {tiles}; "
                    + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
                (headers.XContentTypeOptions, headers.CacheControl) = ("nosniff", "no-store");
                return access.Refusal(context.Request) is var (status, why)
                    ? Refuse(context, status, why)
                    : next(context);
            }
        );
        app.MapGet("/", context => Send(context, "text/html", Assets.Read("console.html")!));
        app.MapGet("/front.js", context => Send(context, "text/javascript", Assets.Script!));
        app.MapGet("/front.css", context => Send(context, "text/css", Assets.Style + Assets.Read("front.css")));
        var site = ViewJson.Write(
            new
            {
                mode = $"{state.Mode}".ToLowerInvariant(),
                tiles = address.Tiles,
                site = ViewJson.Site(state.Scenario),
            }
        );
        app.MapGet("/api/site", context => Send(context, "application/json", site));
        if (reel is not null)
        {
            app.MapGet("/api/reel", context => Send(context, "application/json", reel));
            return;
        }
        app.MapGet("/api/state", context =>
            Send(context, "application/json", state.UpdateFor(new ConsoleState.Viewer()))
        );
        app.MapGet("/api/stream", Stream);
        app.MapPost("/api/actions", context => Act(context, act));
    }

    private async Task Act(HttpContext context, Action<Intervention> act)
    {
        try
        {
            using var body = new StreamReader(context.Request.Body);
            var order = Actions.Read(await body.ReadToEndAsync(context.RequestAborted), state.Scenario, state.Mode);
            // An order is refused before a flight begins, so that it cannot take effect later by surprise.
            if (state.IsRunning)
                act(order);
            await (
                state.IsRunning
                    ? Send(context, "application/json", "{}", StatusCodes.Status202Accepted)
                    : Refuse(context, StatusCodes.Status409Conflict, "the run has not begun, or is over")
            );
        }
        catch (InputException fault)
        {
            await Refuse(context, StatusCodes.Status400BadRequest, fault.Message);
        }
        catch (BadHttpRequestException fault)
        {
            await Refuse(context, fault.StatusCode, $"a body has at most {MostBodyBytes} bytes, and must be complete");
        }
    }

    private async Task Stream(HttpContext context)
    {
        try
        {
            if (Interlocked.Increment(ref viewers) > MostViewers)
            {
                await Refuse(context, StatusCodes.Status429TooManyRequests, $"there are {MostViewers} viewers already");
                return;
            }
            context.Response.ContentType = "application/x-ndjson";
            using var timer = new PeriodicTimer(UpdatePeriod);
            for (
                var (viewer, isLast) = (new ConsoleState.Viewer(), false);
                !isLast;
                await timer.WaitForNextTickAsync(context.RequestAborted)
            )
            {
                isLast = state.HasEnded;
                await context
                    .Response.WriteAsync(state.UpdateFor(viewer), context.RequestAborted)
                    .WaitAsync(WriteTimeout);
            }
        }
        catch (Exception fault) when (fault is OperationCanceledException or TimeoutException)
        {
            context.Abort();
        }
        finally
        {
            Interlocked.Decrement(ref viewers);
        }
    }

    /// <summary>Leaves Ctrl-C to the program, so that the console stays up while the fleet comes home.</summary>
    private sealed class ManualLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
