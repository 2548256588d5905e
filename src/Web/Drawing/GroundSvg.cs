using System.Text;
using SwarmControl.Engine.Geometry;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Drawing;

/// <summary>Shaded relief and covered ground, for a map in SVG with north up.</summary>
/// <param name="northWest">The place at the picture's top left corner.</param>
internal sealed class GroundSvg(Vec2 northWest, double pixelsPerM)
{
    /// <summary>The side of one point of the relief. A finer one would only add bytes.</summary>
    private const int ShadePx = 2;

    /// <summary>The opacity of the brightest and darkest slopes. Front/relief.ts shades in the same way.</summary>
    private const double StrongestShade = 0.55;

    /// <summary>Towards the light: north-west and 45° up, as is usual on maps.</summary>
    private static readonly Vec3 Light = new(-0.5, 0.5, Math.Sqrt(0.5));

    /// <summary>White on slopes that face the light, and black on the others, so it suits any background.</summary>
    public string Relief(Terrain terrain, double widthPx, double heightPx)
    {
        var (columns, rows) = ((int)Math.Ceiling(widthPx / ShadePx), (int)Math.Ceiling(heightPx / ShadePx));
        var pixels = new byte[2 * columns * rows];
        var spanM = Math.Max(terrain.StepM, ShadePx / pixelsPerM);
        var (low, high) = (terrain.SouthWest, terrain.NorthEast);
        for (var i = 0; i < columns * rows; i++)
        {
            var (row, column) = Math.DivRem(i, columns);
            var at = northWest + (new Vec2(column + 0.5, -row - 0.5) * (ShadePx / pixelsPerM));
            if (at.X < low.X || at.X > high.X || at.Y < low.Y || at.Y > high.Y)
                continue;
            double Slope(Vec2 half) => (terrain.HeightM(at + half) - terrain.HeightM(at - half)) / spanM;
            var normal = new Vec3(-Slope(new Vec2(spanM / 2, 0)), -Slope(new Vec2(0, spanM / 2)), 1);
            var light = (normal.Dot(Light) / normal.Length) - Light.Z;
            pixels[2 * i] = light > 0 ? byte.MaxValue : byte.MinValue;
            pixels[(2 * i) + 1] = (byte)(byte.MaxValue * Math.Min(StrongestShade, Math.Abs(light)));
        }
        var png = Convert.ToBase64String(Png.GreyAndAlpha(columns, pixels));
        return $"<image width='{columns * ShadePx}' height='{rows * ShadePx}' href='data:image/png;base64,{png}'/>";
    }

    /// <summary>The covered squares, and the map's edge if the radio reaches beyond it.</summary>
    public string Covered(CoverageMap map)
    {
        var squares = new StringBuilder();
        for (var row = 0; row < map.Rows; row++)
        {
            for (var column = 0; column < map.Columns; column++)
            {
                var first = column;
                while (column < map.Columns && map[column, row])
                    column++;
                if (column > first)
                    squares.Append($"M{first} {row}H{column}v1H{first}z");
            }
        }
        var (corner, sidePx) = ((map.SouthWest - northWest) * pixelsPerM, map.StepM * pixelsPerM);
        var edge = map.IsPartial
            ? $"<rect class='mapped' width='{map.Columns}' height='{map.Rows}' vector-effect='non-scaling-stroke'/>"
            : "";
        return $"<g transform='matrix({sidePx:0.#####} 0 0 {-sidePx:0.#####} {corner.X:0.##} {-corner.Y:0.##})'>"
            + $"<path class='covered' d='{squares}'/>{edge}</g>";
    }
}
