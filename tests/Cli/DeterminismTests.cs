using System.Diagnostics;
using System.Text.Json.Nodes;
using SwarmControl.Tests.Sim;

namespace SwarmControl.Tests.Cli;

/// <summary>The runtime is told to use fewer cores and narrower vectors, which only a new process heeds.</summary>
public sealed class DeterminismTests : IDisposable
{
    private static readonly Dictionary<string, string>[] Machines =
    [
        [],
        new() { ["DOTNET_PROCESSOR_COUNT"] = "1", ["DOTNET_MaxVectorTBitWidth"] = "128" },
        new() { ["DOTNET_PROCESSOR_COUNT"] = "5", ["DOTNET_EnableHWIntrinsic"] = "0" },
    ];

    private readonly Scratch scratch = new();

    [Fact]
    public void A_large_run_flies_the_same_on_any_cores_and_vectors() =>
        Assert.Single(
            OnEach(
                [
                    "run",
                    scratch.Write("valley.json", Sites.Valley),
                    .. BackupLinkTests.District.SelectMany(change => (string[])["--set", change]),
                ],
                folder =>
                {
                    Invocation.Of("export", folder, "--format", "csv", "--out", $"{folder}.csv").Succeeds();
                    return File.ReadAllText($"{folder}.csv");
                }
            )
        );

    [Fact]
    public void A_run_over_terrain_flies_the_same_on_any_cores_and_vectors() =>
        Assert.Single(
            OnEach(
                [
                    "run",
                    scratch.Write("valley.json", Sites.Valley),
                    .. MountainTests
                        .Ridge.Append(MountainTests.Budget)
                        .SelectMany(change => (string[])["--set", change]),
                ],
                folder =>
                {
                    Invocation.Of("export", folder, "--format", "csv", "--out", $"{folder}.csv").Succeeds();
                    return File.ReadAllText($"{folder}.csv");
                }
            )
        );

    [Fact]
    public void A_search_places_the_same_on_any_cores_and_vectors() =>
        Assert.Single(
            OnEach(
                ["place", Repository.File("benchmarks/instances/placement/n1000-m121.json"), "--method", "search"],
                file => JsonNode.Parse(File.ReadAllText(file))!["drones"]!.ToJsonString()
            )
        );

    public void Dispose() => scratch.Dispose();

    private HashSet<string> OnEach(string[] args, Func<string, string> read) =>
        [
            .. Machines.Select(
                (settings, i) =>
                {
                    var start = new ProcessStartInfo(
                        "dotnet",
                        [Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"), .. args, "--out", scratch[$"{i}"]]
                    );
                    start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
                    foreach (var (name, value) in settings)
                        start.Environment[name] = value;
                    using var program = Process.Start(start)!;
                    var printed = program.StandardError.ReadToEnd() + program.StandardOutput.ReadToEnd();
                    program.WaitForExit();
                    Assert.True(program.ExitCode == 0, printed);
                    return read(scratch[$"{i}"]);
                }
            ),
        ];
}
