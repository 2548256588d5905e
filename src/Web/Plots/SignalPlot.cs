using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Web.Reports;

namespace SwarmControl.Web.Plots;

/// <summary>A fitted radio: its readings against distance, and on a map how far each is from the fit.</summary>
internal static class SignalPlot
{
    private const int Size = Panel.Size,
        Left = 40,
        Right = Size - 14,
        Top = 30,
        Bottom = Size - 42;

    /// <summary>More dots than this only overlap, so a longer log is thinned evenly.</summary>
    private const int MostDots = 2000;

    /// <param name="samples">Nearest first.</param>
    /// <param name="fit">The mean signal at a distance, and its interval.</param>
    /// <param name="hasPlaces">False when only distances are known.</param>
    public static string Draw(
        string title,
        IReadOnlyList<SignalSample> samples,
        Func<double, (double Dbm, double Low, double High)> fit,
        double shadowingDb,
        bool hasPlaces
    )
    {
        var every = 1 + (samples.Count / MostDots);
        var dots = samples.Where((_, i) => i % every == 0 || i == samples.Count - 1).ToList();
        string Kind(SignalSample sample) =>
            ((sample.OpenDbm - fit(sample.DistanceM).Dbm) / shadowingDb) switch
            {
                < -1 => "cut",
                > 1 => "sensor",
                _ => "candidate",
            };
        List<string> panels = [AgainstDistance(dots, fit, Kind)];
        if (hasPlaces)
        {
            var map = new Panel("About the ground radio (■)", null, [default, .. dots.Select(dot => dot.Offset.XY)]);
            foreach (var dot in dots.OrderBy(dot => Kind(dot) != "candidate"))
                map.Dot(Kind(dot), dot.Offset.XY, 1.6);
            map.Base(default(Vec2));
            panels.Add(map.Svg);
        }
        return Sheet.Of(
            title,
            "<tspan class='drone'>The fit and its 95 % interval.</tspan> Readings "
                + "<tspan class='sensor'>above</tspan> and <tspan class='cut'>below</tspan> it by over "
                + $"{shadowingDb:0.0} dB, "
                + "the shadowing.",
            panels
        );
    }

    private static string AgainstDistance(
        List<SignalSample> dots,
        Func<double, (double Dbm, double Low, double High)> fit,
        Func<SignalSample, string> kind
    )
    {
        var (nearM, farM) = (dots[0].DistanceM / 1.1, dots[^1].DistanceM * 1.1);
        var alongM = Enumerable.Range(0, 25).Select(i => nearM * Math.Pow(farM / nearM, i / 24.0)).ToList();
        List<double> levels = [.. dots.Select(dot => dot.OpenDbm), fit(nearM).High, fit(farM).Low];
        var stepDb = Chart.RoundStep((levels.Max() - levels.Min()) / 3);
        var (low, high) = ((int)Math.Floor(levels.Min() / stepDb), (int)Math.Ceiling(levels.Max() / stepDb));
        double X(double metres) => Math.Round(Left + ((Right - Left) * Math.Log(metres / nearM, farM / nearM)), 1);
        double Y(double dbm) => Math.Round(Bottom - ((Bottom - Top) * ((dbm / stepDb) - low) / (high - low)), 1);
        string Points(IEnumerable<double> metres, Func<double, double> dbm) =>
            string.Join(' ', metres.Select(m => $"{X(m)},{Y(dbm(m))}"));

        double[] leads = farM / nearM > 300 ? [1] : [1, 2, 5];
        var ticksM = Enumerable.Range(1, 5).SelectMany(power => leads.Select(lead => lead * Math.Pow(10, power)));
        var up = dots.Exists(dot => dot.DiffractionDb > 0) ? "Signal with diffraction added back, dBm" : "Signal, dBm";
        return string.Join(
            '\n',
            [
                $"{Panel.Background}<text x='8' y='16'>{up}</text>",
                $"<text x='{Size / 2}' y='{Size - 8}' text-anchor='middle'>Distance, m</text>",
                .. Enumerable
                    .Range(low, high - low + 1)
                    .Select(step => step * stepDb)
                    .Select(dbm =>
                        $"<path class='grid' d='M{Left} {Y(dbm)}H{Right}'/>"
                        + $"<text class='small' x='{Left - 6}' y='{Y(dbm) + 3}' text-anchor='end'>{dbm}</text>"
                    ),
                .. ticksM
                    .Where(m => m >= nearM && m <= farM)
                    .Select(m =>
                        $"<path class='grid' d='M{X(m)} {Top}V{Bottom}'/>"
                        + $"<text class='small' x='{X(m)}' y='{Size - 27}' text-anchor='middle'>{m}</text>"
                    ),
                .. dots.Select(dot =>
                    $"<circle class='{kind(dot)}' cx='{X(dot.DistanceM)}' cy='{Y(dot.OpenDbm)}' r='1.3'/>"
                ),
                $"<polygon class='covered' points='{Points(alongM, m => fit(m).High)} "
                    + $"{Points(Enumerable.Reverse(alongM), m => fit(m).Low)}'/>",
                $"<polyline class='link' points='{Points([nearM, farM], m => fit(m).Dbm)}'/>",
            ]
        );
    }
}
