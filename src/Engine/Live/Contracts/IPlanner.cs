using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Contracts;

/// <summary>
/// Proposes what each drone should do. It is built from a <see cref="Site"/> and sees snapshots, so it knows no true
/// track and no future fault. The safety supervisor corrects whatever it proposes.
/// </summary>
internal interface IPlanner
{
    /// <summary>Called with ever later snapshots, one at a time, though not always on one thread.</summary>
    Plan Replan(Snapshot world);
}
