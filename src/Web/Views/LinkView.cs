namespace SwarmControl.Web.Views;

/// <summary>One link, by true positions.</summary>
/// <param name="From">The index of the sensor or drone whose link it is.</param>
/// <param name="To">A drone's index, or -1 less a base's.</param>
/// <param name="MarginDb">Negative infinity where a radio that needs a line of sight has none.</param>
/// <param name="DiffractionDb">Null for a radio that has no frequency.</param>
internal sealed record LinkView(int From, int To, double MarginDb, RadioCause Cause, double? DiffractionDb);

/// <summary>
/// Why a link does not lead to a base, by true positions. The lower a link's cause, the nearer it is to working. The
/// API gives these numbers.
/// </summary>
internal enum RadioCause
{
    None = 0,
    NoChain = 1,
    WeakSignal = 2,
    Terrain = 3,
    OutOfRange = 4,
    NoDrone = 5,
    NoBase = 6,
    PlaceUnknown = 7,
}

internal static class RadioCauses
{
    /// <summary>As said of a sensor.</summary>
    public static string InWords(this RadioCause cause) =>
        cause switch
        {
            RadioCause.NoChain => "its drone has no chain to the base",
            RadioCause.WeakSignal => "in range, but interference or fading takes the margin",
            RadioCause.Terrain => "terrain hides it from every drone in range",
            RadioCause.OutOfRange => "out of range of every drone",
            RadioCause.NoDrone => "no drone is flying with a working radio",
            RadioCause.NoBase => "no base is working",
            RadioCause.PlaceUnknown => "its true place is not known",
            _ => "connected",
        };
}
