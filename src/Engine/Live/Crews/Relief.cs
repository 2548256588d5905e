using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Crews;

/// <summary>Launches replacements so that each is on station before the tired drone must leave.</summary>
internal sealed class Relief(Site site, Trips trips, Roster roster)
{
    /// <summary>How early a reliever aims to arrive, for traffic and for a station that moves away.</summary>
    private const double EarlyS = 25;

    /// <summary>How near its station a reliever waits, so that it does not push at the drone it replaces.</summary>
    public double StandOffM => 2.5 * site.ClearanceM;

    public void HandOver(Muster muster)
    {
        for (var i = 0; i < muster.Drones.Length; i++)
        {
            if (roster.Roles[i] != Role.Relieving || roster.Posts[i] is not { } station)
                continue;
            if (roster.Holder(station) is not { } tired)
            {
                roster.Post(i, Role.Holding, station);
            }
            else if (
                muster.Drones[i].At.DistanceTo(station.At.AtHeight(site.StationAltM))
                < (2 * StandOffM) + (0.1 * site.LinkM())
            )
            {
                var leaver = muster.Drones[tired];
                roster.Notes.Add(
                    $"{leaver.Spec.Id} leaves for home, battery {Math.Floor(100 * leaver.BatteryJ / leaver.Spec.BatteryJ)} %; {muster.Drones[i].Spec.Id} took over"
                );
                roster.Post(i, Role.Holding, station);
            }
        }
    }

    /// <summary>
    /// Schedules backwards from each deadline. With k spares, a relief cannot launch until the drone relieved k turns earlier
    /// has been home for a battery, so drones that took off together are relieved early and in turn.
    /// </summary>
    public void Launch(List<Station> posts, Muster muster)
    {
        var due = posts
            .Select(station => Due(station, muster))
            .OfType<Turn>()
            .OrderBy(turn => turn.LaunchInS)
            .ToArray();
        var spares = muster.Usable - posts.Count;
        // One spare in three stays out of the rota, for a failure or a new station.
        var slots = Math.Max(1, spares - (spares / 3));
        for (var j = due.Length - 1 - slots; j >= 0; j--)
            due[j] = due[j] with { LaunchInS = Math.Min(due[j].LaunchInS, due[j + slots].LaunchInS - due[j].CycleS) };

        foreach (var turn in due.Where(turn => turn.LaunchInS <= site.StepS))
        {
            if (Freshest(muster, turn.Station, muster.SlackS[turn.Tired]) is not { } spare)
                continue;
            roster.Post(spare, Role.Relieving, turn.Station);
            roster.Notes.Add($"{muster.Drones[spare].Spec.Id} launches to relieve {muster.Drones[turn.Tired].Spec.Id}");
        }
    }

    /// <summary>The spare that could hold a station longest, if it would still be there well after some time from now.</summary>
    public int? Freshest(Muster muster, Station station, double afterS)
    {
        var (best, longestS) = ((int?)null, Trips.ShortestStayS);
        for (var i = 0; i < muster.Drones.Length; i++)
        {
            if (roster.Roles[i] != Role.Idle || !muster.IsFree(i))
                continue;
            var trip = trips.To(muster.Drones[i], station.At);
            if (trip.StayS > longestS && trip.Seconds + trip.StayS > (1.25 * afterS) + Trips.ShortestStayS)
                (best, longestS) = (i, trip.StayS);
        }
        return best;
    }

    private Turn? Due(Station station, Muster muster)
    {
        if (roster.Holder(station) is not { } tired || roster.Reliever(station) is not null)
            return null;
        var drone = muster.Drones[tired];
        var trip = trips.To(drone, station.At);
        var leavesInS = Math.Min(muster.SlackS[tired], trip.Seconds + trip.StayS);
        if (leavesInS > muster.LeftS + EarlyS)
            return null;
        var etaS = trips.SpareEtaS(trips.FromHomeM(station.At));
        var downS = (site.StationAltM / drone.Spec.MaxClimbMps) + site.Margins.LandS;
        return new Turn(
            station,
            tired,
            leavesInS - (1.05 * etaS) - EarlyS,
            (2 * etaS) + downS + drone.Spec.SwapS + EarlyS
        );
    }

    /// <param name="CycleS">From the reliever's launch until the tired drone is ready again.</param>
    private sealed record Turn(Station Station, int Tired, double LaunchInS, double CycleS);
}
