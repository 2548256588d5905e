using System.Text.Json;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;
using static SwarmControl.Formats.Plans.Bounded;

namespace SwarmControl.Formats.Plans;

/// <summary>Reads what <c>plan</c> and <c>charge</c> wrote, to fly it.</summary>
internal static class PlanReader
{
    /// <summary>The paths of a plan that is to be flown in a scenario.</summary>
    public static Vec3?[][] ReadPlan(string path, Scenario scenario)
    {
        var root = SettingParser.Parse(TextFile.Read(path), path, "the plan");
        CheckFormat(root);
        if (root.Find("motion") is null && (root.Find("steps") ?? root.Find("covered")) is not null)
            throw root.Error("is a result of topology or place, which has no paths to fly; give one of plan or charge");
        if (root["motion"].Text != "flyable")
        {
            throw root["motion"]
                .Error(
                    "is not \"flyable\", so no aircraft can fly this plan; plan again with fleet.motion \"flyable\""
                );
        }

        if (root["step_s"].Number != scenario.Relay.StepS)
        {
            throw root["step_s"]
                .Error($"is {root["step_s"].Label}, and the scenario's relay.step_s is {scenario.Relay.StepS}");
        }

        var drones = root["drones"].Items;
        // A base that hears sensors itself may need no drone.
        if (
            (drones.Count == 0 && !scenario.BelievedLinks().BaseHearsSensors)
            || drones.Count > scenario.Fleet.Drones.Count
        )
        {
            throw root["drones"].Error($"lists {drones.Count}, and the scenario has {scenario.Fleet.Drones.Count}");
        }

        Vec3? Read(Setting place) => place.Kind == JsonValueKind.Null ? null : InAirspace(place, scenario);
        return
        [
            .. drones.Select(drone =>
                drone["path"].Items is { Count: > 0 } steps && steps.Count == drones[0]["path"].Items.Count
                    ? steps.Select(Read).ToArray()
                    : throw drone["path"].Error("must have one item for each step, as every drone's does")
            ),
        ];
    }

    /// <summary>A result of <c>charge</c>, or null for a file that is something else.</summary>
    public static List<Booking>? ReadSchedule(string path, Scenario scenario)
    {
        var root = SettingParser.Parse(TextFile.Read(path), path, "the plan");
        if (root.Find("tasks") is not { } tasks)
            return null;
        CheckFormat(root);
        if (scenario.Charging is null)
            throw root.Error("is a charging schedule, and the scenario has no \"charging\"");
        if (root.Is("ignores_conflicts"))
            throw root.Error("ignores conflicts, so it is only a bound and must not be flown");
        if (tasks.Items.Count == 0)
            throw tasks.Error("must list at least one task");
        return
        [
            .. tasks.Items.Select(task =>
            {
                if (task.Find("helper") is { } helper)
                {
                    throw helper.Error(
                        "puts two chargers over one sensor, which is never flown; "
                            + "charge again with no second_source_gain"
                    );
                }
                var (at, startS) = (InAirspace(task["at"], scenario), Number(task["start_s"], 0));
                return new Booking(
                    new HoverTask(at, Number(task["end_s"], startS) - startS, []),
                    Whole(task["drone"], 0, scenario.Fleet.Drones.Count - 1),
                    startS
                );
            }),
        ];
    }

    private static void CheckFormat(Setting root)
    {
        if (root.Find("format") is { Number: > SolverFiles.Format } format)
        {
            throw format.Error(
                $"is {format.Label}, and this SwarmControl reads up to {SolverFiles.Format}; upgrade it"
            );
        }
    }

    private static Vec3 InAirspace(Setting place, Scenario scenario)
    {
        var (at, air) = (Place(place), scenario.Airspace);
        var heightM = scenario.Terrain.ToAgl(at).Z;
        return
            heightM < air.MinAltM - 1e-6
            || heightM > air.MaxAltM + 1e-6
            || new Area(air.Barred, Router.FenceM).Contains(at.XY)
            ? throw place.Error("is outside the scenario's altitude band, or in a no-fly zone")
            : at;
    }
}
