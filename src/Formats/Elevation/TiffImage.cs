using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using BitMiracle.LibTiff.Classic;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Elevation;

/// <summary>
/// The tags and samples of a TIFF's first image, through LibTiff.NET. Its faults become input errors.
/// </summary>
internal sealed class TiffImage : IDisposable
{
    /// <summary>A strip or tile is decoded whole, so its size is limited.</summary>
    private const int LargestBlockBytes = 256 << 20;

    private const string Recompress = "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE";

    private readonly ElevationFile source;
    private readonly Stream stream;
    private readonly Tiff tiff;

    public TiffImage(Stream stream, ElevationFile source)
    {
        (this.source, this.stream, stream.Position) = (source, stream, 0);
        if ((stream.ReadByte(), stream.ReadByte(), stream.ReadByte(), stream.ReadByte()) is ('M', 'M', 0, 43))
            throw Convert("is a big-endian BigTIFF, which is not read", Recompress);
        stream.Position = 0;
        tiff = Call(() => Tiff.ClientOpen("", "r", stream, new WholeReads()), opened => opened is not null);
    }

    private delegate double SampleReader(byte[] block, int index);

    public int Columns => Number(TiffTag.IMAGEWIDTH);

    public int Rows => Number(TiffTag.IMAGELENGTH);

    public int Bits => Number(TiffTag.BITSPERSAMPLE);

    public bool IsFloat => Number(TiffTag.SAMPLEFORMAT) == (int)SampleFormat.IEEEFP;

    private Compression Compression => (Compression)Number(TiffTag.COMPRESSION);

    public void Dispose() => tiff.Dispose();

    public int Number(TiffTag tag) => Call(() => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0);

    public double[] Doubles(int tag) => Call(() => tiff.GetField((TiffTag)tag)?[^1].ToDoubleArray() ?? []);

    public ushort[] Shorts(int tag) => Call(() => tiff.GetField((TiffTag)tag)?[^1].ToUShortArray() ?? []);

    public string Text(int tag) =>
        Call(() => Encoding.Latin1.GetString(tiff.GetField((TiffTag)tag)?[^1].GetBytes() ?? []).TrimEnd('\0'));

    /// <summary>Decodes the strips or tiles that a window touches, and no others.</summary>
    /// <param name="altitude">Turns a stored value into metres, or into not a number.</param>
    public void Fill(RasterWindow window, Func<double, double> altitude)
    {
        var (read, isTiled) = (Reader(), tiff.IsTiled());
        var (width, height) = isTiled
            ? (Number(TiffTag.TILEWIDTH), Number(TiffTag.TILELENGTH))
            : (Columns, (int)Math.Min((uint)Number(TiffTag.ROWSPERSTRIP), (uint)Rows));
        if (width <= 0 || height <= 0)
            throw Damaged("its strips or tiles have no size");
        if ((double)width * height * Bits / 8 > LargestBlockBytes)
            throw Convert($"has strips or tiles of over {LargestBlockBytes >> 20} MB", Recompress);
        if (window.IsEmpty)
            return;

        // The library cannot undo the horizontal predictor on 64 bits, so it is told that there is none.
        var isDifferenced =
            Bits == 64 && Call(() => tiff.GetField(TiffTag.PREDICTOR)?[0].ToInt()) == (int)Predictor.HORIZONTAL;
        if (isDifferenced)
            Call(() => tiff.SetField(TiffTag.PREDICTOR, Predictor.NONE), isSet => isSet);

        var (block, across) = (new byte[width * height * (Bits / 8)], ((Columns - 1) / width) + 1);
        var (columns, rows) = (window.Columns, window.Rows);
        for (var top = rows.First / height * height; top < rows.End; top += height)
        {
            for (var left = columns.First / width * width; left < columns.End; left += width)
            {
                var bytes = isTiled ? block.Length : Math.Min(height, Rows - top) * width * (Bits / 8);
                if (!Decode((top / height * across) + (left / width), block, bytes))
                    continue;
                if (isDifferenced)
                    SumAlongRows(MemoryMarshal.Cast<byte, ulong>(block.AsSpan(0, bytes)), width);
                for (var row = Math.Max(top, rows.First); row < Math.Min(top + height, rows.End); row++)
                {
                    for (var x = Math.Max(left, columns.First); x < Math.Min(left + width, columns.End); x++)
                        window.Add(x, row, altitude(read(block, ((row - top) * width) + x - left)));
                }
            }
        }
    }

    /// <summary>An error that gives the GDAL command which makes the file readable.</summary>
    public InputException Convert(string cause, string command) =>
        source.Error($"{cause}; convert it: {command} \"{source.Path}\" converted.tif");

    public InputException Damaged(string cause) =>
        source.Error($"is a damaged or incomplete GeoTIFF ({cause}); download it again");

    private static string CutShort(Stream stream) => $"it is cut short after {stream.Length:N0} bytes";

