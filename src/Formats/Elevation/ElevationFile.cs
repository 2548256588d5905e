using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Elevation;

/// <summary>Reads a GeoTIFF, an SRTM tile or an ESRI ASCII grid for one site.</summary>
/// <param name="wanted">The ground that the site needs, in metres from the origin.</param>
internal sealed class ElevationFile(string path, LocalFrame? frame, Extent wanted, List<string> notes)
{
    /// <summary>A window of more samples is thinned, which keeps it within 32 MB.</summary>
    private const double MostWindowSamples = 4_000_000;

    public string Path => path;

    public HeightGrid Read()
    {
        try
        {
            // A GeoTIFF may be many gigabytes, so it is not loaded whole.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var opening = new byte[4];
            if (stream.CanSeek && stream.ReadAtLeast(opening, 4, throwOnEndOfStream: false) == 4 && IsTiff(opening))
                return GeoTiff.Read(stream, this);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Error($"cannot be read: {fault.Message}");
        }

        var file = UserFile.Read(path, ".hgt", ".asc", ".tif", ".tiff");
        return IsTiff(file.Bytes) ? GeoTiff.Read(new MemoryStream(file.Bytes), this)
            : SrtmTile.Fits(file) ? SrtmTile.Read(file, this)
            : AsciiGrid.Read(TextFile.Text(file, path), this);
    }

    public InputException Error(string cause) => new(path, cause);

    public void Note(string text) => notes.Add($"{path}: {text}");

    /// <summary>An empty window onto the part of a raster that the site needs.</summary>
    /// <param name="northWest">The place of the raster's first sample.</param>
    public RasterWindow Window(Projection projection, Vec2 northWest, Vec2 step, int columns, int rows)
    {
        northWest = Placed(projection, northWest, step.X * columns);
        // The site's edges are slightly curved in the raster's coordinates.
        var box = Extent.Of(wanted.Lattice(8, 8).Select(at => projection.FromLocal(at, frame)));
        var across = Span((box.Low.X - northWest.X) / step.X, (box.High.X - northWest.X) / step.X, columns);
        var down = Span((northWest.Y - box.High.Y) / step.Y, (northWest.Y - box.Low.Y) / step.Y, rows);
        var samples = (double)(across.End - across.First) * (down.End - down.First);
        var block = Math.Max(1, (int)Math.Ceiling(Math.Sqrt(samples / MostWindowSamples)));
        if (block > 1)
            Note($"is finer than the site needs, so each {block} by {block} samples count as their highest");
        return new RasterWindow(projection, northWest, step, across, down, block);

        static (int First, int End) Span(double from, double to, int count) =>
            ((int)Math.Clamp(Math.Floor(from) - 1, 0, count), (int)Math.Clamp(Math.Ceiling(to) + 2, 0, count));
    }

    /// <summary>A raster's western corner. In degrees, it is moved by whole turns to be nearest the origin.</summary>
    public Vec2 Placed(Projection projection, Vec2 corner, double width)
    {
        if (projection == Projection.Local)
            return corner;
        if (frame is null)
            throw Error("is placed on the Earth, so the scenario needs an \"origin\"");
        var turns = projection == Projection.Degrees ? (corner.X + (width / 2) - frame.Origin.LonDeg) / 360 : 0;
        return corner with { X = corner.X - (360 * Math.Round(turns)) };
    }

    private static bool IsTiff(byte[] bytes) =>
        bytes is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];
}
