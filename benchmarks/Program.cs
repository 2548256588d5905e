using SwarmControl.Benchmarks;
using SwarmControl.Engine;

const string Usage = """
    usage: dotnet run -c Release --project benchmarks -- WHAT
      run [SCENARIO...]             whole runs, each a new process
      planners SEEDS A,B SCENARIO...  planners side by side, on each site and seed
      learning SEEDS SCENARIO...    link budgets under shadowing and interference, with learning on and off
      wide                          100 drones over 27 km of generated mountains
      failover SCENARIO             from a lost drone to new setpoints
      day                           memory over 24 hours
      kernels                       vector kernels beside their scalar forms
      profiles SCENARIO             terrain profiles beside their scalar forms
      viewshed RASTER...            coverage maps beside GDAL's
      sweep SITES                   the rules of a run on generated sites of each kind
      lost-link FIRST RUNS FOLDER [KEY=VALUE...]  the same, where the relay is the only link and links fail
      margins RUNS                  how much drift, wind and battery drain those sites survive
      landings DRONES...            whole fleets that come home at once
      study                         a study's threads and memory
      console SCENARIO              what viewers cost
      tracks                        reading long tracks
      codec                         encoding and decoding a MAVLink frame
      fly VEHICLES                  a large emulated flight
      radio SEEDS                   an hour of five vehicles on one lossy radio
      solvers FOLDER [COMMAND...]   every offline method
      proofs FOLDER                 plan --method exact beside the plain program
      large                         plan --method exact with 400 positions
      schedule SETS                 the charging schedulers
    SWARMCONTROL_TOOL names an installed swarmcontrol to measure in place of this build's.
    """;

Action? measure = args switch
{
    ["run"] => () => WholeRun.Measure(Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "scenarios")).Order()),
    ["run", .. var scenarios] => () => WholeRun.Measure(scenarios),
    ["planners", var text, var names, _, ..] when int.TryParse(text, out var seeds) && seeds > 0 => () =>
        MountainRuns.ComparePlanners(seeds, names.Split(','), args[3..]),
    ["learning", var text, _, ..] when int.TryParse(text, out var seeds) && seeds > 0 => () =>
        MountainRuns.CompareLearning(seeds, args[2..]),
    ["wide"] => MountainRuns.MeasureWide,
    ["failover", var scenario] => () => Failover.Measure(scenario),
    ["day"] => LongDay.Measure,
    ["kernels"] => MicroBenchmark.Run<VectorKernels>,
    ["profiles", var scenario] => () => Profiles.Measure(scenario),
    ["viewshed", _, ..] => () => Viewsheds.Measure(args[1..]),
    ["sweep", var text] when int.TryParse(text, out var count) && count > 0 => () => RandomSweep.Measure(count),
    ["lost-link", var from, var text, var folder, .. var changes]
        when int.TryParse(from, out var first) && int.TryParse(text, out var count) && count > 0 => () =>
        LostLinks.Measure(first, count, folder, changes),
    ["margins", var text] when int.TryParse(text, out var count) && count > 0 => () => LostLinks.MeasureMargins(count),
    ["landings", _, ..] when args[1..].All(text => int.TryParse(text, out _)) => () =>
        Landings.Measure(args[1..].Select(int.Parse)),
    ["study"] => Scaling.Measure,
    ["console", var scenario] => () => Viewers.Measure(scenario),
    ["tracks"] => LongTracks.Measure,
    ["codec"] => MicroBenchmark.Run<Codec>,
    ["fly", var text] when int.TryParse(text, out var count) => () => LargeFlight.Measure(count),
    ["radio", var text] when int.TryParse(text, out var seeds) && seeds > 0 => () => SharedRadio.Measure(seeds),
    ["solvers", var folder, .. var only] => () => Solvers.Measure(folder, only),
    ["proofs", var folder] => () => Proofs.Measure(folder),
    ["large"] => Proofs.MeasureLarge,
    ["schedule", var sets] => () => Schedulers.Measure(sets),
    _ => null,
};
try
{
    (measure ?? (() => Console.Error.WriteLine(Usage)))();
    return measure is null ? 2 : 0;
}
catch (Exception fault) when (fault is InputException or IOException or InvalidOperationException)
{
    Console.Error.WriteLine($"error: {fault.Message}");
    return 1;
}
