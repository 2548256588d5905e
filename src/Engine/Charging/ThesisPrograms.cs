using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <summary>
/// The two programs that choose hover tasks (Dias da Silva 2023, section 6.1). Each gives null if it finds none in
/// time.
/// </summary>
internal sealed class ThesisPrograms(SensorField field, double[] needsJ, int drones)
{
    private const int MostBinaries = 20_000;

    private readonly double alpha = field.Harvest.Settings.Alpha;

    /// <summary>
    /// Equations 6.12 to 6.16. They leave time free below the worst sensor's, so ties are broken by least total time.
    /// </summary>
    public List<HoverTask>? SensorBased(Budget budget)
    {
        using var model = new Model(isInteger: true);
        var (worstS, mostSpots, gives) = (
            model.Real(alpha),
            model.Real(1 - alpha),
            SensorField.MeetNeeds(model, needsJ)
        );
        var visits = Array.ConvertAll(field.Spots, spot => Visit(model, spot, gives, tieBreak: 1e-5));
        foreach (var spots in Claimants().Where(claim => claim.Key < needsJ.Length))
        {
            model.AtMost(0, [.. spots.Select(p => visits[p].Seconds).Times(1), (worstS, -1)]);
            model.AtMost(0, [.. spots.Select(p => visits[p].Used).Times(1), (mostSpots, -1)]);
        }
        return model.Solve(budget) is Outcome.Optimal or Outcome.Feasible ? [.. Tasks(visits, null)] : null;
    }

    /// <summary>Equations 6.1 to 6.11. Nothing in the objective counts the drones used, so all are offered.</summary>
    public List<HoverTask>? DroneBased(Budget budget)
    {
        if (field.Spots.Length * drones > MostBinaries)
        {
            throw new InputException(
                "--method db-lp",
                $"would need {field.Spots.Length * drones} binaries, and the limit is {MostBinaries}; "
                    + "use joint or sb-lp"
            );
        }

        using var model = new Model(isInteger: true);
        var (worstS, mostSpots, gives) = (
            model.Real(alpha),
            model.Real(1 - alpha),
            SensorField.MeetNeeds(model, needsJ)
        );
        var visits = Enumerable
            .Range(0, drones)
            .Select(_ => Array.ConvertAll(field.Spots, spot => Visit(model, spot, gives, tieBreak: 0)))
            .ToArray();
        foreach (var own in visits)
        {
            model.AtMost(0, [.. own.Select(visit => visit.Seconds).Times(1), (worstS, -1)]);
            model.AtMost(0, [.. own.Select(visit => visit.Used).Times(1), (mostSpots, -1)]);
        }
        // Equations 6.10 and 6.11: each vertical column once, and each sensor.
        foreach (var spots in Claimants())
            model.AtMost(0, [.. spots.SelectMany(p => visits.Select(own => own[p].Seconds)).Times(1), (worstS, -1)]);
        return model.Solve(budget) is Outcome.Optimal or Outcome.Feasible
            ? [.. visits.SelectMany((own, drone) => Tasks(own, drone))]
            : null;
    }

    private IEnumerable<IGrouping<int, int>> Claimants() =>
        field
            .Spots.SelectMany((spot, p) => spot.Claims.Select(claim => (claim, p)))
            .GroupBy(pair => pair.claim, pair => pair.p);

    /// <summary>Equation 6.16, which DB-LP needs too. No visit need outlast its slowest sensor.</summary>
    private (Variable Seconds, Variable Used) Visit(
        Model model,
        Spot spot,
        Action<Spot, Variable> gives,
        double tieBreak
    )
    {
        var (seconds, used) = (model.Real(tieBreak), model.Binary());
        model.AtMost(0, (seconds, 1), (used, -spot.Gives.Max(give => needsJ[give.Sensor] / give.Watts)));
        gives(spot, seconds);
        return (seconds, used);
    }

    private IEnumerable<HoverTask> Tasks((Variable Seconds, Variable Used)[] visits, int? drone) =>
        field
            .Spots.Zip(visits, (spot, visit) =>
                new HoverTask(spot.At, visit.Seconds.SolutionValue(), spot.Claims, drone)
            )
            .Where(task => task.DurationS > 1e-6);
}
