using Google.OrTools.LinearSolver;

namespace SwarmControl.Engine.Solving;

internal enum Outcome
{
    /// <summary>The budget ran out before any solution was found.</summary>
    Unknown,
    Feasible,
    Optimal,
    Infeasible,
}

/// <summary>A linear or mixed-integer program in OR-Tools, to be minimised within a budget.</summary>
internal sealed class Model : IDisposable
{
    public const double Unbounded = double.PositiveInfinity;

    /// <summary>
    /// For programs whose relaxations are already tight, where SCIP's own cuts and strong branching cost more than they
    /// save.
    /// </summary>
    public const string BranchOnly = """
        separating/maxroundsroot = 0
        separating/maxrounds = 0
        presolving/maxrestarts = 0
        branching/pscost/priority = 100000
        heuristics/feaspump/freq = -1
        """;

    private readonly Solver solver;
    private readonly Objective objective;

    public Model(bool isInteger)
    {
        IsInteger = isInteger;
        solver = Solver.CreateSolver(isInteger ? "SCIP" : "CLP");
        objective = solver.Objective();
        objective.SetMinimization();
    }

    /// <summary>False makes every variable continuous, which is the program's relaxation.</summary>
    public bool IsInteger { get; }

    /// <summary>SCIP's own settings, one to a line.</summary>
    public string Settings { get; init; } = "";

    public double Value => objective.Value();

    /// <summary>What no solution can beat. Valid after a solve that found one.</summary>
    public double Bound => IsInteger ? objective.BestBound() : Value;

    /// <summary>
    /// Starts loading OR-Tools' native libraries on another core. That takes about a fifth of a second, which the first
    /// plan would otherwise wait for. If they cannot be loaded, the first real use reports it.
    /// </summary>
    public static void Preload() => _ = Task.Run(() => new Model(isInteger: false).Dispose());

    public Variable Real(double cost = 0, double most = Unbounded, double least = 0) =>
        Priced(solver.MakeNumVar(least, most, ""), cost);

    public Variable Binary(double cost = 0) => Priced(solver.MakeVar(0, 1, IsInteger, ""), cost);

    public Constraint Row(double least, double most, params IEnumerable<(Variable Variable, double Factor)> terms)
    {
        var row = solver.MakeConstraint(least, most);
        foreach (var (variable, factor) in terms)
            row.SetCoefficient(variable, factor);
        return row;
    }

    public Constraint AtMost(double most, params IEnumerable<(Variable Variable, double Factor)> terms) =>
        Row(-Unbounded, most, terms);

    public Constraint AtLeast(double least, params IEnumerable<(Variable Variable, double Factor)> terms) =>
        Row(least, Unbounded, terms);

    public Constraint Equal(double value, params IEnumerable<(Variable Variable, double Factor)> terms) =>
        Row(value, value, terms);

    /// <summary>A solution to start from. The solver completes the variables that are not named.</summary>
    public void Hint(IEnumerable<(Variable Variable, double Value)> values)
    {
        var all = values.ToList();
        solver.SetHint([.. all.Select(entry => entry.Variable)], [.. all.Select(entry => entry.Value)]);
    }

    public Outcome Solve(Budget budget)
    {
        if (budget.IsSpent)
            return Outcome.Unknown;
        budget.CountSolve();
        using var parameters = new MPSolverParameters();
        if (budget.Work is null)
            solver.SetTimeLimit((long)Math.Clamp(1000 * budget.LeftS, 1, 1e12));
        if (IsInteger)
        {
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 1e-9);
            // Left to itself, SCIP would take Ctrl-C from us and count processor time.
            solver.SetSolverSpecificParametersAsString(
                "misc/catchctrlc = FALSE\ntiming/clocktype = 2\nlimits/totalnodes = "
                    + $"{budget.Work?.Nodes ?? -1}\n{Settings}"
            );
        }
        else
        {
            // Without presolve, each solve starts from the last one's basis.
            parameters.SetIntegerParam(
                MPSolverParameters.IntegerParam.PRESOLVE,
                (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF
            );
            // Left to choose, CLP may take a method that prints to standard output.
            parameters.SetIntegerParam(
                MPSolverParameters.IntegerParam.LP_ALGORITHM,
                (int)MPSolverParameters.LpAlgorithmValues.DUAL
            );
        }

        using var interruption = budget.Stop.Register(() => solver.InterruptSolve());
        return solver.Solve(parameters) switch
        {
            Solver.ResultStatus.OPTIMAL => Outcome.Optimal,
            Solver.ResultStatus.FEASIBLE when IsInteger => Outcome.Feasible,
            Solver.ResultStatus.INFEASIBLE when !budget.IsSpent => Outcome.Infeasible,
            _ => Outcome.Unknown,
        };
    }

    public void Dispose() => solver.Dispose();

    private Variable Priced(Variable variable, double cost)
    {
        if (cost != 0)
            objective.SetCoefficient(variable, cost);
        return variable;
    }
}

internal static class Terms
{
    public static IEnumerable<(Variable Variable, double Factor)> Times(
        this IEnumerable<Variable?> variables,
        double factor
    ) => variables.OfType<Variable>().Select(variable => (variable, factor));

    public static double[] Values(this Variable?[] variables) =>
        Array.ConvertAll(variables, variable => variable?.SolutionValue() ?? 0);

    /// <summary>The indices whose values are nearer one than zero.</summary>
    public static int[] Chosen(this double[] values) =>
        [.. Enumerable.Range(0, values.Length).Where(i => values[i] > 0.5)];
}
