using SwarmControl.Engine.Missions;

namespace SwarmControl.Mavlink.Wire;

internal static class MissionItems
{
    public static MissionItemInt ToWire(this MissionItem item, ushort seq, ListKind kind) =>
        new(
            item.Param1,
            item.Param2,
            item.Param3,
            item.Param4,
            Degrees.ToWire(item.LatDeg),
            Degrees.ToWire(item.LonDeg),
            (float)item.AltM,
            seq,
            item.Command,
            0,
            0,
            item.Frame,
            Current: 0,
            Autocontinue: 1,
            kind
        );

    public static MissionItem ToItem(this MissionItemInt wire) =>
        new(
            wire.Command,
            wire.Frame,
            Degrees.FromWire(wire.X),
            Degrees.FromWire(wire.Y),
            wire.Z,
            wire.Param1,
            wire.Param2,
            wire.Param3,
            wire.Param4
        );
}
