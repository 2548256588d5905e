using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Models;
using SwarmControl.Formats.Signals;
using SwarmControl.Formats.Text;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Calibration;

namespace SwarmControl.Cli.Commands;

internal sealed class CalibrateCommand : Subcommand
{
    private const double GravityMps2 = 9.81;

    private readonly Terminal terminal;
    private readonly Argument<string> log;
    private readonly Option<string> subject;
    private readonly RadioFitInput radio;
    private readonly Option<int?> system;
    private readonly Option<double?> mass;
    private readonly Option<string?> output;
    private readonly Option<bool> force;

    public CalibrateCommand(Terminal terminal)
        : base(
            "calibrate",
            "Fit the power model to a flight's battery readings, and a radio to its signal.",
            "calibrate flight.tlog",
            "calibrate fleet.tlog --system 3 --mass-kg 2.4 --out power.json",
            "calibrate flight.tlog --radio sik-433 --ground 46.5012,8.0341,3 --plot radio.svg",
            "calibrate signal.csv --scenario site.json --radio access --out access.json"
        )
    {
        this.terminal = terminal;
        log = Takes(
            new Argument<string>("LOG")
            {
                Description =
                    "A .tlog, or a CSV of signal with positions or distances. Power needs a hover, and steady legs at "
                    + "several speeds in calm air. A radio needs readings from near and far, on several bearings.",
            }
        );
        subject = Takes(
            new Option<string>("--fit")
            {
                Description =
                    "Fit only this. Left out, it is the radio if an option concerns that, or else all that "
                    + "the log holds.",
            }.AcceptOnlyFromAmong("power", "radio")
        );
        system = Takes(
            new Option<int?>("--system")
            {
                Description = "The vehicle's MAVLink id, when the log has several.",
                HelpName = "ID",
            }
        );
        mass = Takes(
            CommonOptions.Positive("--mass-kg", "KG", "Sets the cost of climbing, when the log has too little of it.")
        );
        output = Takes(
            new Option<string?>("--out")
            {
                Description =
                    "Also write the value for fleet.power as JSON, or the link budget if only a radio is fitted.",
                HelpName = "FILE",
            }
        );
        radio = new RadioFitInput(this);
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (path, asked, radioOption) = (parsed.GetRequiredValue(log), parsed.GetValue(subject), radio.Given(parsed));
        var file = UserFile.Read(path, ".tlog");
        var isTlog = file.Name.EndsWith(".tlog", StringComparison.OrdinalIgnoreCase) || Tlog.Read(file.Bytes).Any();
        if (asked == "power")
        {
            if (radioOption is not null)
                throw new InputException(radioOption, "concerns a radio, and --fit power fits none");
            FitPower(parsed, file, path);
        }
        else if (asked == "radio" || radioOption is not null || !isTlog)
        {
            var signals = isTlog
                ? new TlogSignals(file.Bytes).Read(path, parsed.GetValue(system), radio.Scale(parsed))
                : TableSignals.Read(TextFile.Text(file, path), path, radio.Scale(parsed));
            FitRadioAlone(parsed, signals, isTlog);
        }
        else if (new TlogSignals(file.Bytes) is { HasSignal: true } signals)
        {
            FitBoth(parsed, file, path, signals);
        }
        else
        {
            FitPower(parsed, file, path);
        }
        return Exit.Done;
    }

    /// <summary>
    /// One fit is enough, and the other's refusal is then a warning. --out and --mass-kg need the power's.
    /// </summary>
    private void FitBoth(ParseResult parsed, UserFile file, string path, TlogSignals signals)
    {
        static string? Refusal(Action fit)
        {
            try
            {
                fit();
                return null;
            }
            catch (InputException refusal)
            {
                return refusal.Message;
            }
        }

        string? noPower = null;
        if (parsed.GetValue(output) is not null || parsed.GetValue(mass) is not null)
            FitPower(parsed, file, path);
        else
            noPower = Refusal(() => FitPower(parsed, file, path));
        var noRadio = Refusal(() =>
            FitRadio(parsed, signals.Read(path, parsed.GetValue(system), null)).Print(terminal)
        );
        if (noPower is not null && noRadio is not null)
            throw new InputException(path, $"supports neither fit\n{noPower}\n{noRadio}");
        if ((noPower ?? noRadio) is { } warning)
            terminal.Warn(warning);
    }

