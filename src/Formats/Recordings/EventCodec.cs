using MessagePack;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;

namespace SwarmControl.Formats.Recordings;

/// <summary>
/// An event as a MessagePack array: kind, time, then its fields. Quantities are whole thousandths of their units, and lists are
/// flat. A later version may add kinds, and fields at the end of an event; a reader passes over both.
/// </summary>
internal static class EventCodec
{
    private enum Kind
    {
        Frame = 1,
        Plan = 2,
        Fixes = 3,
        Telemetry = 4,
        Note = 5,
        Recalled = 6,
        Ended = 7,
        Needs = 8,
    }

    private delegate void Put<in T>(ref MessagePackWriter writer, T item);

    private delegate T Take<out T>(ref MessagePackReader reader);

    public static void Write(ref MessagePackWriter writer, RunEvent news)
    {
        switch (news)
        {
            case Frame frame:
                writer.Open(Kind.Frame, news, 3);
                writer.List(frame.Drones, 6, (ref w, d) => w.Whole((int)d.State).Milli(d.At).Milli(d.BatteryJ).Write(d.IsCharging));
                writer.List(frame.Sensors, 2, (ref w, at) => w.Milli(at.X).Milli(at.Y));
                writer.List(frame.Charges, 3, (ref w, c) => w.Exact(c.NeedJ).Exact(c.ReceivedJ).Exact(c.DoubledS));
                break;
            case Plan plan:
                writer.Open(Kind.Plan, news, 6);
                writer.List(plan.Orders, 5, (ref w, order) => w.Whole((int)order.Errand).Milli(order.Goal).Milli(order.SpeedMps));
                writer.List(plan.Stations, 3, (ref w, at) => w.Milli(at));
                writer.List(plan.CutOff, 2, (ref w, cut) => w.Whole(cut.Sensor).Whole((int)cut.Cause));
                writer.List(plan.Notes, 1, (ref w, note) => w.Write(note));
                writer.Write(plan.ReplanMs);
                writer.Write((int)plan.Window);
                break;
            case FixesReceived batch:
                writer.Open(Kind.Fixes, news, 1).List(batch.Fixes, 3, (ref w, fix) => w.Whole(fix.Sensor).Milli(fix.At.X).Milli(fix.At.Y));
                break;
            case TelemetryReceived batch:
                writer.Open(Kind.Telemetry, news, 1)
                    .List(batch.Reports, 10, (ref w, r) => w.Whole(r.Drone).Whole((int)r.Status).Milli(r.At).Milli(r.Velocity).Milli(r.BatteryJ).Write(r.IsCharging));
                break;
            case NeedsReported report:
                writer.Open(Kind.Needs, news, 1).List(report.NeedsJ, 1, (ref w, need) => w.Exact(need));
                break;
            case Note note:
                writer.Open(Kind.Note, news, 1).Write(note.Text);
                break;
            case Recalled:
                writer.Open(Kind.Recalled, news, 0);
                break;
            case Ended ended:
                writer.Open(Kind.Ended, news, 1).Write(ended.Complete);
                break;
            default:
                throw new ArgumentException($"{news.GetType().Name} has no place in a recording.", nameof(news));
        }
    }

    /// <summary>Null for a kind that this version does not know.</summary>
    public static RunEvent? Read(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        var (kind, timeS) = ((Kind)reader.ReadInt32(), reader.Milli());
        return kind switch
        {
            Kind.Frame => new Frame(
                timeS,
                reader.List(6, (ref r) => new DroneSample((DroneState)r.ReadInt32(), r.Place(), r.Milli(), r.ReadBoolean())),
                reader.List(2, (ref r) => new Vec2(r.Milli(), r.Milli())))
            { Charges = reader.List(3, (ref r) => new SensorCharge(r.ReadDouble(), r.ReadDouble(), r.ReadDouble())) },
            Kind.Plan => new Plan(
                timeS,
                reader.List(5, (ref r) => new Order((Errand)r.ReadInt32(), r.Place(), r.Milli())),
                reader.List(3, (ref r) => r.Place()),
                reader.List(2, (ref r) => new CutOff(r.ReadInt32(), (Cause)r.ReadInt32())),
                reader.List(1, (ref r) => r.ReadString() ?? ""))
            { ReplanMs = reader.ReadDouble(), Window = (WindowUse)reader.ReadInt32() },
            Kind.Fixes => new FixesReceived(timeS, reader.List(3, (ref r) => new Fix(r.ReadInt32(), new Vec2(r.Milli(), r.Milli())))),
            Kind.Telemetry => new TelemetryReceived(
                timeS, reader.List(10, (ref r) => new Telemetry(r.ReadInt32(), (DroneStatus)r.ReadInt32(), r.Place(), r.Place(), r.Milli(), r.ReadBoolean()))),
            Kind.Needs => new NeedsReported(timeS, reader.List(1, (ref r) => r.ReadDouble())),
            Kind.Note => new Note(timeS, reader.ReadString() ?? ""),
            Kind.Recalled => new Recalled(timeS),
            Kind.Ended => new Ended(timeS, reader.ReadBoolean()),
            _ => null,
        };
    }

    private static ref MessagePackWriter Open(this ref MessagePackWriter writer, Kind kind, RunEvent news, int fields)
    {
        writer.WriteArrayHeader(2 + fields);
        return ref writer.Whole((int)kind).Milli(news.TimeS);
    }

    private static ref MessagePackWriter Whole(this ref MessagePackWriter writer, long value)
    {
        writer.Write(value);
        return ref writer;
    }

    private static ref MessagePackWriter Milli(this ref MessagePackWriter writer, double value)
    {
        if (double.IsNaN(value)) writer.WriteNil();
        else writer.Write((long)Math.Round(value * 1000));
        return ref writer;
    }

    private static ref MessagePackWriter Milli(this ref MessagePackWriter writer, Vec3 at) => ref writer.Milli(at.X).Milli(at.Y).Milli(at.Z);

    /// <summary>For a sensor's energy, of which a thousandth of a joule is much.</summary>
    private static ref MessagePackWriter Exact(this ref MessagePackWriter writer, double value)
    {
        if (value == 0) writer.Write(0);
        else writer.Write(value);
        return ref writer;
    }

    private static void List<T>(this ref MessagePackWriter writer, T[] items, int width, Put<T> put)
    {
        writer.WriteArrayHeader(items.Length * width);
        foreach (var item in items) put(ref writer, item);
    }

    private static double Milli(this ref MessagePackReader reader) => reader.TryReadNil() ? double.NaN : reader.ReadInt64() / 1000.0;

    private static Vec3 Place(this ref MessagePackReader reader) => new(reader.Milli(), reader.Milli(), reader.Milli());

    private static T[] List<T>(this ref MessagePackReader reader, int width, Take<T> take)
    {
        var items = new T[reader.ReadArrayHeader() / width];
        for (var i = 0; i < items.Length; i++) items[i] = take(ref reader);
        return items;
    }
}
