using System.Xml.Linq;
using SwarmControl.Tests.Formats;
using Example = SwarmControl.Examples.Examples;

namespace SwarmControl.Tests;

public sealed class ProjectTests
{
    [Theory]
    [InlineData("Engine", "")]
    [InlineData("Mavlink", "Engine")]
    [InlineData("Formats", "Engine Mavlink")]
    [InlineData("Sim", "Engine Mavlink")]
    [InlineData("Web", "Engine Formats")]
    public void A_project_depends_only_on_those_below_it(string project, string allowed)
    {
        var declared = XDocument
            .Load(Repository.File($"src/{project}/SwarmControl.{project}.csproj"))
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
        var used = System
            .Reflection.Assembly.Load($"SwarmControl.{project}")
            .GetReferencedAssemblies()
            .Select(name => name.Name!)
            .Where(name => name.StartsWith("SwarmControl.", StringComparison.OrdinalIgnoreCase));

        Assert.Equal(allowed, string.Join(' ', declared.Union(used).Select(name => name.Split('.')[1]).Order()));
    }

    [Fact]
    public void The_libraries_examples_work()
    {
        using var scratch = new Scratch();
        var planned = Repository.File("tests/Stored/1/planned.json");
        File.WriteAllBytes(scratch["flight.tlog"], SensorFileTests.Log());

        Assert.Equal("planned: s1", Example.Describe(planned));
        Assert.Equal("nowhere.json: there is no such file", Example.Describe("nowhere.json"));
        Assert.Equal((2, 1), Example.Solve(planned));
        Assert.Equal((1, 2), Example.Fly(scratch.Write("valley.json", Sites.Valley), drones: 4));
        Assert.Equal(
            (0.001, 30),
            Example.LastSeen(scratch["flight.tlog"])[9] is var last ? (last.LatDeg, last.LonDeg) : default
        );
    }
}
