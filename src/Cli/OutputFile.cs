using SwarmControl.Engine;

namespace SwarmControl.Cli;

internal static class OutputFile
{
    /// <summary>Refuses a path that could not be written, before any work is done.</summary>
    public static void Claim(string path, bool force)
    {
        if (Path.GetFileNameWithoutExtension(path) == "" || Directory.Exists(path))
            throw new InputException($"\"{path}\"", "does not name a file");
        if (File.Exists(path) && !force)
            throw new InputException(path, "already exists; choose another name, or add --force to overwrite it");
    }

    /// <summary>
    /// Writes to a temporary file first, so that an error in producing the content leaves no partial file. It
    /// overwrites only when forced, and writes through a symbolic link instead of replacing it.
    /// </summary>
    public static void Write(string path, bool force, Action<TextWriter> write)
    {
        Claim(path, force);
        using var draft = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            FileOptions.DeleteOnClose
        );
        using (var writer = new StreamWriter(draft, leaveOpen: true))
            write(writer);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        draft.Position = 0;
        draft.CopyTo(file);
    }
}
