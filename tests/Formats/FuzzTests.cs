using System.IO.Compression;
using System.Text;
using SwarmControl.Engine;
using SwarmControl.Formats.Plans;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Sim.Calibration;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Formats;

/// <summary>
/// A damaged file is read or refused in our own words. SWARMCONTROL_FUZZ sets the number of tries for each sample.
/// </summary>
public sealed class FuzzTests : IDisposable
{
    private const string Origin = """origin={"lat": 0, "lon": 30}""";

    private static readonly int Tries = int.TryParse(
        Environment.GetEnvironmentVariable("SWARMCONTROL_FUZZ"),
        out var tries
    )
        ? tries
        : 150;

    private static readonly string[] Tokens =
    [
        "",
        "-",
        "0",
        "9",
        ".",
        ",",
        "\"",
        "\n",
        " ",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "[]",
        "{}",
        "null",
        "true",
        "\"x\"",
        "1e999",
        "1e300",
        "-1",
        "NaN",
        "99999999999",
        "0.5",
        "\0",
        "é",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sensors", SensorFileTests.Gpx)]
    [InlineData("sensors", SensorFileTests.Lines)]
    [InlineData("sensors", SensorFileTests.Csv)]
    [InlineData("sensors", SensorFileTests.Ns2)]
    [InlineData("sensors", "id,x,y,priority\na,1,2,3\nb,40,50,\n")]
    [InlineData("sensors.0.track", "date,time,x,y\n17/05/2026,23:59:50,1,2\n18/05/2026,0:00:20.5,-4,5\n")]
    [InlineData("sensors.0.track", "1779010200 1 2\n1779010230 -4 5\n")]
    [InlineData("airspace.no_fly", ZoneFileTests.GeoJson)]
    [InlineData("airspace.no_fly", ZoneFileTests.Kml)]
    [InlineData("airspace.no_fly", ZoneFileTests.Ed269)]
    [InlineData("airspace.no_fly", ZoneFileTests.Plan)]
    [InlineData("airspace.no_fly", ZoneFileTests.Items)]
    [InlineData("airspace.no_fly", ZoneFileTests.Corners)]
    [InlineData(
        "airspace.keep_in",
        "QGC WPL 110\n0 0 0 5003 500 0 0 0 0 30 0 0\n1 0 0 5004 50 0 0 0 0 30.003 0 0\n2 0 0 5100 0 0 0 0 0.001 30 0 0"
    )]
    [InlineData("terrain", TerrainFileTests.Grid)]
    public void A_file_that_a_scenario_names(string key, string sample) =>
        Fuzz(Encoding.UTF8.GetBytes(sample), path => Written(key, path));

    [Fact]
    public void A_telemetry_log()
    {
        Fuzz(SensorFileTests.Log(), path => Written("sensors", path));
        Fuzz(Sim.CalibrationTests.Log(seconds: 20), path => FlightLog.Of(File.ReadAllBytes(path), path));
    }

    [Fact]
    public void A_log_of_signal()
    {
        static void Calibrate(string path) =>
            Assert.NotEqual(SwarmControl.Cli.Exit.InternalFault, Invocation.Of("calibrate", path).Exit);
        var flight = SignalFlights.Heard(SignalFlights.Spokes(1, 200), 1, shadowingDb: 1);
        Fuzz(Encoding.UTF8.GetBytes(SignalFiles.Csv(flight)), Calibrate);
        Fuzz(SignalFiles.Tlog(flight), Calibrate);
    }

    [Theory]
    [InlineData("degrees-int16")]
    [InlineData("utm-bigtiff-point")]
    public void A_geotiff(string name) =>
        Fuzz(File.ReadAllBytes(GeoTiffTests.Sample(name)), path =>
            ScenarioWriter.Write(GeoTiffTests.Read(path).Scenario)
        );

    [Theory]
    [InlineData("json", FedSite.Lines)]
    [InlineData("netjson", FedSite.Graph)]
    [InlineData("netjson", FedSite.Collection)]
    [InlineData("batman@base", FedSite.Originators)]
    [InlineData("batman@d1", FedSite.Neighbours)]
    public void A_feed_of_link_quality(string kind, string sample)
    {
        using var site = new FedSite(kind);
        Fuzz(Encoding.UTF8.GetBytes(sample), path =>
        {
            site.Feed.Complain(site.Feed.Read(File.ReadAllBytes(path)));
            Assert.All(site.Collect().Readings, link => Assert.InRange(link.MarginDb, -200, 200));
        });
    }

    [Fact]
    public void A_zip()
    {
        File.SetLastWriteTime(scratch.Write("kml", ZoneFileTests.Kml), new DateTime(2026, 1, 1));
        using (var zip = ZipFile.Open(scratch["zip"], ZipArchiveMode.Create))
            zip.CreateEntryFromFile(scratch["kml"], "doc.kml");

        Fuzz(File.ReadAllBytes(scratch["zip"]), path => Written("airspace.no_fly", path));
    }

    [Fact]
    public void A_scenario() => Fuzz(File.ReadAllBytes(Stored("scenario.json")), path => ScenarioReader.Read(path));

    [Fact]
    public void A_recording() => Fuzz(File.ReadAllBytes(Stored("run/recording.msgpack"))[..8000], path =>
        {
            var recording = new Recording(path);
            var scorer = new Scorer(recording.Scenario);
            foreach (var news in recording.Events())
                scorer.See(news);
            scorer.Sum();
        });

    [Fact]
    public void The_files_of_the_solvers()
    {
        var (relay, field) = (
            ScenarioReader.Read(Stored("planned.json")).Scenario,
            ScenarioReader.Read(Stored("field.json")).Scenario
        );

        Fuzz(File.ReadAllBytes(Stored("plan.json")), path => PlanReader.ReadPlan(path, relay));
        Fuzz(File.ReadAllBytes(Stored("charge.json")), path => PlanReader.ReadSchedule(path, field));
        Fuzz(File.ReadAllBytes(Stored("tasks.json")), path => TaskReader.Read(path));
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        string Refusal(string key, string path) => Assert.Throws<InputException>(() => Written(key, path)).Message;
        using (var sparse = File.Create(scratch["huge"]))
            sparse.SetLength(600L << 20);
        using (var zip = ZipFile.Open(scratch["bomb"], ZipArchiveMode.Create))
            zip.CreateEntryFromFile(scratch.Write("kml", ZoneFileTests.Kml), "doc.kml");
        var bomb = File.ReadAllBytes(scratch["bomb"]);
        // The highest byte of the unzipped size, in the central directory.
        bomb[bomb.AsSpan().IndexOf("PK\u0001\u0002"u8) + 27] = 0x70;
        File.WriteAllBytes(scratch["bomb"], bomb);

        Assert.Contains("is more than the limit of 512 MB", Refusal("sensors", scratch["huge"]));
        Assert.Contains("unzips to more than the limit of 512 MB", Refusal("airspace.no_fly", scratch["bomb"]));
        Assert.Contains(
            "nested deeper than the limit of 64",
            Refusal("airspace.no_fly", scratch.Write("deep", "<kml>" + string.Concat(Enumerable.Repeat("<a>", 99))))
        );
        Assert.Contains("depth of 64", Refusal("airspace.no_fly", scratch.Write("deep", new string('[', 99_999))));
    }

    private static string Stored(string name) => Repository.File($"tests/Stored/1/{name}");

    /// <summary>What was read must also go into a recording, and come out again.</summary>
    private static void Written(string key, string path)
    {
        var written = ScenarioWriter.Write(Sites.With(Origin, $"{key}={path}"));
        Assert.Null(Record.Exception(() => ScenarioReader.Parse(written, "again")));
    }

    private void Fuzz(byte[] sample, Action<string> read)
    {
        File.WriteAllBytes(scratch["sample"], sample);
        read(scratch["sample"]);
        for (var seed = 0; seed < Tries; seed++)
        {
            var (random, bytes) = (new Random(seed), sample.ToList());
            for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
                Damage(bytes, random);
            File.WriteAllBytes(scratch["sample"], [.. bytes]);
            var fault = Record.Exception(() => read(scratch["sample"]));
            Assert.True(
                fault is null or InputException,
                $"seed {seed}: {fault}\n{Encoding.UTF8.GetString([.. bytes.Take(600)])}"
            );
        }
    }

    private static void Damage(List<byte> bytes, Random random)
    {
        var at = random.Next(bytes.Count);
        var word = bytes.Skip(at).TakeWhile(each => char.IsAsciiLetterOrDigit((char)each) || each == '.').Count();
        var (cut, added) = random.Next(8) switch
        {
            0 => (1, [(byte)random.Next(256)]),
            1 => (random.Next(30), []),
            2 => (0, bytes.Skip(random.Next(bytes.Count)).Take(random.Next(60)).ToArray()),
            3 => (random.Next(4) == 0 ? bytes.Count : 0, []),
            _ => (word, Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)])),
        };
        bytes.RemoveRange(at, Math.Min(cut, bytes.Count - at));
        bytes.InsertRange(at, added);
    }
}
