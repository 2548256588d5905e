using System.Runtime.InteropServices;
using System.Text;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Benchmarks;

/// <summary>
/// A raster held in memory by GDAL's C library. Calling the function behind <c>gdal_viewshed</c> on it times GDAL's
/// computation apart from its start-up and its files.
/// </summary>
internal sealed class Gdal : IDisposable
{
    private const string Library = "gdal";

    // GDAL's numbers for two types of sample, and for the mode and output that gdal_viewshed uses.
    private const int Bytes = 1;
    private const int Doubles = 7;
    private const int EdgeMode = 2;
    private const int VisibilityOutput = 1;

    private readonly nint raster;

    static Gdal() =>
        NativeLibrary.SetDllImportResolver(typeof(Gdal).Assembly, (name, _, _) => name == Library ? Load() : 0);

    /// <param name="file">A raster with square cells in metres, north up and with no voids.</param>
    public Gdal(string file)
    {
        GDALAllRegister();
        var opened = GDALOpen(Text(file), 0);
        if (opened == 0)
            throw new IOException($"{file}: GDAL cannot read it");
        raster = GDALCreateCopy(GDALGetDriverByName(Text("MEM")), Text(""), opened, 0, 0, 0, 0);
        GDALClose(opened);
        var (frame, columns, rows) = (new double[6], GDALGetRasterXSize(raster), GDALGetRasterYSize(raster));
        if (GDALGetGeoTransform(raster, frame) != 0 || frame[1] < 0.1 || frame[5] != -frame[1])
            throw new IOException($"{file}: needs square cells in metres; convert it with gdalwarp -t_srs and -tr");
        var southWest = new Vec2(frame[0] + (frame[1] / 2), frame[3] - (frame[1] * (rows - 0.5)));
        Terrain = new(southWest, frame[1], Rows<double>(raster, Doubles));
    }

    public Terrain Terrain { get; }

    /// <summary>Makes a viewshed on a flat Earth and discards it.</summary>
    public void MakeViewshed(AglVec3 observerAgl, double targetAglM) => GDALClose(Generate(observerAgl, targetAglM));

    /// <summary>The points that are seen, in the order of <c>Viewshed.Covered</c>.</summary>
    public bool[] Viewshed(AglVec3 observerAgl, double targetAglM)
    {
        var map = Generate(observerAgl, targetAglM);
        bool[] seen = [.. Rows<byte>(map, Bytes).SelectMany(row => row.Select(value => value == 1))];
        GDALClose(map);
        return seen;
    }

    public void Dispose() => GDALClose(raster);

    private nint Generate(AglVec3 at, double targetAglM)
    {
        var band = GDALGetRasterBand(raster, 1);
        var map = GDALViewshedGenerate(
            band,
            Text("MEM"),
            Text(""),
            0,
            at.X,
            at.Y,
            at.Z,
            targetAglM,
            1,
            0,
            0,
            -1,
            0,
            EdgeMode,
            0,
            0,
            0,
            VisibilityOutput,
            0
        );
        return map != 0 ? map : throw new InvalidOperationException($"GDAL made no viewshed from {at}.");
    }

    /// <summary>From south to north.</summary>
    private static T[][] Rows<T>(nint dataset, int type)
        where T : struct
    {
        var (columns, rows) = (GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset));
        var samples = new T[columns * rows];
        ref var first = ref MemoryMarshal.AsBytes(samples.AsSpan())[0];
        return
            GDALRasterIO(GDALGetRasterBand(dataset, 1), 0, 0, 0, columns, rows, ref first, columns, rows, type, 0, 0)
            == 0
            ? [.. samples.Chunk(columns).Reverse()]
            : throw new IOException("GDAL could not read a band.");
    }

    /// <summary>
    /// The file's name holds its version, and Debian has a plain name only in the development package.
    /// </summary>
    private static nint Load()
    {
        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 };
        return Directory.EnumerateFiles("/usr/lib", "libgdal.so*", search).FirstOrDefault() is { } file
            ? NativeLibrary.Load(file)
            : throw new IOException("GDAL is not installed; it is Debian's package gdal-bin");
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport(Library)]
    private static extern void GDALAllRegister();

    [DllImport(Library)]
    private static extern nint GDALOpen(byte[] file, int access);

    [DllImport(Library)]
    private static extern void GDALClose(nint dataset);

    [DllImport(Library)]
    private static extern nint GDALGetDriverByName(byte[] name);

    [DllImport(Library)]
    private static extern nint GDALCreateCopy(
        nint driver,
        byte[] name,
        nint source,
        int strict,
        nint options,
        nint progress,
        nint state
    );

    [DllImport(Library)]
    private static extern int GDALGetRasterXSize(nint dataset);

    [DllImport(Library)]
    private static extern int GDALGetRasterYSize(nint dataset);

    [DllImport(Library)]
    private static extern int GDALGetGeoTransform(nint dataset, [Out] double[] frame);

    [DllImport(Library)]
    private static extern nint GDALGetRasterBand(nint dataset, int band);

    [DllImport(Library)]
    private static extern int GDALRasterIO(
        nint band,
        int writes,
        int x,
        int y,
        int width,
        int height,
        ref byte buffer,
        int columns,
        int rows,
        int type,
        int pixelSpace,
        int lineSpace
    );

    [DllImport(Library)]
    private static extern nint GDALViewshedGenerate(
        nint band,
        byte[] driver,
        byte[] name,
        nint options,
        double x,
        double y,
        double observerHeight,
        double targetHeight,
        double visible,
        double invisible,
        double outOfRange,
        double noData,
        double curvature,
        int mode,
        double farthest,
        nint progress,
        nint state,
        int output,
        nint extra
    );
}
