using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// One attempt to replace a mission wholly or not at all, which is safe in flight. One last frame, the commit, makes
/// the change. No frame waits in the link's queue: each is sent when nothing else is waiting, so it delays no command.
/// </summary>
/// <param name="items">As the autopilot wants them uploaded.</param>
/// <param name="mayGoOn">Whether the vehicle may still have its mission replaced.</param>
internal abstract class AtomicUpload(Vehicle vehicle, IReadOnlyList<MissionItem> items, Func<bool> mayGoOn)
{
    /// <summary>
    /// A commit follows a heartbeat within this time, so that the vehicle is unlikely to have begun the old mission
    /// unseen. Either firmware would then fly the new one from the wrong item.
    /// </summary>
    private const double FreshForCommitS = 0.3;

    /// <summary>When a commit was last sent. From then until it is confirmed, the vehicle may hold either.</summary>
    public double CommittedS { get; private set; } = double.NegativeInfinity;

    protected Vehicle Vehicle => vehicle;

    protected IReadOnlyList<MissionItem> Items => items;

    protected bool MayGoOn => mayGoOn();

    protected double NowS => vehicle.Clock.NowS;

    /// <summary>Says whether the vehicle is known to hold the new mission.</summary>
    public abstract Task<bool> Run();

    protected bool MaySend(bool commits) =>
        MayGoOn && vehicle.Peer.Link.IsIdle && (!commits || NowS - vehicle.State.HeardS(0) < FreshForCommitS);

    protected void Send<T>(T message, bool commits)
        where T : unmanaged
    {
        CommittedS = commits ? NowS : CommittedS;
        vehicle.Send(message);
    }

    protected MissionItemInt ItemOnWire(int seq) => items[seq].ToWire((ushort)seq, ListKind.Mission);
}
