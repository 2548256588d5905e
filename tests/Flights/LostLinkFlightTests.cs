using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Wire;
using Xunit.Abstractions;
using static SwarmControl.Tests.Flights.FlightWatch;

namespace SwarmControl.Tests.Flights;

/// <summary>What a fleet does by itself when the program is killed.</summary>
[Collection(nameof(FlightTests))]
public class LostLinkFlightTests(ITestOutputHelper output)
{
    private const int Count = 8;

    private const double CeilingM = 60;

    /// <summary>Each sensor needs a drone of its own, and the zone is between all of them and the pads.</summary>
    private static readonly string[] Changes =
    [
        $"fleet.count={Count}",
        $"airspace.max_alt_m={CeilingM}",
        "airspace.no_fly=[[[90, -70], [130, -70], [130, 70], [90, 70]]]",
        """radio={"link_range_m": 400, "beam_deg": 50}""",
        """
            sensors=[{"at": [190, -105]}, {"at": [190, -35]}, {"at": [190, 35]}, {"at": [190, 105]},
              {"at": [260, -105]}, {"at": [260, -35]}, {"at": [260, 35]}, {"at": [260, 105]}]
            """,
        "run.duration_s=400",
    ];

    [SkippableTheory]
    [InlineData("emulator")]
    [InlineData("ardupilot")]
    [InlineData("px4")]
    public void Eight_vehicles_land_apart_round_a_zone_and_under_the_ceiling(string fleet)
    {
        using var vehicles = new VehicleProcesses(fleet, Changes);
        var fly = vehicles.Start([
            "fly",
            VehicleProcesses.Scenario,
            "--out",
            vehicles.Scratch["flight"],
            .. Changes.SelectMany(change => new[] { "--set", change }),
            .. vehicles.Arming,
        ]);
        // The last to pass the zone is then still moving.
        FirstFrame(vehicles, fly, "flight", frame => frame.Airborne().All(at => at?.X > 130));

        fly.Kill();
        fly.WaitForExit();

        output.WriteLine($"{string.Join('\n', vehicles.Printed)}\nin {vehicles.Scratch["flight"]}");
        var (closestM, isDown) = (double.PositiveInfinity, false);
        var tracks = Watch(vehicles, states =>
        {
            var places = states
                .Select(state => state.Position.Place())
                .OfType<GeoPoint>()
                .Select(Site.ToLocal)
                .ToList();
            foreach (var (i, at) in places.Index())
                closestM = places.Skip(i + 1).Select(at.DistanceTo).Append(closestM).Min();
            return isDown = places.Count == Count && states.All(state => !state.IsArmed);
        });
        var (pads, flown) = (Score(vehicles, "flight").Frames[0].Drones, tracks.Values.SelectMany(t => t).ToList());
        output.WriteLine($"came within {closestM:0.0} m of each other, and as high as {flown.Max(at => at.Z):0.0} m");
        Assert.True(isDown);
        Assert.InRange(closestM, 5, 1000);
        Assert.InRange(flown.Max(at => at.Z), 0, CeilingM);
        Assert.DoesNotContain(flown, at => at is { X: > 90 and < 130, Y: > -70 and < 70 });
        Assert.All(tracks, track => Assert.InRange(track.Value[^1].XY.DistanceTo(pads[track.Key - 1].At.XY), 0, 3));
    }
}
