using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Models;
using SwarmControl.Formats.Text;
using SwarmControl.Sim.Calibration;

namespace SwarmControl.Cli.Commands;

internal sealed class CalibrateCommand : Subcommand
{
    private const double GravityMps2 = 9.81;

    private readonly Terminal terminal;
    private readonly Argument<string> log;
    private readonly Option<int?> system;
    private readonly Option<double?> mass;
    private readonly Option<string?> output;
    private readonly Option<bool> force;

    public CalibrateCommand(Terminal terminal)
        : base(
            "calibrate",
            "Fit the power model to a flight's battery readings.",
            "calibrate flight.tlog",
            "calibrate fleet.tlog --system 3 --mass-kg 2.4 --out power.json"
        )
    {
        this.terminal = terminal;
        log = Takes(
            new Argument<string>("LOG")
            {
                Description = "A .tlog with a hover, and steady legs at several speeds in calm air.",
            }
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
                Description = "Also write the value for fleet.power, as JSON.",
                HelpName = "FILE",
            }
        );
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (path, id, massKg) = (parsed.GetRequiredValue(log), parsed.GetValue(system), parsed.GetValue(mass));
        var vehicles = FlightLog.Of(UserFile.Read(path, ".tlog").Bytes, path);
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
        return Exit.Done;
    }
}
