using MessagePack;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Recordings;

/// <summary>How numbers, places and lists are stored in a recording.</summary>
internal static class Fields
{
    public delegate void Put<in T>(ref MessagePackWriter writer, T item);

    public delegate T Take<out T>(ref MessagePackReader reader);

    public static ref MessagePackWriter Whole(this ref MessagePackWriter writer, long value)
    {
        writer.Write(value);
        return ref writer;
    }

    public static ref MessagePackWriter Milli(this ref MessagePackWriter writer, double value)
    {
        if (double.IsNaN(value))
            writer.WriteNil();
        else
            writer.Write((long)Math.Round(value * 1000));
        return ref writer;
    }

    public static ref MessagePackWriter Flag(this ref MessagePackWriter writer, bool value)
    {
        writer.Write(value);
        return ref writer;
    }

    public static ref MessagePackWriter Milli(this ref MessagePackWriter writer, Vec2 at) =>
        ref writer.Milli(at.X).Milli(at.Y);

    public static ref MessagePackWriter Milli(this ref MessagePackWriter writer, Vec3 at) =>
        ref writer.Milli(at.X).Milli(at.Y).Milli(at.Z);

    public static ref MessagePackWriter Milli(this ref MessagePackWriter writer, AglVec3 at) =>
        ref writer.Milli(at.X).Milli(at.Y).Milli(at.Z);

    /// <summary>Writes a value without rounding, for sensor energies, where a millijoule matters.</summary>
    public static ref MessagePackWriter Exact(this ref MessagePackWriter writer, double value)
    {
        if (value == 0)
            writer.Write(0);
        else
            writer.Write(value);
        return ref writer;
    }

    public static void List<T>(this ref MessagePackWriter writer, T[] items, int width, Put<T> put)
    {
        writer.WriteArrayHeader(items.Length * width);
        foreach (var item in items)
            put(ref writer, item);
    }

    public static double Milli(this ref MessagePackReader reader) =>
        reader.TryReadNil() ? double.NaN : reader.ReadInt64() / 1000.0;

    public static Vec2 Point(this ref MessagePackReader reader) => new(reader.Milli(), reader.Milli());

    public static Vec3 Place(this ref MessagePackReader reader) => new(reader.Milli(), reader.Milli(), reader.Milli());

    public static AglVec3 PlaceAgl(this ref MessagePackReader reader) =>
        new(reader.Milli(), reader.Milli(), reader.Milli());

    public static T[] List<T>(this ref MessagePackReader reader, int width, Take<T> take)
    {
        var items = new T[reader.ReadArrayHeader() / width];
        for (var i = 0; i < items.Length; i++)
            items[i] = take(ref reader);
        return items;
    }
}
