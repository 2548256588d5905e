using System.CommandLine;
using System.Globalization;

namespace SwarmControl.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class CommonOptions
{
    public static Argument<string> Folder() => new("DIR") { Description = "A folder that run or fly wrote." };

    public static Option<bool> Force() => new("--force") { Description = "Overwrite what is there." };

    public static Option<string> Planner() =>
        new Option<string>("--planner", "--method")
        {
            Description =
                "search is a local search. cg and exact also solve the trajectory problem of the next minutes by "
                + "that method. auto uses exact, on flat ground only while the network is small.",
            DefaultValueFactory = _ => "auto",
        }.AcceptOnlyFromAmong("auto", "search", "cg", "exact");

    public static Option<double?> Speed(string description) => Positive("--speed", "X", description);

    public static Option<double?> Positive(string name, string valueName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    && value > 0
                    && double.IsFinite(value)
                )
                {
                    return value;
                }

                result.AddError($"{name} must be a number above 0, not \"{text}\"");
                return null;
            },
        };
}
