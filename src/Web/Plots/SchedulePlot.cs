using System.Net;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Reports;

namespace SwarmControl.Web.Plots;

/// <summary>A schedule as a map of each drone's route, and a Gantt chart in the same colours.</summary>
internal static class SchedulePlot
{
    private const int Left = 30,
        Top = 28,
        Right = Panel.Size - 16,
        Bottom = Panel.Size - 24;

    /// <param name="scenario">Null when the tasks came without a scenario.</param>
    public static string Draw(string name, Schedule schedule, Vec2 home, Scenario? scenario)
    {
        var ground = scenario?.Sensors.Select(sensor => sensor.Track.At(0)).ToList() ?? [];
        var map = new Panel(
            "hover positions",
            scenario,
            [home, .. ground, .. schedule.Bookings.Select(booking => booking.Task.At.XY)]
        );
        var isCrowded = schedule.Bookings.Count > 200;
        foreach (
            var own in schedule
                .Bookings.OrderBy(booking => booking.StartS)
                .GroupBy(booking => booking.Drone, booking => booking.Task.At.XY)
        )
        {
            map.Tour([home, .. own], Colour(own.Key), isCrowded ? 1 : 4.5);
        }

        foreach (var at in ground)
            map.Dot("sensor", at, isCrowded ? 0.8 : 2);
        map.Base(home);
        return Sheet.Of(
            $"{name}: {schedule.MakespanS:0.#} s",
            "● small green: sensor. ■ base. Each drone has a colour; a pale bar is a second charger.",
            [map.Svg, Gantt(schedule, row => scenario?.Fleet.Drones[row].Id ?? $"{row}")]
        );
    }

    /// <summary>Hues are 137° apart, so consecutive drones differ clearly in any fleet.</summary>
    private static string Colour(int drone) => $"hsl({(215 + (drone * 137)) % 360} 65% 48%)";

    private static string Gantt(Schedule schedule, Func<int, string> name)
    {
        var rows = schedule.Bookings.Max(booking => Math.Max(booking.Drone, booking.Helper ?? 0)) + 1;
        var (endS, rowPx) = (Math.Max(1, schedule.MakespanS), Math.Min(36, (double)(Bottom - Top) / rows));
        var tickS = Chart.RoundStep(endS / 3);
        double X(double timeS) => Math.Round(Left + ((Right - Left) * timeS / endS), 2);
        string Bar(Booking b, int row, double opacity) =>
            $"<rect x='{X(b.StartS)}' y='{Top + (row * rowPx):0.#}' "
            + $"width='{Math.Max(0.2, X(b.EndS) - X(b.StartS) - 0.4):0.##}' height='{0.8 * rowPx:0.#}' "
            + $"fill='{Colour(row)}' opacity='{opacity}'>"
            + $"<title>{b.Task.At}, {b.StartS:0.#} to {b.EndS:0.#} s</title></rect>";
        return $"{Panel.Background}<text x='8' y='16'>charging, by drone and seconds</text>"
            + string.Concat(
                Enumerable
                    .Range(0, (int)(endS / tickS) + 1)
                    .Select(i =>
                        $"<path class='grid' d='M{X(i * tickS)} {Top}V{Bottom}'/>"
                        + $"<text class='small' x='{X(i * tickS)}' y='{Bottom + 14}' "
                        + $"text-anchor='middle'>{i * tickS}</text>"
                    )
            )
            + string.Concat(
                Enumerable
                    .Range(0, rows)
                    .Where(row => row % (int)Math.Ceiling(10 / rowPx) == 0)
                    .Select(row =>
                        $"<text class='small' x='{Left - 6}' y='{Top + ((row + 0.4) * rowPx) + 3:0.#}' "
                        + $"text-anchor='end'>{WebUtility.HtmlEncode(name(row))}</text>"
                    )
            )
            + string.Concat(
                schedule.Bookings.Select(b => Bar(b, b.Drone, 1) + (b.Helper is { } helper ? Bar(b, helper, 0.3) : ""))
            );
    }
}
