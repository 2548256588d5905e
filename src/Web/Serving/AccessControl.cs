using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace SwarmControl.Web.Serving;

/// <summary>
/// Decides which requests are served. The Host check stops DNS rebinding, the Origin check stops other sites, and
/// every API request needs the token.
/// </summary>
internal sealed class AccessControl(IPAddress listening) : IDisposable
{
    private const int RequestsPerS = 20;

    /// <summary>Only requests with the token count, so that nobody without it can lock the operator out.</summary>
    private readonly TokenBucketRateLimiter reads = Limiter(),
        actions = Limiter();

    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Why a request is refused, or null.</summary>
    public (int Status, string Why)? Refusal(HttpRequest request)
    {
        var host = request.Host.Host.Trim('[', ']');
        var isOwnHost =
            host == "localhost"
            || (
                IPAddress.TryParse(host, out var address)
                    ? IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(listening)
                    : !IPAddress.IsLoopback(listening)
                        && host.Equals(Dns.GetHostName(), StringComparison.OrdinalIgnoreCase)
            );
        if (!isOwnHost)
            return (StatusCodes.Status403Forbidden, "the Host header does not name this server");
        if (request.Headers.Origin is [var origin, ..] && origin != $"http://{request.Host}")
            return (StatusCodes.Status403Forbidden, "requests from another origin are refused");
        if (!request.Path.StartsWithSegments("/api"))
            return null;
        if (
            !CryptographicOperations.FixedTimeEquals(
                Encoding.UTF8.GetBytes($"{request.Headers.Authorization}"),
                Encoding.UTF8.GetBytes($"Bearer {Token}")
            )
        )
        {
            return (
                StatusCodes.Status401Unauthorized,
                "the token is missing or wrong; use the address that was printed at the start"
            );
        }

        using var lease = (HttpMethods.IsPost(request.Method) ? actions : reads).AttemptAcquire();
        return lease.IsAcquired
            ? null
            : (StatusCodes.Status429TooManyRequests, $"more than {RequestsPerS} requests a second");
    }

    public void Dispose()
    {
        reads.Dispose();
        actions.Dispose();
    }

    private static TokenBucketRateLimiter Limiter() =>
        new(
            new()
            {
                TokenLimit = 2 * RequestsPerS,
                TokensPerPeriod = RequestsPerS / 10,
                ReplenishmentPeriod = TimeSpan.FromSeconds(0.1),
            }
        );
}
