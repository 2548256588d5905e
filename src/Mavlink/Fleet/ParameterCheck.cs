using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Holds a vehicle's parameters to their requirements.</summary>
/// <param name="backup">Keeps what is replaced. Null unless the user has asked for wrong ones to be set.</param>
internal sealed class ParameterCheck(Vehicle vehicle, ParameterBackup? backup)
{
    public const string Option = "--set-params";

    /// <summary>One row for each topic that passes, and one for each parameter that does not.</summary>
    public async Task<List<Finding>> Run(IEnumerable<Requirement> requirements)
    {
        List<Finding> findings = [];
        foreach (var requirement in requirements.DistinctBy(requirement => (requirement.Topic, requirement.Parameter)))
        {
            if (await Applies(requirement))
                findings.Add(await Check(requirement));
        }

        return
        [
            .. findings
                .GroupBy(finding => finding.Topic)
                .SelectMany(topic =>
                    topic.All(finding => finding.Verdict == Verdict.Pass)
                        ?
                        [
                            new Finding(
                                topic.Key,
                                Verdict.Pass,
                                string.Join(", ", topic.Select(finding => finding.Text))
                            ),
                        ]
                        : topic.Where(finding => finding.Verdict != Verdict.Pass)
                ),
        ];
    }

    private async Task<bool> Applies(Requirement requirement) =>
        requirement.OnlyIf is not var (parameter, holds)
        || await vehicle.Parameters.Find(parameter) is not { } found
        || holds(found);

    private async Task<Finding> Check(Requirement requirement)
    {
        var (topic, parameter, corrected, why, isOptional) = requirement;
        if (await vehicle.Parameters.Find(parameter) is not { } found)
        {
            var names = string.Join(" or ", vehicle.Autopilot.NamesOf(parameter).Select(each => each.Name));
            return isOptional
                ? new Finding(topic, Verdict.Pass, $"no {names}")
                : new Finding(
                    topic,
                    requirement.IsAdvice ? Verdict.Warn : Verdict.Fail,
                    $"it does not answer for {names}; check the link, "
                        + "and that this firmware's version is one that we fly"
                );
        }
        var (name, value, wanted) = (found.Name, found.Value, corrected(found.Scaled) / found.Scale);
        if (Parameters.Agree(value, wanted))
            return new Finding(topic, Verdict.Pass, $"{name} {value:0.##}");
        var fault = $"{name} is {value:0.##}, so {why}";
        if (requirement.IsAdvice)
        {
            return new Finding(topic, Verdict.Warn, $"{fault}. Unless you want that, set it to {wanted:0.###}");
        }
        if (backup is null)
        {
            return new Finding(
                topic,
                requirement.IsPreference ? Verdict.Warn : Verdict.Fail,
                $"{fault}. Set it to {wanted:0.###}, or add {Option}"
            );
        }

        try
        {
            await backup.Replace(vehicle, found, wanted);
            return new Finding(topic, Verdict.Warn, $"{name} was {value:0.##}, and has been set to {wanted:0.###}")
            {
                IsForTheField = true,
            };
        }
        catch (RefusedException refusal)
        {
            return new Finding(topic, Verdict.Fail, $"{refusal.Message}; set it from another ground station");
        }
    }
}
