using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Text;

namespace SwarmControl.Cli;

/// <summary>What a user must know before trusting stored missions with a plan.</summary>
internal static class Timing
{
    public static void Explain(IReadOnlyList<Mission> missions, double separationM, Terminal terminal)
    {
        terminal.Table(missions.Select(mission => (mission.Name, $"launch at {Figures.Clock(mission.Sortie.LaunchS)}, "
            + $"{Figures.Clock(mission.Sortie.EndS - mission.Sortie.LaunchS)} in the air, {Figures.Count(mission.Items.Count, "item")}")));
        terminal.Out.WriteLine("""
            A stored mission keeps its path, its heights above home, each leg's speed and each hold. It keeps no clock:
            every turn and gust makes it later, and it neither follows a sensor nor sees another drone. So the plan's
            links, separation and battery reserve are not assured. Use fly where they matter.
            """);
        if (Crossing.Tightest([.. missions.Select(mission => mission.Sortie)], separationM) is not { } crossing) return;
        var names = missions.Where(mission => mission.Sortie == crossing.First || mission.Sortie == crossing.Second).Select(mission => mission.Name);
        terminal.Warn($"{string.Join(" and ", names)} use the same air only {Math.Floor(crossing.GapS)} s apart; a slip of that much can bring them within {separationM} m");
    }
}
