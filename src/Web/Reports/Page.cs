using System.Net;

namespace SwarmControl.Web.Reports;

/// <summary>A self-contained page, which fetches nothing.</summary>
internal static class Page
{
    public static string Of(string title, string body) =>
        $"""
            <!doctype html>
            <html lang=en>
            <meta charset=utf-8>
            <meta name=viewport content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)} · SwarmControl</title>
            <style>{Assets.Style}</style>
            <h1>{WebUtility.HtmlEncode(title)}</h1>
            {body}
            </html>

            """;
}
