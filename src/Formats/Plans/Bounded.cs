using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.Plans;

/// <summary>Checked values, for the files that have no schema.</summary>
internal static class Bounded
{
    public static double Number(Setting value, double least, double most = 1e9) =>
        value.Kind == JsonValueKind.Number && value.Number >= least && value.Number <= most
            ? value.Number
            : throw value.Error($"must be a number from {least} to {most}");

    public static Vec3 Place(Setting at) =>
        at.Items is [var x, var y, var z]
            ? new(Number(x, -1e6), Number(y, -1e6), Number(z, -1e6))
            : throw at.Error("must be [x, y, z]");

    public static int Whole(Setting value, int least, int most) =>
        double.IsInteger(Number(value, least, most)) ? (int)value.Number : throw value.Error("must be a whole number");
}
