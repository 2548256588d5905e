using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// Where a drone goes when its setpoints end: it coasts, and then brakes level and upright each by itself. All of that
/// lies in the upright rectangle from <paramref name="From"/> to <paramref name="To"/>.
/// </summary>
/// <param name="Braking">Where it starts to brake, after the longest coast.</param>
/// <param name="Early">Where it stops if it does not coast at all.</param>
internal readonly record struct Stop(Vec3 From, Vec3 Braking, Vec3 Early, Vec3 To)
{
    public static Stop Of(Vec3 at, Vec3 velocity, double accelMps2, double coastS)
    {
        var braking = (velocity.XY * (Timing.TickS + (velocity.XY.Length / (2 * accelMps2)))).AtHeight(
            velocity.Z * (Timing.TickS + (Math.Abs(velocity.Z) / (2 * accelMps2)))
        );
        var coast = velocity * coastS;
        return new Stop(at, at + coast, at + braking, at + coast + braking);
    }

    /// <summary>A straight move at low speed.</summary>
    public static Stop Between(Vec3 from, Vec3 to) => new(from, to, to, to);

    /// <summary>The hull of its rectangle and one more place.</summary>
    public Hull With(Vec3 place) => new(From, From with { Z = To.Z }, To with { Z = From.Z }, To, place);
}
