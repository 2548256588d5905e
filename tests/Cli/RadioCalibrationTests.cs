using System.Text.Json;
using System.Xml.Linq;
using SwarmControl.Cli;
using SwarmControl.Engine.Links;
using SwarmControl.Formats.Scenarios;
using static SwarmControl.Tests.Support.SignalFiles;
using static SwarmControl.Tests.Support.SignalFlights;

namespace SwarmControl.Tests.Cli;

public sealed class RadioCalibrationTests : IDisposable
{
    /// <summary>The flights' signal at 1 m, against 20 dBm less the 31.7 dB that a metre takes at 915 MHz.</summary>
    private const double GainDb = -8.3;

    private static readonly List<SignalSample> Calm = Heard(Spokes(2, 400), 1, shadowingDb: 0, noiseDb: 0.3);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("x,y,z,rssi")]
    [InlineData("Latitude,Longitude,Altitude (m),RSRP (dBm)")]
    [InlineData("lat;lon;agl_ft;signal_dbm")]
    [InlineData("distance_km,dBm")]
    public void A_table_is_fitted_however_its_columns_are_named(string header)
    {
        var table = Csv(Calm, $"Survey of 3 May\n{header}", (at, dbm) => (header[..3], Frame.ToGeo(at)) switch
            {
                ("Lat", var place) => $"{place.LatDeg},{place.LonDeg},{place.AmslM},{dbm} dBm",
                ("lat", var place) => $"{place.LatDeg};{place.LonDeg};{at.Z / 0.3048};{dbm}".Replace('.', ','),
                ("dis", _) => $"{at.DistanceTo(Antenna) / 1000},{dbm}",
                _ => $"{at.X},{at.Y},{at.Z},{dbm}",
            });

        AssertTrueRadio(Calibrate(scratch.Write("signal.csv", table), "--radio", "sik-915"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sik_log_is_fitted_without_its_unknowns_or_the_noise_after_the_link_is_lost(bool isOld)
    {
        var run = Calibrate(Log(Tlog(Calm, isOld)), "--fit", "radio");

        AssertTrueRadio(run);
        Assert.Contains("taken to be where the log starts, 46.500000, 8.000000", run.Out);
        Assert.Contains("taken to be sik-915", run.Out);
        Assert.Contains("30 with no position, 1 on the ground, 8 with no signal", run.Out);
    }

    [Fact]
    public void The_weaker_direction_is_the_one_fitted() =>
        AssertTrueRadio(Calibrate(Log(Tlog(Calm, remoteLossDb: 6)), "--fit", "radio"), GainDb - 6);

    [Fact]
    public void A_log_that_starts_in_the_air_needs_the_ground_radio_placed()
    {
        var path = Log(Tlog(Calm[20..]));

        Assert.Contains("starts in the air", Calibrate(path, "--fit", "radio").Error);
        AssertTrueRadio(Calibrate(path, "--ground", "46.5,8,2"));
    }

    [Fact]
    public void Another_kind_of_radio_or_a_second_vehicle_is_not_guessed_at()
    {
        var path = Log(Tlog(Calm, radioId: 9, vehicles: 2));

        Assert.Contains("pick one with --system", Calibrate(path, "--fit", "radio").Error);
        Assert.Contains("is not a SiK", Calibrate(path, "--fit", "radio", "--system", "8").Error);
        AssertTrueRadio(Calibrate(path, "--system", "8", "--rssi-scale", "0.5263,-127", "--radio", "sik-915"));
    }

    [Fact]
    public void A_log_of_both_gives_both_and_still_writes_the_power_model()
    {
        var path = Log([.. Tlog(Calm), .. Sim.CalibrationTests.Log()]);

        var (both, power) = (Calibrate(path).Succeeds(), Invocation.Of("calibrate", path, "--fit", "power").Succeeds());

        Assert.StartsWith(power.Out, both.Out);
        Assert.DoesNotContain("exponent", power.Out);
        Assert.Matches(@"Exponent +2\.(59|60|61) ", both.Out);
        Assert.Contains("weight_n", File.ReadAllText(scratch["fit.json"]));
    }

    [Fact]
    public void A_log_with_no_power_gives_its_radio_unasked_but_not_in_place_of_a_power_file()
    {
        var path = Log(Tlog(Calm));

        var run = Invocation.Of("calibrate", path).Succeeds();

        Assert.Matches(@"Exponent +2\.(59|60|61) ", run.Out);
        Assert.Contains("no power model can be fitted", run.Error);
        Assert.Equal(Exit.BadInput, Calibrate(path).Exit);
        Assert.False(File.Exists(scratch["fit.json"]));
    }

    [Fact]
    public void Over_a_scenarios_terrain_the_fit_gives_back_the_budget_that_made_the_signal()
    {
        var site = Repository.File("scenarios/mountain.json");
        var scenario = ScenarioReader.Read(site, []).Scenario;
        var (budget, antenna) = (((BudgetRadio)scenario.Radio!).Backbone, scenario.Antennas[0]);
        var link = new BudgetLink(budget with { Exponent = 2.4, AntennaGainDb = -3 }, scenario.Terrain);
        var rows = Spokes(6, 1500)
            .Select(at => scenario.Terrain.ToLocal((at.XY + antenna.XY).AboveGround(10)))
            .Select(at => $"{at.X},{at.Y},10,{link.MarginDb(antenna, at) + budget.SensitivityDbm}");
        var path = scratch.Write("signal.csv", string.Join('\n', rows.Prepend("x,y,agl,rssi")));

        var run = Calibrate(path, "--scenario", site).Succeeds();

        var pasted = ScenarioReader.Read(site, [$"radio.backbone={File.ReadAllText(scratch["fit.json"])}"]).Scenario;
        Assert.Equal(
            budget with
            {
                Exponent = 2.4,
                AntennaGainDb = -3,
                ShadowingDb = 0,
            },
            ((BudgetRadio)pasted.Radio!).Backbone
        );
        Assert.Matches(@"Diffraction +up to [1-9]\d\.\d dB", run.Out);
    }

    [Fact]
    public void With_no_power_stated_no_offset_is_made_up_and_the_plot_has_every_reading()
    {
        var run = Calibrate(scratch.Write("a&b.csv", Csv(Calm)), "--plot", scratch["fit.svg"]).Succeeds();

        Assert.DoesNotContain("antenna_gain_db", File.ReadAllText(scratch["fit.json"]));
        Assert.Contains("--tx-power-dbm", run.Error);
        Assert.Equal(
            2 * Calm.Count(sample => sample.DistanceM >= 10),
            XDocument.Load(scratch["fit.svg"]).Descendants().Count(part => part.Name.LocalName == "circle")
        );
    }

    [Theory]
    [InlineData("x,y,z,snr\n1,2,3,4", "", "a header with a signal")]
    [InlineData("distance,rssi\n10,-50\n20,weak", "", "line 3: signal \"weak\" is not a number")]
    [InlineData("distance,rssi\n10,150\n20,140", "", "not in dBm; give --rssi-scale")]
    [InlineData("distance;rssi\n1,250;-50", "", "decimals or thousands")]
    [InlineData("distance,rssi\n10,-50\n20,-60\n30,", "", "12 places are needed")]
    [InlineData("lat,lon,alt,rssi\n46.5,8,0,-50", "--ground 8,46.5", "are lat and lon swapped?")]
    [InlineData("lat,lon,agl,rssi\n46.5,8,30,-50", "", "starts in the air")]
    [InlineData("x,y,z,rssi\n1,2,3,-50", "--ground north", "--ground: \"north\" is not understood")]
    [InlineData("x,y,z,rssi\n1,2,3,-50", "--frequency-mhz 2.4", "a number from 30 to 50000")]
    [InlineData("x,y,z,rssi\n1,2,3,-50", "--radio access", "needs a --scenario")]
    [InlineData("x,y,z,rssi\n1,2,3,-50", "--mass-kg 2", "only a radio is being fitted")]
    public void Bad_input_is_named_and_writes_nothing(string table, string options, string message)
    {
        var run = Calibrate(
            scratch.Write("signal.csv", table),
            options.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );

        Assert.Equal(Exit.BadInput, run.Exit);
        Assert.Contains(message, run.Error);
        Assert.False(File.Exists(scratch["fit.json"]));
    }

    private void AssertTrueRadio(Invocation run, double gainDb = GainDb)
    {
        run.Succeeds();
        var keys = JsonSerializer.Deserialize<Dictionary<string, double>>(File.ReadAllText(scratch["fit.json"]))!;
        Assert.Equal(Exponent, keys["exponent"], 0.03);
        Assert.Equal(gainDb, keys["antenna_gain_db"], 0.6);
        Assert.InRange(keys["shadowing_db"], 0.2, 0.5);
    }

    private string Log(byte[] bytes)
    {
        File.WriteAllBytes(scratch["flight.tlog"], bytes);
        return scratch["flight.tlog"];
    }

    private Invocation Calibrate(string path, params string[] options) =>
        Invocation.Of(["calibrate", path, "--out", scratch["fit.json"], .. options]);
}
