using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>Chooses the planner that fits a site's link model.</summary>
internal static class BuiltInPlanners
{
    /// <param name="name">A value of <c>--planner</c>.</param>
    /// <param name="schedule">Charging tasks to do before any of the planner's own choosing.</param>
    public static IPlanner Named(string name, Site site, IEnumerable<Booking>? schedule = null)
    {
        WindowMethod? window = name == "search" ? null : Enum.Parse<WindowMethod>(name, ignoreCase: true);
        return site.Links.IsUniform
            ? new OpenGroundPlanner(site, window, schedule)
            : new GraphPlanner(site, window, schedule);
    }
}
