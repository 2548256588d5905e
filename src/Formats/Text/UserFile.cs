using System.IO.Compression;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Text;

/// <summary>The one place where a user's file is opened, unzipped and held to the limit on its size.</summary>
/// <param name="Name">The file's own name, or the one that it has inside its zip.</param>
internal sealed record UserFile(string Name, byte[] Bytes)
{
    /// <summary>A file is held in memory whole, so its size is limited, also after unzipping.</summary>
    public const int LargestBytes = 512 << 20;

    /// <param name="endings">Which file of a zip to take. A zip of one file needs none.</param>
    public static UserFile Read(string path, params string[] endings)
    {
        if (Directory.Exists(path))
            throw new InputException(path, "is a folder, not a file");
        if (!File.Exists(path))
            throw new InputException(path, "there is no such file");
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = Limited(file, file.CanSeek ? file.Length : 0, path, "is");
            return bytes is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..]
                ? Unzip(bytes, path, endings)
                : new UserFile(Path.GetFileName(path), bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"cannot be read: {fault.Message}");
        }
    }

    private static UserFile Unzip(byte[] bytes, string path, string[] endings)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(bytes));
            if (zip.GetEntry("[Content_Types].xml") is not null || zip.GetEntry("mimetype") is not null)
                throw new InputException(path, "is a workbook or an office document; save its sheet as CSV");
            var files = zip.Entries.Where(entry => entry.Name != "" && !entry.Name.StartsWith('.')).ToList();
            var named = files.FindAll(entry =>
                endings.Any(ending => entry.Name.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
            );
            var fitting = named.Count > 0 ? named : files;
            if (fitting is not [var only])
            {
                throw new InputException(
                    path,
                    fitting.Count == 0 ? "is an empty zip" : $"is a zip of {fitting.Count} files; unzip the one to read"
                );
            }

            if (only.IsEncrypted)
                throw new InputException(path, "is a zip with a password; unzip it first");
            using var content = only.Open();
            var unzipped = Limited(content, only.Length, path, "unzips to");
            return unzipped.Length == only.Length && System.IO.Hashing.Crc32.HashToUInt32(unzipped) == only.Crc32
                ? new UserFile(only.Name, unzipped)
                : throw new InvalidDataException("its checksum is wrong");
        }
        catch (Exception fault) when (fault is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw new InputException(path, $"is a damaged zip: {fault.Message}");
        }
    }

    /// <param name="stated">A device or a zip may give more than it states, so the bytes are counted too.</param>
    private static byte[] Limited(Stream stream, long stated, string path, string verb)
    {
        var (whole, block) = (new MemoryStream((int)Math.Clamp(stated, 0, 1 << 26)), new byte[1 << 16]);
        while (Math.Max(stated, whole.Length) <= LargestBytes)
        {
            if (stream.Read(block) is not (> 0 and var count))
                return whole.Length == whole.Capacity ? whole.GetBuffer() : whole.ToArray();
            whole.Write(block, 0, count);
        }
        throw new InputException(path, $"{verb} more than the limit of {LargestBytes >> 20} MB");
    }
}
