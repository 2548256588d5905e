using SwarmControl.Benchmarks;

switch (args)
{
    case ["run", .. var scenarios]:
        WholeRun.Measure(
            scenarios.Length > 0 ? scenarios : Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "scenarios")).Order()
        );
        return 0;
    case ["tracks"]:
        LongTracks.Measure();
        return 0;
    case ["codec"]:
        Codec.Measure();
        return 0;
    case ["fly", var text] when int.TryParse(text, out var count):
        LargeFlight.Measure(count);
        return 0;
    case ["solvers", var folder, .. var only]:
        Solvers.Measure(folder, only);
        return 0;
    case ["schedule", var sets]:
        Schedulers.Measure(sets);
        return 0;
    case ["study"]:
        Scaling.Measure();
        return 0;
    case ["console", var scenario]:
        Viewers.Measure(scenario);
        return 0;
    default:
        Console.Error.WriteLine(
            "usage: dotnet run -c Release --project benchmarks -- run [SCENARIO...] | tracks | codec | fly VEHICLES | solvers FOLDER [COMMAND...] | schedule SETS | study | console SCENARIO"
        );
        return 2;
}
