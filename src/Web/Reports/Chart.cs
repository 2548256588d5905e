using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using SwarmControl.Web.Views;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>SVG charts over a run's time, with the unscored time shaded.</summary>
/// <param name="untilS">The end of the time axis, if that is not the run's own.</param>
internal sealed class Chart(RunHistory run, double widthPx = 960, double? untilS = null)
{
    private const double Left = 52,
        Top = 12,
        PlotPx = 132;
    private const int MostPoints = 20_000;

    private static readonly double[] ClockSteps = [1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400];

    private readonly double endS = Math.Max(1, untilS ?? run.Last?.Frame.TimeS ?? 0);

    /// <summary>A time that is marked with a dashed line.</summary>
    public double? MarkS { get; init; }

    private double Right => widthPx - 20;

    /// <summary>The greatest of 1, 2 and 5 times a power of ten that is not above a value.</summary>
    public static double RoundStep(double most)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(most)));
        return power
            * (
                most >= 5 * power ? 5
                : most >= 2 * power ? 2
                : 1
            );
    }

    /// <param name="most">The top of the axis.</param>
    public string Count(string kind, Func<Moment, int> count, int most) =>
        WithTimeAxis(kind, PlotPx, Levels(most) + Steps(kind, count, most));

    /// <summary>The sensors that are connected, under a red band of those that are cut off in scored time.</summary>
    public string Connected(int most)
    {
        var cutOff = run
            .Moments.Zip(run.Moments.Skip(1).Select(next => next.TimeS).Append(endS))
            .Select(span =>
                (
                    Counts: span.First,
                    FromS: Math.Max(span.First.TimeS, run.Scenario.Run.WarmupS),
                    ToS: Math.Min(span.Second, run.Scenario.Run.DurationS + 1)
                )
            )
            .Where(span => span.Counts.Connected < span.Counts.Wanted && span.FromS < span.ToS)
            .Take(MostPoints)
            .Select(span =>
                $"M{X(span.FromS)} {Y(span.Counts.Wanted, most)}H{X(span.ToS)}"
                + $"V{Y(span.Counts.Connected, most)}H{X(span.FromS)}z"
            );
        var marks = Steps("connected", m => m.Connected, most) + $"<path class=shortfall d='{string.Concat(cutOff)}'/>";
        return WithTimeAxis("connected", PlotPx, Levels(most) + marks);
    }

    /// <summary>Each flight's battery in per cent, over the reserve.</summary>
    public string Batteries()
    {
        var drones = run.Scenario.Fleet.Drones;
        var frames = run
            .Scenes.Where((_, n) => n % (1 + (run.Scenes.Count * drones.Count / MostPoints)) == 0)
            .Select(scene => scene.Frame)
            .ToList();
        string Point(Frame frame, int n, int i)
        {
            if (frame.Drones[i] is not { State: DroneState.Flying, BatteryJ: var batteryJ })
                return "";
            var continues =
                n > 0 && frames[n - 1].Drones[i] is { State: DroneState.Flying } was && was.BatteryJ >= batteryJ;
            return $"{(continues ? 'L' : 'M')}{X(frame.TimeS)} {Y(100 * batteryJ / drones[i].BatteryJ, 100)}";
        }

        var lines = drones.Select(
            (drone, i) =>
                $"<path class=battery d='{string.Concat(frames.Select((frame, n) => Point(frame, n, i)))}'>"
                + $"<title>{HtmlEncode(drone.Id)}</title></path>"
        );
        var reservePx = Y(100 * drones.Max(drone => drone.Reserve), 100);
        var reserve =
            $"<path class=target d='M{Left} {reservePx}H{Right}'/>"
            + $"<text x={Left + 6} y={reservePx - 4}>reserve</text>";
        return WithTimeAxis("battery", PlotPx, Levels(100) + string.Concat(lines) + reserve);
    }

    /// <param name="drawn">Joules so far, over time.</param>
    /// <param name="leastWh">The least that the axis goes up to.</param>
    public string Energy(IReadOnlyList<(double TimeS, double Joules)> drawn, double leastWh = 1) =>
        Line("energy", [.. drawn.Select(point => (point.TimeS, point.Joules / Figures.JoulesPerWh))], leastWh);

    /// <param name="least">The least that the axis goes up to.</param>
    public string Line(string kind, IReadOnlyList<(double TimeS, double Value)> points, double least = 1)
    {
        var most = Math.Ceiling(points.Select(point => point.Value).Append(Math.Max(1, least)).Max());
        var peaks = points.Chunk(1 + (points.Count / MostPoints)).Select(near => near.MaxBy(point => point.Value));
        var line = string.Concat(peaks.Select(point => $"L{X(point.TimeS)} {Y(point.Value, most)}"));
        return WithTimeAxis(
            kind,
            PlotPx,
            Levels(most) + $"<path class='series airborne' d='M{Left} {Y(0, 1)}{line}V{Y(0, 1)}'/>"
        );
    }

    public string Charging() =>
        Bars(
            "charging",
            "charger",
            [
                .. run
                    .Charges.ByDrone.Zip(run.Scenario.Fleet.Drones, (intervals, drone) =>
                        (drone.Id, intervals.Select(on => (on.FromS, on.ToS)).ToList())
                    )
                    .Where(row => row.Item2.Count > 0),
            ]
        );

    /// <summary>A row for each drone, with a bar for each of its flights.</summary>
    public string Flights()
    {
        List<(double, double)> Of(int drone)
        {
            List<(double FromS, double ToS)> flights = [];
            foreach (
                var (now, next) in run
                    .Scenes.Zip(run.Scenes.Skip(1))
                    .Where(pair => pair.First.Frame.Drones[drone].State == DroneState.Flying)
            )
            {
                if (flights.Count > 0 && flights[^1].ToS == now.Frame.TimeS)
                    flights[^1] = (flights[^1].FromS, next.Frame.TimeS);
                else
                    flights.Add((now.Frame.TimeS, next.Frame.TimeS));
            }
            return flights;
        }
        return Bars("flights", "sortie", [.. run.Scenario.Fleet.Drones.Select((drone, i) => (drone.Id, Of(i)))]);
    }

    private string Bars(string kind, string style, List<(string Id, List<(double FromS, double ToS)> Spans)> rows)
    {
        var rowPx = Math.Clamp(400.0 / Math.Max(1, rows.Count), 4, 22);
        string Row(int n)
        {
            var ((id, spans), y) = (rows[n], Top + ((n + 0.5) * rowPx));
            var bars = spans.Take(MostPoints / rows.Count).Select(on => $"M{X(on.FromS)} {y:0.#}H{X(on.ToS)}");
            var label = $"<text x={Left - 8} y={y + 4:0.#} text-anchor=end>{HtmlEncode(id)}</text>";
            return (rowPx < 12 ? "" : label)
                + $"<path class={style} stroke-width={0.7 * rowPx:0.#} d='{string.Concat(bars)}'/>";
        }

        return WithTimeAxis(kind, rowPx * rows.Count, string.Concat(rows.Select((_, n) => Row(n))));
    }

    private static double Y(double value, double most) => Math.Round(Top + (PlotPx * (1 - (value / most))), 1);

    private string Levels(double most)
    {
        var tick = Math.Max(1, RoundStep(most / 2.5));
        return string.Concat(
            Enumerable
                .Range(0, (int)(most / tick) + 1)
                .Select(i => i * tick)
                .Where(level => most - level > tick / 2)
                .Append(most)
                .Select(level =>
                    $"<path class=grid d='M{Left} {Y(level, most)}H{Right}'/>"
                    + $"<text x={Left - 8} y={Y(level, most) + 4} text-anchor=end>{level}</text>"
                )
        );
    }

    private double X(double timeS) => Math.Round(Left + ((Right - Left) * Math.Min(timeS, endS) / endS), 1);

    private string Steps(string kind, Func<Moment, int> count, int most)
    {
        var changes = run
            .Moments.Where((moment, i) => i == 0 || count(moment) != count(run.Moments[i - 1]))
            .Select(moment => $"H{X(moment.TimeS)}V{Y(count(moment), most)}");
        return $"<path class='series {kind}' d='M{Left} {Y(0, most)}{string.Concat(changes)}H{Right}V{Y(0, most)}'/>";
    }

    private string WithTimeAxis(string kind, double plotPx, string marks)
    {
        var stepS = ClockSteps.FirstOrDefault(step => endS / step <= widthPx / 80, ClockSteps[^1]);
        string Shade(double fromS, double toS) =>
            $"<path class=unscored d='M{X(fromS)} {Top}H{X(toS)}v{plotPx:0.#}H{X(fromS)}z'/>";
        return $"""
            <svg viewBox='0 0 {widthPx} {plotPx + 38:0}' role=img aria-label='{kind} over time'>
            {Shade(0, run.Scenario.Run.WarmupS)}{Shade(run.Scenario.Run.DurationS, endS)}
            {string.Concat(
                Enumerable.Range(0, (int)(endS / stepS) + 1).Select(i =>
                    $"<text x={X(i * stepS)} y={plotPx + 30:0} text-anchor=middle>{Figures.Clock(i * stepS)}</text>"
                )
            )}
            {marks}{(MarkS is { } markS ? $"<path class=mark d='M{X(markS)} {Top}v{plotPx:0.#}'/>" : "")}
            </svg>
            """;
    }
}
