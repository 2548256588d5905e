namespace SwarmControl.Engine.Scenarios;

/// <summary>What a mesh calls one of its nodes.</summary>
/// <param name="Id">A drone, sensor or base, or null for a node that is none of these.</param>
/// <param name="Addresses">MAC addresses, IP addresses or host names.</param>
internal sealed record MeshNode(string? Id, IReadOnlyList<string> Addresses);
