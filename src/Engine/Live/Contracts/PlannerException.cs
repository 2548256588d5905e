namespace SwarmControl.Engine.Live.Contracts;

/// <summary>A planner threw. This is raised once the supervisor has brought the fleet home.</summary>
internal sealed class PlannerException(Exception fault)
    : Exception($"the planner failed, and the fleet was brought home: {fault.Message}", fault);
