using MessagePack;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;

namespace SwarmControl.Formats.Recordings;

/// <summary>
/// An event as a MessagePack array: kind, time, then its fields. Quantities are whole thousandths of their units, and
/// lists are flat. A later version may add kinds, and fields at the end of an event; a reader passes over both.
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
        Wind = 9,
        Reception = 10,
        Bases = 11,
        SensorLeft = 12,
        Zone = 13,
        Intervention = 14,
        Datum = 15,
        Checkpoint = 16,
        Links = 17,
    }

    public static void Write(ref MessagePackWriter writer, RunEvent runEvent)
    {
        switch (runEvent)
        {
            case Frame frame:
                writer.Open(Kind.Frame, runEvent, 3);
                writer.List(frame.Drones, 7, (ref w, d) =>
                    w.Whole((int)d.State).Milli(d.At).Milli(d.BatteryJ).Flag(d.IsCharging).Whole((int)d.Flags)
                );
                writer.List(frame.Sensors, 2, (ref w, at) => w.Milli(at));
                writer.List(frame.Charges, 3, (ref w, c) => w.Exact(c.NeedJ).Exact(c.ReceivedJ).Exact(c.DoubledS));
                break;
            case Plan plan:
                writer.Open(Kind.Plan, runEvent, 7);
                writer.List(plan.Orders, 5, (ref w, order) =>
                    w.Whole((int)order.Task).Milli(order.Goal).Milli(order.SpeedMps)
                );
                writer.List(plan.Stations, 3, (ref w, at) => w.Milli(at));
                writer.List(plan.CutOff, 2, (ref w, cut) => w.Whole(cut.Sensor).Whole((int)cut.Cause));
                writer.List(plan.Notes, 1, (ref w, note) => w.Write(note));
                writer.Write(plan.ReplanMs);
                writer.Write((int)plan.Window);
                writer.List(plan.SlackS, 1, (ref w, seconds) => w.Whole(seconds));
                break;
            case FixesReceived batch:
                writer
                    .Open(Kind.Fixes, runEvent, 1)
                    .List(batch.Fixes, 4, (ref w, fix) => w.Whole(fix.Sensor).Milli(fix.At).Milli(fix.AgeS));
                break;
            case TelemetryReceived batch:
                writer
                    .Open(Kind.Telemetry, runEvent, 1)
                    .List(batch.Reports, 11, (ref w, r) =>
                        w.Whole(r.Drone)
                            .Whole((int)r.Status)
                            .Milli(r.At)
                            .Milli(r.Velocity)
                            .Milli(r.BatteryJ)
                            .Flag(r.IsCharging)
                            .Milli(r.ErrorM)
                    );
                break;
            case NeedsReported report:
                writer.Open(Kind.Needs, runEvent, 1).List(report.NeedsJ, 1, (ref w, need) => w.Exact(need));
                break;
            case WindMeasured wind:
                writer.Open(Kind.Wind, runEvent, 2).Milli(wind.VelocityMps);
                break;
            case ReceptionMeasured batch:
                writer
                    .Open(Kind.Reception, runEvent, 1)
                    .List(batch.Readings, 3, (ref w, reading) => w.Milli(reading.At).Milli(reading.RangeShare));
                break;
            case BasesHeard beats:
                writer.Open(Kind.Bases, runEvent, 1).List(beats.Bases, 1, (ref w, index) => w.Whole(index));
                break;
            case SensorLeft left:
                writer.Open(Kind.SensorLeft, runEvent, 1).Whole(left.Sensor);
                break;
            case ZoneDeclared zone:
                writer.Open(Kind.Zone, runEvent, 1).List(zone.Ring, 2, (ref w, corner) => w.Milli(corner));
                break;
            case Intervention order:
                writer
                    .Open(Kind.Intervention, runEvent, 4)
                    .Whole((int)order.Command)
                    .Whole(order.Subject ?? -1)
                    .List(order.Places, 2, (ref w, at) => w.Milli(at));
                writer.Milli(order.Speed);
                break;
            case DatumTaken datum:
                writer.Open(Kind.Datum, runEvent, 3).Whole(datum.Drone).Milli(datum.OffsetM);
                writer.Milli(datum.DriftM ?? double.NaN);
                break;
            case Checkpoint state:
                writer.Open(Kind.Checkpoint, runEvent, 3).Whole(state.UnixMs).Write(state.Fingerprint);
                writer.List(state.Vehicles, 11, (ref w, v) =>
                    w.Whole(v.Component)
                        .Whole(v.Autopilot)
                        .Flag(v.IsOurs)
                        .Flag(v.IsArmed)
                        .Milli(v.OffsetM)
                        .Milli(v.UptimeS)
                        .Flag(v.NeedsBattery)
                        .Whole(v.FailedLaunches)
                        .Milli(v.FullVolts)
                        .Milli(v.UsedVolts)
                        .Flag(v.DoubtsGauge)
                );
                break;
            case LinksMeasured batch:
                writer
                    .Open(Kind.Links, runEvent, 4)
                    .List(batch.Readings, 5, (ref w, link) => w.Radio(link.A).Radio(link.B).Milli(link.MarginDb));
                writer.List(batch.AllBackboneOf, 2, (ref w, radio) => w.Radio(radio));
                writer.List(batch.AllAccessOf, 2, (ref w, radio) => w.Radio(radio));
                writer.List(batch.Down, 4, (ref w, link) => w.Radio(link.A).Radio(link.B));
                break;
            case Note note:
                writer.Open(Kind.Note, runEvent, 1).Write(note.Text);
                break;
            case Recalled:
                writer.Open(Kind.Recalled, runEvent, 0);
                break;
            case Ended ended:
                writer.Open(Kind.Ended, runEvent, 1).Write(ended.Complete);
                break;
            default:
                throw new ArgumentException(
                    $"{runEvent.GetType().Name} has no place in a recording.",
                    nameof(runEvent)
                );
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
                reader.List(7, (ref r) =>
                    new DroneSample(
                        (DroneState)r.ReadInt32(),
                        r.Place(),
                        r.Milli(),
                        r.ReadBoolean(),
                        (DroneFlags)r.ReadInt32()
                    )
                ),
                reader.List(2, (ref r) => r.Point())
            )
            {
                Charges = reader.List(3, (ref r) => new SensorCharge(r.ReadDouble(), r.ReadDouble(), r.ReadDouble())),
            },
            Kind.Plan => new Plan(
                timeS,
                reader.List(5, (ref r) => new Order((TaskType)r.ReadInt32(), r.PlaceAgl(), r.Milli())),
                reader.List(3, (ref r) => r.PlaceAgl()),
                reader.List(2, (ref r) => new CutOff(r.ReadInt32(), (Cause)r.ReadInt32())),
                reader.List(1, (ref r) => r.ReadString() ?? "")
            )
            {
                ReplanMs = reader.ReadDouble(),
                Window = (WindowUse)reader.ReadInt32(),
                SlackS = reader.List(1, (ref r) => r.ReadInt32()),
            },
            Kind.Fixes => new FixesReceived(
                timeS,
                reader.List(4, (ref r) => new Fix(r.ReadInt32(), r.Point(), r.Milli()))
            ),
            Kind.Telemetry => new TelemetryReceived(
                timeS,
                reader.List(11, (ref r) =>
                    new Telemetry(
                        r.ReadInt32(),
                        (DroneStatus)r.ReadInt32(),
                        r.Place(),
                        r.Place(),
                        r.Milli(),
                        r.ReadBoolean(),
                        r.Milli()
                    )
                )
            ),
            Kind.Needs => new NeedsReported(timeS, reader.List(1, (ref r) => r.ReadDouble())),
            Kind.Wind => new WindMeasured(timeS, reader.Point()),
            Kind.Reception => new ReceptionMeasured(
                timeS,
                reader.List(3, (ref r) => new Reading(r.Point(), r.Milli()))
            ),
            Kind.Bases => new BasesHeard(timeS, reader.List(1, (ref r) => r.ReadInt32())),
            Kind.SensorLeft => new SensorLeft(timeS, reader.ReadInt32()),
            Kind.Zone => new ZoneDeclared(timeS, reader.List(2, (ref r) => r.Point())),
            Kind.Intervention => new Intervention(
                timeS,
                (OperatorCommand)reader.ReadInt32(),
                reader.ReadInt32() is >= 0 and var subject ? subject : null,
                reader.List(2, (ref r) => r.Point()),
                reader.Milli()
            ),
            Kind.Datum => new DatumTaken(
                timeS,
                reader.ReadInt32(),
                reader.Milli(),
                reader.TryReadNil() ? null : reader.Milli()
            ),
            Kind.Checkpoint => new Checkpoint(
                timeS,
                reader.ReadInt64(),
                reader.ReadString() ?? "",
                reader.List(11, (ref r) =>
                    new VehicleMemory(
                        r.ReadByte(),
                        r.ReadByte(),
                        r.ReadBoolean(),
                        r.ReadBoolean(),
                        r.Milli(),
                        r.Milli(),
                        r.ReadBoolean(),
                        r.ReadInt32(),
                        r.Milli(),
                        r.Milli(),
                        r.ReadBoolean()
                    )
                )
            ),
            Kind.Links => new LinksMeasured(
                timeS,
                reader.List(5, (ref r) => new LinkReading(r.Radio(), r.Radio(), r.Milli())),
                reader.List(2, (ref r) => r.Radio()),
                reader.List(2, (ref r) => r.Radio())
            )
            {
                Down = reader.List(4, (ref r) => (r.Radio(), r.Radio())),
            },
            Kind.Note => new Note(timeS, reader.ReadString() ?? ""),
            Kind.Recalled => new Recalled(timeS),
            Kind.Ended => new Ended(timeS, reader.ReadBoolean()),
            _ => null,
        };
    }

    private static ref MessagePackWriter Radio(this ref MessagePackWriter writer, RadioId radio) =>
        ref writer.Whole((int)radio.Kind).Whole(radio.Index);

    private static RadioId Radio(this ref MessagePackReader reader) =>
        new((RadioKind)reader.ReadInt32(), reader.ReadInt32());

    private static ref MessagePackWriter Open(
        this ref MessagePackWriter writer,
        Kind kind,
        RunEvent runEvent,
        int fields
    )
    {
        writer.WriteArrayHeader(2 + fields);
        return ref writer.Whole((int)kind).Milli(runEvent.TimeS);
    }
}
