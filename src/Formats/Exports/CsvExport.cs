using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Exports;

internal static class CsvExport
{
    /// <summary>Every drone once a second, in time order, to the millimetre.</summary>
    public static void Write(TextWriter output, Scenario scenario, IEnumerable<Frame> frames)
    {
        using var csv = new Cells(output);
        csv.Row("t_s", "id", "state", "x_m", "y_m", "z_m", "battery_j");
        foreach (var frame in frames)
        {
            foreach (var (i, (state, at, batteryJ, _, _)) in frame.Drones.Index())
            {
                csv.Row(
                    $"{frame.TimeS}",
                    scenario.Fleet.Drones[i].Id,
                    Word(state),
                    $"{at.X:F3}",
                    $"{at.Y:F3}",
                    $"{at.Z:F3}",
                    $"{batteryJ:F3}"
                );
            }
        }
    }

    private static string Word(DroneState state) =>
        state switch
        {
            DroneState.Ground => "ground",
            DroneState.Flying => "flying",
            _ => "failed",
        };
}
