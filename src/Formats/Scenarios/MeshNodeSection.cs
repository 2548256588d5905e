using System.Text.Json.Nodes;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.Scenarios;

/// <summary>Reads and writes <c>mesh_nodes</c>.</summary>
internal static class MeshNodeSection
{
    public static List<MeshNode> Read(Setting? list, Scenario scenario)
    {
        if (list is null)
            return [];
        var names = new RadioNames(scenario);
        HashSet<string> taken = [];
        foreach (var node in list.Items)
        {
            if (node.Find("id") is { } id && names.WithId(id.Label) is null)
                throw id.Error(names.WhyNot(id.Label));
            if (node["addresses"].Items.FirstOrDefault(each => !taken.Add(RadioNames.Plain(each.Text!))) is { } twice)
                throw twice.Error($"is \"{twice.Text}\", as an earlier address is");
        }
        return
        [
            .. list.Items.Select(node => new MeshNode(
                node.Find("id")?.Label,
                [.. node["addresses"].Items.Select(each => each.Text!)]
            )),
        ];
    }

    /// <summary>Null if there are none. A node whose drone or sensor has been taken out loses its id.</summary>
    public static JsonArray? Write(Scenario scenario)
    {
        if (scenario.MeshNodes.Count == 0)
            return null;
        var names = new RadioNames(scenario);
        return
        [
            .. scenario.MeshNodes.Select(node =>
                ScenarioWriter.Keys(
                    ("id", node.Id is { } id && names.WithId(id) is not null ? id : null),
                    ("addresses", new JsonArray([.. node.Addresses.Select(address => (JsonNode)address)]))
                )
            ),
        ];
    }
}
