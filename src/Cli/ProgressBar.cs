using Spectre.Console;

namespace SwarmControl.Cli;

internal static class ProgressBar
{
    /// <summary>Does some work under a bar, if there is a screen to draw it on.</summary>
    /// <param name="work">Receives a callback for its progress, from 0 to 1, and a status text.</param>
    public static void Show(Terminal terminal, Action<Action<double, string>> work)
    {
        if (!terminal.IsLive)
        {
            work((_, _) => { });
            return;
        }
        AnsiConsole
            .Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(terminal.Error),
                    Interactive = InteractionSupport.Yes,
                }
            )
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                var task = context.AddTask("starting", maxValue: 1);
                work((share, status) => (task.Value, task.Description) = (share, Markup.Escape(status)));
            });
    }
}