    private void FitRadioAlone(ParseResult parsed, SignalLog signals, bool isTlog)
    {
        if (parsed.GetValue(mass) is not null)
            throw new InputException(mass.Name, "concerns the power model, and only a radio is being fitted");
        if (!isTlog && parsed.GetValue(system) is not null)
            throw new InputException(system.Name, "picks a vehicle of a telemetry log, and this is a table");
        var (json, plot, overwrites) = (parsed.GetValue(output), radio.PlotPath(parsed), parsed.GetValue(force));
        foreach (var path in new[] { json, plot }.OfType<string>())
            OutputFile.Claim(path, overwrites);
        if (json is not null && plot is not null && Path.GetFullPath(json) == Path.GetFullPath(plot))
            throw new InputException(plot, "is named by both --out and --plot");

        var fitted = FitRadio(parsed, signals);
        if (json is not null)
            OutputFile.Write(json, overwrites, writer => writer.WriteLine(fitted.Json));
        if (plot is not null)
            OutputFile.Write(plot, overwrites, writer => writer.Write(fitted.Plot()));
        fitted.Print(terminal);
    }

    private RadioCalibration FitRadio(ParseResult parsed, SignalLog signals)
    {
        var site = radio.Site(parsed);
        var stated = radio.Radio(parsed, site, signals.IsSik);
        var survey = new SignalSurvey(signals, radio.Ground(parsed), site, stated.FrequencyMhz);
        return new RadioCalibration(signals, survey, stated);
    }

    private void FitPower(ParseResult parsed, UserFile tlog, string path)
    {
        var (id, massKg) = (parsed.GetValue(system), parsed.GetValue(mass));
        var vehicles = FlightLog.Of(tlog.Bytes, path);
        if (vehicles.FindAll(vehicle => id is null || vehicle.SystemId == id) is not [var flight])
        {
            var ids = string.Join(", ", vehicles.Select(vehicle => vehicle.SystemId));
            throw new InputException(path, $"holds vehicle {ids}; pick one of them with --system");
        }

        var fit = PowerFit.Of(flight, massKg * GravityMps2 ?? new Airframe().WeightN, path);
        var (frame, model) = (fit.Airframe, new PowerModel(fit.Airframe));
        var json =
            $"{{\"weight_n\": {frame.WeightN}, \"rotor_area_m2\": {frame.RotorAreaM2}, "
            + $"\"induced_speed_mps\": {frame.InducedSpeedMps}, \"fuselage_drag\": {frame.FuselageDrag}, "
            + $"\"profile_drag\": {frame.ProfileDrag}, \"payload_w\": {frame.PayloadW}}}";
        if (parsed.GetValue(output) is { } file)
            OutputFile.Write(file, parsed.GetValue(force), writer => writer.WriteLine(json));

        terminal.Out.WriteLine(
            $"Vehicle {flight.SystemId}: {fit.Seconds} s of steady flight, "
                + $"at {fit.SlowestMps:0.#} to {fit.FastestMps:0.#} m/s over the ground"
        );
        var climbSource =
            fit.HasClimbs ? "from the log"
            : massKg is null ? "assumed"
            : "from --mass-kg";
        terminal.Table([
            ("Hover", $"{model.HoverW:0} W"),
            ($"At {fit.FastestMps:0} m/s", $"{model.Watts(fit.FastestMps):0} W"),
            ("Climb", $"{frame.WeightN:0.#} W more for each m/s, {climbSource}"),
            (
                "Error",
                $"{fit.RmsW:0.#} W rms, {100 * fit.RmsW / fit.MeanW:0.#} % of the mean, on readings held out of the fit"
            ),
            ("Explained", $"{Math.Floor(100 * Math.Max(0, fit.Explained))} % of their variance"),
        ]);
        terminal.Out.WriteLine(
            $"For \"fleet\" in a scenario whose max_speed_mps is at most {fit.FastestMps:0}:\n  \"power\": {json}"
        );
        if (!fit.HasClimbs && massKg is null)
            terminal.Warn("the log has too little climbing to show its cost; give --mass-kg");
        if (fit.Explained < 0.5)
            terminal.Warn("speed explains little of this flight's power, so trust the mean more than the curve");
        if (flight.IsSimulated)
            terminal.Warn("this vehicle is simulated, so the fit is of the simulator's battery");
    }
}
