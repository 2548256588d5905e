using SwarmControl.Cli;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Zones;

namespace SwarmControl.Tests.Formats;

/// <summary>
/// Files that real devices and ground stations saved. Each expected value was read from the file itself.
/// </summary>
public sealed class RealFileTests
{
    [SkippableTheory]
    [InlineData("gpx/vitovtt-sample.gpx", "", 1866, 2314)]
    [InlineData("gpx/korita-zbevnica.gpx", "\"select\": \"ACTIVE LOG\"", 176, 4552)]
    [InlineData("gpx/korita-zbevnica.gpx", "\"select\": 4", 337, 8541)]
    [InlineData("gpx/korita-zbevnica.gpx", "\"select\": 2, \"pace_mps\": 1", 358, 8645)]
    [InlineData("gpx/Mojstrovka.gpx", "\"pace_mps\": 1", 184, 2701)]
    [InlineData("csv/columbus_v900_advanced.csv", "\"sort\": true", 21, 724)]
    [InlineData("tlog/vtol_sitl.tlog", "", 807, 207.6)]
    public void A_track_has_its_fixes_and_its_length_in_time(string file, string options, int fixes, double endS)
    {
        var track = Track(file, options);

        Assert.Equal(fixes, track.Points.Count);
        Assert.Equal(endS, track.EndS, options.Contains("pace") ? endS / 200 : 0.1);
    }

