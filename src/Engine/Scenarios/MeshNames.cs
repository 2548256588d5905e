namespace SwarmControl.Engine.Scenarios;

internal static class MeshNames
{
    /// <summary>What a node of a <see cref="Links.MeshGraph"/> of all drones, bases and sensors is called.</summary>
    public static string NameOfNode(this Scenario scenario, int node)
    {
        var (drones, bases) = (scenario.Fleet.Drones.Count, scenario.Bases.Count);
        return node < drones ? scenario.Fleet.Drones[node].Id
            : node >= drones + bases ? scenario.Sensors[node - drones - bases].Id
            : bases == 1 ? "base"
            : $"base {node - drones + 1}";
    }
}
