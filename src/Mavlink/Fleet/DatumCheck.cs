using SwarmControl.Engine.Events;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>What the operator is told of each vehicle's <see cref="AltitudeDatum"/>.</summary>
internal static class DatumCheck
{
    private const string Topic = "altitude";

    /// <summary>A larger offset is more likely a wrong origin or terrain than a receiver's error.</summary>
    private const double MostOffsetM = 10;

    /// <summary>If an offset this large is really a slope, correcting it uses up the tracking margin.</summary>
    private const double NotableOffsetM = 2;

    /// <summary>How much colder the standard atmosphere is for each metre of height.</summary>
    private const double LapseCPerM = 0.0065;

    /// <summary>
    /// ArduCopter turns pressure into height by the air's temperature. Unless it is told that, it takes its barometer's
    /// own, up to 35 degrees, and the error does not show on the ground.
    /// </summary>
    public static async Task<Finding[]> AirTemperature(Vehicle vehicle) =>
        vehicle.Autopilot == Autopilot.ArduPilot && await vehicle.Parameters.Read("BARO_GND_TEMP") is 0
            ?
            [
                new Finding(
                    Topic,
                    Verdict.Warn,
                    "BARO_GND_TEMP is 0, so it guesses the air's temperature, and its height over its pad "
                        + "is wrong by 1 % for "
                        + "each 3 °C of error. Set it to the air's temperature at the pad plus "
                        + $"{LapseCPerM * (vehicle.State.Home?.AmslM ?? 0):0} °C, which is that at sea level"
                ),
            ]
            : [];

    /// <summary>The row of the preflight table.</summary>
    public static Finding Before(Deployment deployment, int index)
    {
        var (scenario, pad) = (deployment.Scenario, deployment.Site.Pads[index]);
        var offsetM = deployment.DatumOf(deployment.Vehicles[index]).OffsetM;
        var (ground, side) = (scenario.Terrain.IsFlat ? "origin" : "terrain", offsetM > 0 ? "above" : "below");
        if (Math.Abs(offsetM) > Math.Min(MostOffsetM, scenario.Airspace.MinAltM / 2))
        {
            return new Finding(
                Topic,
                Verdict.Fail,
                pad.Z != 0
                    ? $"it stands {Math.Abs(offsetM):0} m {side} the height of its pad; correct that height in "
                        + "fleet.drones[].pad, or origin.alt_m"
                    : $"it stands {Math.Abs(offsetM):0} m {side} the {ground}, so every height would be wrong by that; "
                        + $"set origin.alt_m to {scenario.Origin!.AmslM + offsetM:0}"
                        + (scenario.Terrain.IsFlat ? ", or leave it out" : "")
            );
        }

        var reading = $"it reads {Math.Abs(offsetM):0.0} m {side} its pad, and every altitude is corrected by that";
        return Math.Abs(offsetM) > NotableOffsetM
            ? new Finding(
                Topic,
                Verdict.Warn,
                $"{reading}. If the pad really is that far {side} the {ground}, give its height in fleet.drones[].pad"
            )
            : new Finding(Topic, Verdict.Pass, reading);
    }

    /// <summary>Reports each arming and landing of a flight, and warns of a drift beyond the margins.</summary>
    public static void Watch(Deployment deployment, Func<double> nowS, Action<RunEvent> observe)
    {
        foreach (var (i, vehicle) in deployment.Vehicles.Index())
        {
            var datum = deployment.DatumOf(vehicle);
            if (datum.DriftM is { } meanwhileM)
                Landed(meanwhileM);
            if (vehicle.State.IsArmed && deployment.Earlier?.Vehicles[i].IsArmed != true)
                Armed();
            datum.Held += Armed;
            datum.Drifted += Landed;

            void Armed() => observe(new DatumTaken(nowS(), i, datum.OffsetM));

            void Landed(double driftM)
            {
                observe(new DatumTaken(nowS(), i, datum.OffsetM, driftM));
                if (Math.Abs(driftM) > AltitudeDatum.AbsorbedDriftM)
                    observe(new Note(nowS(), Excess(deployment.Scenario.Fleet.Drones[i].Id, driftM)));
            }
        }
    }

    private static string Excess(string id, double driftM)
    {
        var roomM = Math.Ceiling(Math.Abs(driftM) - AltitudeDatum.AbsorbedDriftM);
        return $"{id} was {Math.Abs(driftM):0.0} m {(driftM > 0 ? "lower" : "higher")} than it reported by the end of "
            + $"its flight, and the margins absorb {AltitudeDatum.AbsorbedDriftM} m; add {2 * roomM} m to "
            + $"airspace.separation_m, and take {roomM} m off each edge of the altitude band";
    }
}
