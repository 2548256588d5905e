using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Signals;

/// <summary>How a file says where a reading was taken.</summary>
internal enum SignalPlaces
{
    Degrees,
    Metres,
    Distances,
}

/// <summary>What a file's heights are measured from.</summary>
internal enum HeightDatum
{
    /// <summary>It has no heights.</summary>
    None,
    Ground,
    TakeOff,
    Origin,

    /// <summary>Sea level, or something that the file does not name.</summary>
    Unknown,
}

/// <param name="Line">In a table; 0 in a telemetry log.</param>
/// <param name="At">Longitude and latitude, x and y, or the distance and 0.</param>
/// <param name="Dbm">What the logging radio heard, or null where it gave no reading.</param>
/// <param name="RemoteDbm">What the other radio heard.</param>
internal readonly record struct SignalReading(int Line, Vec2 At, double HeightM, double? Dbm, double? RemoteDbm);

/// <summary>Readings of one link, in a file's own terms.</summary>
/// <param name="Start">Where it began, on the ground, or null if that is not known.</param>
internal sealed record SignalLog(
    string Path,
    SignalPlaces Places,
    HeightDatum Datum,
    SignalReading? Start,
    IReadOnlyList<SignalReading> Readings
)
{
    /// <summary>Below this height a vehicle counts as landed, with its antenna in the grass.</summary>
    public const double AirborneM = 3;

    /// <summary>Whether a SiK radio wrote it.</summary>
    public bool IsSik { get; init; }

    /// <summary>What the reader left out: how many readings, and why.</summary>
    public IReadOnlyList<(int Count, string Reason)> LeftOut { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
