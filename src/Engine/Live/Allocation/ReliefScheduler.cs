using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>Launches replacements so that each is on station before the tired drone must leave.</summary>
internal sealed class ReliefScheduler(Site site, EnergyEstimator energy, TaskAllocation allocation)
{
    private readonly AllocationParameters parameters = allocation.Parameters;

    /// <summary>How near its station a reliever waits, so that it does not push at the drone it replaces.</summary>
    public double StandOffM => parameters.StandOffClearances * site.ClearanceM;

    public void HandOver(FleetAvailability fleet)
    {
        for (var i = 0; i < fleet.Drones.Length; i++)
        {
            if (allocation.Roles[i] != Role.Relieving || allocation.Stations[i] is not { } station)
                continue;
            if (allocation.Holder(station) is not { } tired)
            {
                allocation.Assign(i, Role.Holding, station);
            }
            else if (
                fleet.Drones[i].At.DistanceTo(station.Place)
                < (2 * StandOffM) + (parameters.ArrivedLinkShare * site.Ranges.LinkM())
            )
            {
                var leaver = fleet.Drones[tired];
                var percent = Math.Floor(100 * leaver.BatteryJ / leaver.Spec.BatteryJ);
                allocation.Notes.Add(
                    $"{leaver.Spec.Id} leaves for home, battery {percent} %; {fleet.Drones[i].Spec.Id} took over"
                );
                allocation.Assign(i, Role.Holding, station);
            }
        }
    }

    /// <summary>
    /// Schedules backwards from each deadline. With k spares, a relief cannot launch until the drone relieved k turns
    /// earlier has been home for a battery, so drones that took off together are relieved early and in turn.
    /// </summary>
    public void Launch(List<Station> stations, FleetAvailability fleet)
    {
        var due = stations
            .Select(station => Due(station, fleet))
            .OfType<Turn>()
            .OrderBy(turn => turn.LaunchInS)
            .ToArray();
        var spares = fleet.Usable - stations.Count;

        var slots = Math.Max(1, spares - (spares / parameters.SparesPerKept));
        for (var j = due.Length - 1 - slots; j >= 0; j--)
            due[j] = due[j] with { LaunchInS = Math.Min(due[j].LaunchInS, due[j + slots].LaunchInS - due[j].CycleS) };

        foreach (var turn in due.Where(turn => turn.LaunchInS <= site.StepS))
        {
            if (BestSpare(fleet, turn.Station, fleet.SlackS[turn.Tired]) is not { } spare)
                continue;
            allocation.Assign(spare, Role.Relieving, turn.Station);
            allocation.Notes.Add(
                $"{fleet.Drones[spare].Spec.Id} launches to relieve {fleet.Drones[turn.Tired].Spec.Id}"
            );
        }
    }

    /// <summary>
    /// The spare that could hold a station longest, if it would still be there well after some time from now.
    /// </summary>
    public int? BestSpare(FleetAvailability fleet, Station station, double afterS)
    {
        var (best, longestS) = ((int?)null, EnergyEstimator.ShortestStayS);
        for (var i = 0; i < fleet.Drones.Length; i++)
        {
            if (allocation.Roles[i] != Role.Idle || !fleet.IsFree(i))
                continue;
            var trip = energy.To(fleet.Drones[i], station.Place);
            if (
                trip.StayS > longestS
                && trip.Seconds + trip.StayS > (parameters.ReliefGainFactor * afterS) + EnergyEstimator.ShortestStayS
            )
            {
                (best, longestS) = (i, trip.StayS);
            }
        }
        return best;
    }

    private Turn? Due(Station station, FleetAvailability fleet)
    {
        if (allocation.Holder(station) is not { } tired || allocation.Reliever(station) is not null)
            return null;
        var drone = fleet.Drones[tired];
        var trip = energy.To(drone, station.Place);
        var leavesInS = Math.Min(fleet.SlackS[tired], trip.Seconds + trip.StayS);
        if (leavesInS > fleet.LeftS + parameters.ReliefEarlyS)
            return null;
        // The tired drone stays until the mesh has found its routes through the reliever.
        var (etaS, earlyS) = (energy.SpareEtaS(station.At), parameters.ReliefEarlyS + site.Mesh.RerouteS);
        var downS = (station.HeightM / drone.Spec.MaxClimbMps) + site.Margins.LandS;
        return new Turn(
            station,
            tired,
            leavesInS - (parameters.ReliefEtaFactor * etaS) - earlyS,
            (2 * etaS) + downS + drone.Spec.SwapS + earlyS
        );
    }

    /// <param name="CycleS">From the reliever's launch until the tired drone is ready again.</param>
    private sealed record Turn(Station Station, int Tired, double LaunchInS, double CycleS);
}
