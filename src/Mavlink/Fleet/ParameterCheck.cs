using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Holds a vehicle's parameters to their requirements.</summary>
/// <param name="mayChange">Whether the user has asked for wrong ones to be set.</param>
internal sealed class ParameterCheck(Vehicle vehicle, bool mayChange)
{
    public const string Option = "--set-params";

    /// <summary>One row for each topic that passes, and one for each parameter that does not.</summary>
    public async Task<List<Finding>> Run(IEnumerable<Requirement> requirements)
    {
        List<Finding> findings = [];
        foreach (var requirement in requirements.DistinctBy(requirement => requirement.Parameter))
            findings.Add(await Check(requirement));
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

    private async Task<Finding> Check(Requirement requirement)
    {
        var (topic, name, corrected, why, isOptional) = requirement;
        if (await vehicle.Parameters.Read(name) is not { } value)
        {
            return isOptional
                ? new Finding(topic, Verdict.Pass, $"no {name}")
                : new Finding(
                    topic,
                    Verdict.Fail,
                    $"it does not answer for {name}; check the link, "
                        + "and that this firmware's version is one that we fly"
                );
        }
        var wanted = Math.Round(corrected(value), 2);
        if (Parameters.Agree(value, corrected(value)))
            return new Finding(topic, Verdict.Pass, $"{name} {value:0.##}");
        if (!mayChange)
        {
            return new Finding(
                topic,
                Verdict.Fail,
                $"{name} is {value:0.##}, so {why}. Set it to {wanted}, or add {Option}"
            );
        }

        try
        {
            await vehicle.Parameters.Write(name, corrected(value));
            return new Finding(topic, Verdict.Warn, $"{name} was {value:0.##}, and has been set to {wanted}");
        }
        catch (RefusedException refusal)
        {
            return new Finding(topic, Verdict.Fail, $"{refusal.Message}; set it from another ground station");
        }
    }
}
