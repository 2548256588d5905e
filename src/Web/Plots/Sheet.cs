using System.Net;

namespace SwarmControl.Web.Plots;

/// <summary>Squares in rows under a title, as a self-contained SVG file.</summary>
internal static class Sheet
{
    private const int Gap = 8,
        Head = 48;

    private const string Style = """
        text { font: 12px system-ui, sans-serif; fill: #1b2430 } .small { font-size: 10px }
        .title { font-size: 15px; font-weight: 600 } .map { fill: #f3f5f8 } .rule { fill: none; stroke: #1b2430 }
        .grid { stroke: #d8dde5 } .candidate { fill: #aab3c0 }
        .zone { fill: #c8361f; fill-opacity: .18; stroke: #c8361f }
        .cover { fill: #1f66c9; fill-opacity: .07; stroke: #1f66c9; stroke-opacity: .3 }
        .covered { fill: #1f66c9; fill-opacity: .25 } .mapped { fill: none; stroke: #1f66c9; stroke-dasharray: 2 6 }
        .link { fill: none; stroke: #1f66c9; stroke-width: 1.8 }
        .move { stroke: #d97a00; stroke-width: 1.5; stroke-dasharray: 4 3 }
        .drone { fill: #1f66c9 } .sensor { fill: #0b7d5c } .cut { fill: #c8361f }
        """;

    public static string Of(string title, string key, IReadOnlyList<string> panels)
    {
        var columns = Math.Min(4, panels.Count);
        var (width, height) = (
            Math.Max(640, Gap + (columns * (Panel.Size + Gap))),
            Head + (((panels.Count + columns - 1) / columns) * (Panel.Size + Gap))
        );
        var squares = panels.Select(
            (panel, i) =>
                $"<svg x='{Gap + (i % columns * (Panel.Size + Gap))}' y='{Head + (i / columns * (Panel.Size + Gap))}' "
                + $"width='{Panel.Size}' height='{Panel.Size}'>\n{panel}</svg>"
        );
        return $"""
            <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}'>
            <style>{Style}</style>
            <rect width='100%' height='100%' fill='white'/>
            <text class='title' x='{Gap}' y='20'>{WebUtility.HtmlEncode(title)}</text>
            <text x='{Gap}' y='38'>{key}</text>
            {string.Join('\n', squares)}
            </svg>

            """;
    }
}