    [SkippableTheory]
    [InlineData("gpx/Mojstrovka.gpx", "", "line 12: 1901-12-13T20:45:52.2073437Z is before there was GPS")]
    [InlineData("gpx/korita-zbevnica.gpx", "\"select\": 2", "line 33: this point has no time")]
    [InlineData("csv/columbus_v900_advanced.csv", "", "line 8: time goes back by 724 s")]
    [InlineData("tlog/dronekit_short.tlog", "", "holds no positions")]
    public void A_track_is_refused_for_its_true_fault(string file, string options, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Track(file, options)).Message);

    [SkippableFact]
    public void Every_campus_walk_has_the_numbers_of_its_lines() =>
        Assert.All(Directory.GetFiles(Repository.Reference("real/mobility")), path =>
            Assert.Equal(
                File.ReadLines(path)
                    .Select(line =>
                        line.Split('\t', StringSplitOptions.RemoveEmptyEntries)
                            .Select(cell => Convert.ToDouble(cell, null))
                            .ToArray()
                    )
                    .Select(cells => new TrackPoint(cells[0], new Vec2(cells[1], cells[2]))),
                Track($"mobility/{Path.GetFileName(path)}", "").Points
            )
        );

    [SkippableFact]
    public void Motes_and_waypoints_are_fixed_sensors()
    {
        var motes = Sites.With($"sensors={Repository.Reference("real/sensors/intel_lab_mote_locs.txt")}").Sensors;
        var marks = Sites.With(
            $$"""sensors={"file": "{{Repository.Reference("real/gpx/korita-zbevnica.gpx")}}", "take": "points"}"""
        );

        Assert.Equal((54, "2", new Vec2(24.5, 20)), (motes.Count, motes[1].Id, motes[1].Track.At(0)));
        Assert.Equal(["001", "002"], marks.Sensors.Select(sensor => sensor.Id));
        Assert.Equal(45.380593557, marks.Origin!.LatDeg);
    }

    [SkippableTheory]
    [InlineData("plan/lake.plan", 1, 27, true, 35.30409925924026, -80.73133789586592)]
    [InlineData("plan/fence_and_survey.plan", 1, 4, true, 33.81099, -118.39468)]
    [InlineData("fence/fence-110.txt", 3, 8, true, 40.071766, -105.230202)]
    [InlineData("fence/fence.txt", 1, 5, true, -35.358795, 149.164734)]
    [InlineData("nofly/aerpaw_exclude.kml", 1, 4, null, 35.72641524324769, -78.69903096681303)]
    [InlineData("nofly/ed269_sample.json", 1, 5, false, 46.217024450605436, 6.166485701899006)]
    [InlineData("nofly/ed318_swiss.json", 3, 28, false, 46.9402526, 7.4355068)]
    public void A_file_of_zones_has_its_corners(
        string file,
        int zones,
        int corners,
        bool? isKeepIn,
        double lat,
        double lon
    )
    {
        var all = ZoneFile.Read(Repository.Reference($"real/{file}")).Zones;

        Assert.Equal(
            (zones, corners, isKeepIn, new Vec2(lon, lat)),
            (all.Count, all[0].Rings[0].Length, all[0].IsKeepIn, all[0].Rings[0][0])
        );
    }

    [SkippableFact]
    public void Of_a_national_file_only_the_zones_near_the_site_are_kept()
    {
        var all = ZoneFile.Read(Repository.Reference("real/nofly/portugal_uas_zones.kmz"));
        var porto = Air("nofly/portugal_uas_zones.kmz", 41.1, -8.5);

        Assert.Equal((314, 3, 91), (all.Zones.Count, all.Zones.Sum(zone => zone.Rings.Count - 1), all.Marks));
        Assert.InRange(porto.NoFly.Count, 5, 30);
        // Porto's airport, at 41.2481 N 8.6814 W.
        Assert.True(new Area(porto.NoFly, 0.1).Contains(new Vec2(-15_200, 16_460)));
    }

    [SkippableFact]
    public void The_zone_of_Bern_airport_is_flown_under_only_below_60_m()
    {
        Assert.Single(Air("nofly/ed318_swiss.json", 46.95, 7.43).NoFly);
        Assert.Equal(
            (0, 60),
            Air("nofly/ed318_swiss.json", 46.95, 7.43, "airspace.max_alt_m=60") is var low
                ? (low.NoFly.Count, low.MaxReturnAltM)
                : default
        );
    }

    [SkippableFact]
    public void A_fence_and_its_rally_points_make_one_airspace()
    {
        var air = Air(
            "fence/fence-110.txt",
            40.071553,
            -105.229401,
            $"airspace.rally_points={Repository.Reference("real/fence/rally.txt")}"
        );

        Assert.Equal((8, 2), (air.KeepIn!.Count, air.NoFly.Count));
        Assert.Equal([(0, 0), (-148, 79)], air.RallyPoints.Select(at => (Math.Round(at.X), Math.Round(at.Y))));
    }

    [SkippableTheory]
    [InlineData("plan/qgroundcontrol_sample.plan", "holds no zones, only a mission of 6 items")]
    [InlineData("plan/qgroundcontrol_sample_with_survey.plan", "holds no zones, only a mission of")]
    [InlineData("waypoints/ardusim_quad.waypoints", "holds no zones, only a mission of 8 items")]
    [InlineData("fence/rally.txt", "only rally points; name it in airspace.rally_points")]
    public void A_file_without_zones_is_not_taken_for_open_sky(string file, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Air(file, 40, -105)).Message);

    [SkippableTheory]
    [InlineData("vtol_sitl")]
    [InlineData("dronekit_short")]
    public void The_log_of_an_aeroplane_calibrates_nothing(string name)
    {
        var refusal = Invocation.Of("calibrate", Repository.Reference($"real/tlog/{name}.tlog"));

        Assert.Equal(Exit.BadInput, refusal.Exit);
        Assert.Contains("it is not a rotorcraft (its MAV_TYPE is 1)", refusal.Error);
    }

    private static Track Track(string file, string options) =>
        Sites
            .With($$"""sensors.0.track={"file": "{{Repository.Reference($"real/{file}")}}", {{options}}}""")
            .Sensors[0]
            .Track;

    private static Airspace Air(string file, double lat, double lon, params string[] changes) =>
        Sites
            .With([
                $$"""origin={"lat": {{lat}}, "lon": {{lon}}}""",
                $"airspace.no_fly={Repository.Reference($"real/{file}")}",
                .. changes,
            ])
            .Airspace;
}
