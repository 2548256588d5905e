using SwarmControl.Sim.Emulation;
using SwarmControl.Tests.Support;

namespace SwarmControl.Benchmarks;

/// <summary>An hour of five vehicles on one lossy radio, at its usual speed and at one that cannot keep up.</summary>
internal static class SharedRadio
{
    private const double HourS = 3600,
        SlowBytesPerS = 2500;

    public static void Measure(int seeds)
    {
        foreach (var bytesPerS in (double[])[EmulatedRadio.UsualBytesPerS, SlowBytesPerS])
        {
            var flights = Enumerable.Range(1, seeds).Select(seed => new RadioFlight(bytesPerS, HourS, seed)).ToList();
            var answers = flights.SelectMany(flight => (double[])[flight.LandS, flight.ReturnS]).Order().ToList();
            Console.WriteLine(
                $"{bytesPerS} B/s, {seeds} flights of an hour: {flights.Sum(flight => flight.Failsafes)} failsafes, "
                    + $"at least {flights.Min(flight => flight.Airborne)} airborne at the end. Land and Return "
                    + $"confirmed in {answers[answers.Count / 2]:0.00} s at the median, {answers[^1]:0.00} s at most"
            );
        }
    }
}