    private static void SumAlongRows(Span<ulong> samples, int width)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            if (i % width > 0)
                samples[i] = unchecked(samples[i] + samples[i - 1]);
        }
    }

    /// <returns>False for a block that a sparse file leaves out, which has no data.</returns>
    private bool Decode(int index, byte[] block, int bytes)
    {
        long Entry(TiffTag tag) => Call(() => tiff.GetField(tag)[0].TolongArray()[index]);
        var (offset, stored) = (Entry(TiffTag.STRIPOFFSETS), Entry(TiffTag.STRIPBYTECOUNTS));
        if (offset == 0 && stored == 0)
            return false;
        if (offset < 0 || stored < 0 || stored > stream.Length - offset)
            throw Damaged(CutShort(stream));
        if (
            Compression is Compression.ADOBE_DEFLATE or Compression.DEFLATE
            && !Call(() => IsWholeDeflate(offset, block, bytes))
        )
        {
            throw Damaged("its compressed heights fail their checksum");
        }

        Call(
            () =>
                tiff.IsTiled()
                    ? tiff.ReadEncodedTile(index, block, 0, bytes)
                    : tiff.ReadEncodedStrip(index, block, 0, bytes),
            count => count == bytes
        );
        return true;
    }

    /// <summary>The library stops once a block is full, which in a damaged one is before Deflate's checksum.</summary>
    private bool IsWholeDeflate(long offset, byte[] block, int bytes)
    {
        stream.Position = offset;
        using var inflated = new ZLibStream(stream, CompressionMode.Decompress, leaveOpen: true);
        try
        {
            var count = inflated.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
            // The last strip may be stored with its own rows, or with as many as the others.
            return (count == bytes || count == block.Length) && inflated.ReadByte() < 0;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private SampleReader Reader()
    {
        var compression = Compression;
        if (
            compression
            is not (
                Compression.NONE
                or Compression.LZW
                or Compression.ADOBE_DEFLATE
                or Compression.DEFLATE
                or Compression.PACKBITS
            )
        )
        {
            var name = (int)compression switch
            {
                34887 => "LERC",
                34925 => "LZMA",
                50000 => "ZSTD",
                _ => $"method {compression}",
            };
            throw Convert($"is compressed with {name}, which is not read", Recompress);
        }
        return ((SampleFormat)Number(TiffTag.SAMPLEFORMAT), Bits) switch
        {
            (SampleFormat.UINT, 8) => (block, i) => block[i],
            (SampleFormat.INT, 8) => (block, i) => (sbyte)block[i],
            (SampleFormat.UINT, 16) => (block, i) => Sample<ushort>(block, i),
            (SampleFormat.INT, 16) => (block, i) => Sample<short>(block, i),
            (SampleFormat.UINT, 32) => (block, i) => Sample<uint>(block, i),
            (SampleFormat.INT, 32) => (block, i) => Sample<int>(block, i),
            (SampleFormat.IEEEFP, 32) => (block, i) => Sample<float>(block, i),
            (SampleFormat.IEEEFP, 64) => (block, i) => Sample<double>(block, i),
            var (format, bits) => throw Convert(
                $"has samples of type {format} and {bits} bits, which are not read",
                "gdal_translate -ot Float32 -co NBITS=32"
            ),
        };

        static T Sample<T>(byte[] block, int index)
            where T : struct => MemoryMarshal.Cast<byte, T>(block.AsSpan())[index];
    }

    private T Call<T>(Func<T> library, Func<T, bool>? succeeded = null)
    {
        var errors = Messages.Capture();
        try
        {
            var result = library();
            if (succeeded is null || (succeeded(result) && errors.Count == 0))
                return result;
        }
        // On a damaged file the library throws whatever its bad index, cast or allocation does.
        catch (Exception fault) when (fault is not InputException)
        {
            errors.Add("its structure cannot be followed");
        }
        finally
        {
            Messages.Release();
        }
        throw Damaged(errors.FirstOrDefault("it holds less than it says"));
    }

    /// <summary>The library passes over a tag that lies beyond the end, such as the one that marks no data.</summary>
    private sealed class WholeReads : TiffStream
    {
        public override int Read(object clientData, byte[] buffer, int offset, int count)
        {
            var stream = (Stream)clientData;
            var read = stream.ReadAtLeast(buffer.AsSpan(offset, count), count, throwOnEndOfStream: false);
            if (read < count)
                Messages.Add(CutShort(stream));
            return read;
        }
    }

    /// <summary>
    /// The library has one handler for the whole process, which prints. This one keeps what is said during our own
    /// calls, and passes on the rest, since a program that hosts us may use the library too.
    /// </summary>
    private sealed class Messages : TiffErrorHandler
    {
        private static readonly TiffErrorHandler? Previous;

        [ThreadStatic]
        private static List<string>? errors;

        static Messages() => Previous = Tiff.SetErrorHandler(new Messages());

        public static List<string> Capture() => errors = [];

        public static void Add(string error) => errors?.Add(error);

        public static void Release() => errors = null;

        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (errors is null)
                Previous?.ErrorHandler(tif, method, format, args);
            else
                errors.Add(string.Format(CultureInfo.InvariantCulture, format, args).Trim(':', ' ', '.', '\n'));
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (errors is null)
                Previous?.WarningHandler(tif, method, format, args);
        }
    }
}
