using System.Security.Cryptography;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Plans;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Formats;

/// <summary>
/// Every later release reads all that an earlier one stored. The files under Stored are never rewritten.
/// </summary>
public sealed class CompatibilityTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_scenario_of_format_1_keeps_its_meaning()
    {
        var scenario = ScenarioReader.Read(Stored("scenario.json")).Scenario;

        Assert.Equal(["lead", "d2", "d3"], scenario.Fleet.Drones.Select(drone => drone.Id));
        Assert.Equal(
            (2, 4, 1, 4),
            (
                scenario.Bases.Count,
                scenario.Faults.Count,
                scenario.Airspace.NoFly.Count,
                scenario.Airspace.KeepIn!.Count
            )
        );
        Assert.Equal((288_000, 20), (scenario.Fleet.Drones[0].BatteryJ, scenario.Terrain.HeightM(new Vec2(500, 0))));
        Assert.Equal(new Vec2(340, 20), scenario.Sensors[0].Track.At(50));
    }

    [Theory]
    [InlineData("run", "4dc09ce5b1e48ca9")]
    [InlineData("charging", "b1b9c8d372f14349")]
    public void A_recording_of_version_1_gives_the_same_flight_and_figures(string name, string digest)
    {
        Copy(name, "recording.msgpack");

        Assert.DoesNotContain("warning", Invocation.Of("report", scratch[name]).Succeeds().Error);
        Invocation.Of("export", scratch[name], "--format", "csv", "--out", scratch["flight.csv"]).Succeeds();

        Assert.StartsWith(digest, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(scratch["flight.csv"]))));
        AssertKeeps($"{name}/summary.json");
    }

    [Fact]
    public void A_study_of_format_1_merges_to_the_same_rows()
    {
        Copy("study", "study.json");
        Copy("study/parts", Path.GetFileName(Directory.GetFiles(Stored("study/parts")).Single()));

        Invocation.Of("study", "--merge", "--out", scratch["study"]).Succeeds();

        Assert.Equal(File.ReadAllText(Stored("study/runs.csv")), File.ReadAllText(scratch["study/runs.csv"]));
    }

    [Fact]
    public void A_plan_of_format_1_keeps_its_paths() =>
        Assert.Equal(
            [new Vec3(400, -75, 120), new Vec3(550, -75, 120), null, new Vec3(100, -75, 120)],
            PlanReader
                .ReadPlan(Stored("plan.json"), ScenarioReader.Read(Stored("planned.json")).Scenario)
                .SelectMany(path => path)
        );

    [Fact]
    public void A_schedule_of_format_1_is_flown() =>
        Assert.Matches(
            "Charged +2 of 2",
            Invocation
                .Of("run", Stored("field.json"), "--plan", Stored("charge.json"), "--out", scratch["out"])
                .Succeeds()
                .Out
        );

    [Fact]
    public void A_list_of_tasks_is_scheduled()
    {
        Invocation.Of("schedule", Stored("tasks.json"), "--out", scratch["out.json"]).Succeeds();

        Assert.Equal(5 + 10 + 20, (double)JsonNode.Parse(File.ReadAllText(scratch["out.json"]))!["makespan_s"]!, 0.01);
    }

    private static string Stored(string name) => Repository.File($"tests/Stored/1/{name}");

    private void Copy(string folder, string file)
    {
        Directory.CreateDirectory(scratch[folder]);
        File.Copy(Stored($"{folder}/{file}"), scratch[$"{folder}/{file}"]);
    }

    private void AssertKeeps(string file)
    {
        var (old, rebuilt) = (
            JsonNode.Parse(File.ReadAllText(Stored(file)))!,
            JsonNode.Parse(File.ReadAllText(scratch[file]))!
        );
        Assert.All(old.AsObject(), member =>
            Assert.True(JsonNode.DeepEquals(member.Value, rebuilt[member.Key]), member.Key)
        );
    }
}
