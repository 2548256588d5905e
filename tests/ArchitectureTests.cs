using System.Reflection;
using System.Text.RegularExpressions;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests;

public sealed partial class ArchitectureTests
{
    /// <summary>The engine's folders from the bottom up, as docs/architecture.md draws them.</summary>
    private static readonly string[] EngineLayers =
    [
        "",
        "Geometry",
        "Propagation",
        "Models",
        "Links",
        "Scenarios",
        "Events",
        "Results",
        "Solving",
        "Topology",
        "Relay",
        "Placement",
        "Charging",
        "Missions",
        "Live.Setup",
        "Live.State",
        "Live.Contracts",
        "Live.Returns",
        "Live.Flight",
        "Live.Estimation",
        "Live.Safety",
        "Live.Allocation",
        "Live.Recharging",
        "Live.Stations",
        "Live.Graph",
        "Live.Planners",
        "Live",
        "Api",
    ];

    [Fact]
    public void An_engine_folder_uses_only_those_below_it()
    {
        var uses = FolderUses("Engine");

        Assert.Equal(EngineLayers.Order(), uses.Keys.Order());
        Assert.Empty(
            uses.SelectMany(folder =>
                folder
                    .Value.Where(used => Array.IndexOf(EngineLayers, used) > Array.IndexOf(EngineLayers, folder.Key))
                    .Select(used => $"{folder.Key} uses {used}")
            )
        );
    }

    [Theory]
    [InlineData("Mavlink")]
    [InlineData("Sim")]
    [InlineData("Formats")]
    [InlineData("Web")]
    public void No_folders_use_each_other_in_a_circle(string project)
    {
        var left = FolderUses(project).Where(folder => folder.Key != "").ToDictionary();

        while (left.Keys.FirstOrDefault(folder => !left[folder].Any(left.ContainsKey)) is { } lowest)
            left.Remove(lowest);

        Assert.Empty(
            left.Select(folder => $"{folder.Key} uses {string.Join(", ", folder.Value.Where(left.ContainsKey))}")
        );
    }

    [Fact]
    public void Only_terrain_converts_between_the_two_kinds_of_height()
    {
        var converters = typeof(Vec3)
            .Assembly.GetTypes()
            .Where(type => type.Namespace == typeof(Vec3).Namespace)
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance))
            .Where(method =>
                method
                    .GetParameters()
                    .Select(each => each.ParameterType)
                    .Append(method.ReturnType)
                    .Append(method.DeclaringType)
                    .ToHashSet()
                    .IsSupersetOf([typeof(Vec3), typeof(AglVec3)])
            );

        Assert.Equal([typeof(Terrain)], converters.Select(method => method.DeclaringType).Distinct());
    }

    [Fact]
    public void No_line_of_source_is_longer_than_120_columns() =>
        Assert.DoesNotContain(
            ((string[])["src", "tests", "benchmarks", "examples"])
                .SelectMany(folder =>
                    Directory.EnumerateFiles(Repository.File(folder), "*", SearchOption.AllDirectories)
                )
                .Where(file => Path.GetExtension(file) is ".cs" or ".ts"),
            file => File.ReadLines(file).Any(line => line.Length > 120)
        );

    /// <summary>
    /// For each folder, the others that it uses: by a using line, of which the analyzers allow no needless one, or by
    /// naming a type of a folder above its own, which needs none.
    /// </summary>
    private static Dictionary<string, HashSet<string>> FolderUses(string project)
    {
        var root = Repository.File($"src/{project}");
        var files = Directory
            .EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .ToLookup(
                file => Path.GetRelativePath(root, Path.GetDirectoryName(file)!).Replace('/', '.').Trim('.'),
                file => NotCode().Replace(File.ReadAllText(file), "")
            );
        bool Uses(string folder, string other) =>
            files[folder]
                .Any(code =>
                    code.Contains($"using SwarmControl.{project}.{other};", StringComparison.Ordinal)
                    || (
                        $".{folder}".StartsWith(
                            $".{other}.".Replace("..", ".", StringComparison.Ordinal),
                            StringComparison.Ordinal
                        )
                        && files[other]
                            .SelectMany(text => Declaration().Matches(text))
                            .Any(type => Regex.IsMatch(code, $@"\b{type.Groups[1]}\b"))
                    )
                );
        return files.ToDictionary(
            folder => folder.Key,
            folder =>
                files
                    .Select(other => other.Key)
                    .Where(other => other != folder.Key && Uses(folder.Key, other))
                    .ToHashSet()
        );
    }

    [GeneratedRegex("//.*|\"[^\"\n]*\"")]
    private static partial Regex NotCode();

    [GeneratedRegex(
        @"^(?:internal|public) [a-z ]*(?:class|record|struct|enum|interface) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();
}
