namespace SwarmControl.Engine.Scenarios;

/// <summary>Where a sensor's fixes come from when real vehicles are flown.</summary>
internal enum FixSource
{
    Track,
    Mavlink,
    Udp,
}

/// <param name="Track">Where the sensor really goes. Only the simulator and the scoring may read it.</param>
/// <param name="Route">
/// Where it means to go, when that is not the track. The engine reads it under <see cref="Foresight.Route"/>.
/// </param>
/// <param name="RateKbps">The data that it sends to the base.</param>
internal sealed record Sensor(
    string Id,
    Track Track,
    double Priority = 1,
    Track? Route = null,
    double? NeedsJ = null,
    FixSource Source = FixSource.Track,
    int? SystemId = null,
    bool IsRequired = false,
    IReadOnlyList<RadioReach>? Radios = null,
    bool IsRelayed = true,
    SensorStore? Store = null,
    double RateKbps = 0
);
