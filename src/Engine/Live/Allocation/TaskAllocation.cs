namespace SwarmControl.Engine.Live.Allocation;

internal enum Role
{
    /// <summary>On the ground, or not ours to command.</summary>
    Idle,

    /// <summary>On its station, or on the way there.</summary>
    Holding,

    /// <summary>On its way to take over a station from a tired drone.</summary>
    Relieving,

    /// <summary>No longer needed: it goes home as soon as nothing depends on it.</summary>
    Leaving,

    /// <summary>Going home on the last of its battery, whatever depends on it.</summary>
    LowBattery,
}

/// <summary>Which drone does what. It outlives each plan.</summary>
internal sealed class TaskAllocation(int count, AllocationParameters parameters)
{
    private readonly Dictionary<Station, int> holders = [],
        relievers = [];

    public AllocationParameters Parameters => parameters;

    public Role[] Roles { get; } = new Role[count];

    public Station?[] Stations { get; } = new Station?[count];

    /// <summary>Whether a drone's station, or its last one, is on the second route.</summary>
    public bool[] IsOnBackupRoute { get; } = new bool[count];

    /// <summary>Whether a drone that has no station still carries links, so that it cannot take another yet.</summary>
    public bool[] IsTied { get; } = new bool[count];

    /// <summary>What has changed since the last plan, in plain words.</summary>
    public List<string> Notes { get; } = [];

    public int? Holder(Station station) => holders.TryGetValue(station, out var drone) ? drone : null;

    public int? Reliever(Station station) => relievers.TryGetValue(station, out var drone) ? drone : null;

    /// <summary>Gives a drone a station. Whoever had that role there leaves.</summary>
    public void Assign(int drone, Role role, Station station)
    {
        Release(drone, role);
        var drones = role == Role.Holding ? holders : relievers;
        if (drones.TryGetValue(station, out var other))
            Release(other, Role.Leaving);
        (drones[station], Stations[drone], IsOnBackupRoute[drone]) = (drone, station, station.IsOnBackupRoute);
    }

    public void Release(int drone, Role role)
    {
        if (Stations[drone] is { } station)
            (Roles[drone] == Role.Holding ? holders : relievers).Remove(station);
        (Roles[drone], Stations[drone]) = (role, null);
    }
}
