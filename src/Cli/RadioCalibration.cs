using SwarmControl.Engine;
using SwarmControl.Engine.Links;
using SwarmControl.Formats.Signals;
using SwarmControl.Sim.Calibration;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli;

/// <summary>A radio fitted to a log, as text, as a scenario's keys and as a plot.</summary>
internal sealed class RadioCalibration
{
    /// <summary>What a scenario accepts for antenna_gain_db, either way.</summary>
    private const double MostGainDb = 60;

    /// <summary>An exponent this far off is 5 dB, a usual shadow, at ten times the distance.</summary>
    private const double LooseExponent = 0.5;

    private readonly SignalLog log;
    private readonly SignalSurvey survey;
    private readonly StatedRadio radio;
    private readonly RadioFit fit;
    private readonly Estimate? gainDb;

    /// <exception cref="InputException">The log cannot support a fit.</exception>
    public RadioCalibration(SignalLog log, SignalSurvey survey, StatedRadio radio)
    {
        (this.log, this.survey, this.radio) = (log, survey, radio);
        InputException Refusal(string cause) =>
            new(
                log.Path,
                $"no radio can be fitted: {cause}"
                    + string.Concat(Premises(survey.LeftOut).Select(row => $"\n  {row.Name}: {row.Value}"))
            );
        fit = RadioFit.Of(survey.Samples, radio.SensitivityDbm, Refusal);
        if (radio is { FrequencyMhz: { } mhz, TxPowerDbm: { } dbm })
            gainDb = fit.Line.Dbm(1) + -new LinkBudget(mhz, dbm, SensitivityDbm: 0).MarginAtOneMetreDb;
        if (gainDb is { Value: < -MostGainDb or > MostGainDb })
            throw Refusal($"its offset would be {gainDb.Value.Value:0} dB; check the power and the signal's scale");
    }

    /// <summary>
    /// The keys of a link budget. The offset holds only beside the figures that it is measured against.
    /// </summary>
    public string Json
    {
        get
        {
            (string Key, double? Value)[] keys =
            [
                ("frequency_mhz", radio.FrequencyMhz),
                ("tx_power_dbm", radio.TxPowerDbm),
                ("sensitivity_dbm", radio.SensitivityDbm),
                ("exponent", Math.Round(fit.Line.Exponent.Value, 2)),
                ("antenna_gain_db", gainDb is { } gain ? Math.Round(gain.Value, 1) + 0 : null),
                ("shadowing_db", Math.Round(fit.Line.ShadowingDb.Value, 1)),
            ];
            var known = keys.Where(key => key.Value is not null).Select(key => $"\"{key.Key}\": {key.Value}");
            return $"{{{string.Join(", ", known)}}}";
        }
    }

    public string Plot() =>
        SignalPlot.Draw(
            $"{Path.GetFileName(log.Path)}: exponent {Text(fit.Line.Exponent, "0.00", "")}",
            fit.Samples,
            distanceM => fit.Line.Dbm(distanceM) is var (dbm, low, high) ? (dbm, low, high) : default,
            fit.Line.ShadowingDb.Value,
            log.Places != SignalPlaces.Distances
        );

    public void Print(Terminal terminal)
    {
        var (line, nearestM, furthestM) = (fit.Line, fit.Samples[0].DistanceM, fit.Samples[^1].DistanceM);
        terminal.Out.WriteLine(
            $"Radio: {fit.Samples.Count} readings at {nearestM:0} to {furthestM:0} m, with 95 % intervals"
        );
        List<(string, string)> rows =
        [
            ("Exponent", Text(line.Exponent, "0.00", "")),
            (
                "Offset",
                gainDb is { } gain
                    ? $"{Text(gain, "0.0", " dB")}, {Against()}"
                    : $"{Text(line.Dbm(1), "0.0", " dBm")} at 1 m"
            ),
            ("Shadowing", Text(line.ShadowingDb, "0.0", " dB")),
            ($"At {furthestM:0} m", Text(line.Dbm(furthestM), "0.0", " dBm")),
            (
                "Receiver",
                $"taken to log nothing under {fit.Window.FloorDbm:0} dBm, and perhaps to saturate over "
                    + $"{fit.Window.CeilingDbm:0}"
            ),
            (
                "Plain line",
                $"exponent {fit.Plain.Exponent:0.00} and {fit.Plain.ScatterDb:0.0} dB rms, by least squares"
            ),
        ];
        if (fit.Samples.Max(sample => sample.DiffractionDb) is > 0 and var mostDb)
        {
            rows.Add(
                ("Diffraction", $"up to {mostDb:0.0} dB is put down to the scenario's ground, and not to the radio")
            );
        }
        terminal.Table([.. rows, .. Premises([.. survey.LeftOut, (fit.TooNear, $"within {RadioFit.NearestM} m")])]);
        terminal.Out.WriteLine(
            $"For \"backbone\" or \"access\" in a scenario's \"radio\", measured out to {furthestM:0} m:\n  {Json}"
        );
        foreach (var warning in survey.Warnings.Concat(Warnings(furthestM)))
            terminal.Warn(warning);
    }

    private IEnumerable<string> Warnings(double furthestM)
    {
        var exponent = fit.Line.Exponent.Value;
        if (gainDb is null)
        {
            yield return "the exponent is safe to use only with its antenna_gain_db; "
                + "for that give --radio, or --frequency-mhz and --tx-power-dbm";
        }
        if (Math.Round(exponent, 2) < 2)
        {
            yield return "an exponent under 2 beats free space, and will not hold further out; "
                + "check the ground radio's place";
        }
        if (fit.Line.Exponent.High - exponent > LooseExponent)
        {
            yield return $"the exponent may be as high as {fit.Line.Exponent.High:0.0}, so keep a wider fade margin "
                + "than the shadowing asks for, or fly more bearings and distances";
        }
        var rangeM = Math.Pow(10, (fit.Line.Dbm(1).Value - radio.SensitivityDbm) / (10 * exponent) ?? 0);
        if (rangeM > 2 * furthestM)
            yield return $"these figures give a range of {rangeM:0} m, and nothing was measured beyond {furthestM:0} m";
    }

    private string Against() =>
        $"against {radio.TxPowerDbm} dBm at {radio.FrequencyMhz} "
        + $"MHz{(radio.Source is null ? "" : $" ({radio.Source})")}";

    private List<(string Name, string Value)> Premises(List<(int Count, string Reason)> leftOut) =>
        leftOut.FindAll(each => each.Count > 0) is [_, ..] some
            ?
            [
                .. survey.Assumptions,
                ("Left out", string.Join(", ", some.Select(each => $"{each.Count} {each.Reason}"))),
            ]
            : survey.Assumptions;

    private static string Text(Estimate estimate, string format, string unit)
    {
        string Figure(double value) => value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        return $"{Figure(estimate.Value)}{unit} ({Figure(estimate.Low)} to {Figure(estimate.High)})";
    }
}
