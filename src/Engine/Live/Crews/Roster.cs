using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Crews;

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
    Spent,
}

/// <summary>Which drone does what. It outlives each plan.</summary>
internal sealed class Roster(int count)
{
    private readonly Dictionary<Station, int> holders = [],
        relievers = [];

    public Role[] Roles { get; } = new Role[count];

    public Station?[] Posts { get; } = new Station?[count];

    /// <summary>Whether a drone's post, or its last one, is a twin.</summary>
    public bool[] IsSecond { get; } = new bool[count];

    /// <summary>What has changed since the last plan, in plain words.</summary>
    public List<string> Notes { get; } = [];

    public int? Holder(Station station) => holders.TryGetValue(station, out var drone) ? drone : null;

    public int? Reliever(Station station) => relievers.TryGetValue(station, out var drone) ? drone : null;

    /// <summary>Gives a drone a station. Whoever had that role there leaves.</summary>
    public void Post(int drone, Role role, Station station)
    {
        Release(drone, role);
        var posts = role == Role.Holding ? holders : relievers;
        if (posts.TryGetValue(station, out var other))
            Release(other, Role.Leaving);
        (posts[station], Posts[drone], IsSecond[drone]) = (drone, station, station.Principal is not null);
    }

    public void Release(int drone, Role role)
    {
        if (Posts[drone] is { } station)
            (Roles[drone] == Role.Holding ? holders : relievers).Remove(station);
        (Roles[drone], Posts[drone]) = (role, null);
    }
}
