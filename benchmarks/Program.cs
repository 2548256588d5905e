using SwarmControl.Benchmarks;

switch (args)
{
    case ["run", .. var scenarios]:
        WholeRun.Measure(scenarios.Length > 0 ? scenarios : Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "scenarios")).Order());
        return 0;
    default:
        Console.Error.WriteLine("usage: dotnet run -c Release --project benchmarks -- run [SCENARIO...]");
        return 2;
}
