using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Keeps one vehicle's mission the same as the return route that guidance wants it to hold.</summary>
internal sealed class RouteStore
{
    /// <summary>Time for a commit to take effect, and for PX4 to check the new mission and object to it.</summary>
    private const double SettleS = 0.5;

    /// <summary>A route is stored again when the vehicle's altitude offset has moved this far on the ground.</summary>
    private const double MostOffsetChangeM = 0.5;

    /// <summary>
    /// What the smallest flight controllers that run ArduCopter hold. More would be cut off, with the landing.
    /// </summary>
    private const int MostItems = 300;

    private const int FailuresBeforeNote = 3;

    private readonly Deployment deployment;
    private readonly Vehicle vehicle;
    private readonly Action<string> note;

    /// <summary>The items of <see cref="Stored"/>, or null while the vehicle may hold others.</summary>
    private IReadOnlyList<MissionItem>? held;
    private AtomicUpload? upload;
    private ReturnRoute? wanted,
        sent;
    private bool mayStore,
        isBusy;
    private double offsetM,
        restUntilS;
    private int forgettings,
        failures;

    public RouteStore(Deployment deployment, Vehicle vehicle, Action<string> note)
    {
        (this.deployment, this.vehicle, this.note) = (deployment, vehicle, note);
        vehicle.State.Said += (_, text) => HearRejection(text);
        vehicle.On<MissionAck>(HearOtherUpload);
    }

    /// <summary>The route that the vehicle has confirmed. One that is being stored may have replaced it.</summary>
    public ReturnRoute? Stored { get; private set; }

    /// <summary>The route that the vehicle last refused to fly, until it has taken one.</summary>
    public ReturnRoute? Rejected { get; private set; }

    /// <summary>Whether the mission may be changing at this moment, so that it must not be started.</summary>
    public bool IsChanging => NowS - upload?.CommittedS < SettleS;

    private double NowS => vehicle.Clock.NowS;

    private double OffsetM => deployment.DatumOf(vehicle).OffsetM;

    /// <summary>Ends all knowledge of the vehicle's mission.</summary>
    public void Forget() => (Stored, held, forgettings) = (null, null, forgettings + 1);

    /// <summary>Called every tick.</summary>
    /// <param name="route">Null keeps the one that is stored.</param>
    /// <param name="isAllowed">Whether the vehicle is ours, and is disarmed or following setpoints.</param>
    public void Keep(ReturnRoute? route, bool isAllowed)
    {
        (wanted, mayStore) = (route ?? Stored, isAllowed && vehicle.IsHeard && !vehicle.IsDoubled);
        var isHeld = wanted == Stored && held is not null && Math.Abs(OffsetM - offsetM) < MostOffsetChangeM;
        if (wanted is not null && !isHeld && mayStore && !isBusy && NowS >= restUntilS)
            Clock.RunDetached(Store(wanted));
    }

    private async Task Store(ReturnRoute route)
    {
        var (autopilot, then, withOffsetM) = (vehicle.Autopilot, forgettings, OffsetM);
        var items = autopilot.ForUpload(
            ListKind.Mission,
            autopilot.RouteItems([.. route.Waypoints.Select(at => deployment.ToGeo(vehicle, at))])
        );
        bool MayGoOn() => mayStore && wanted == route && forgettings == then && !HasLeftSetpoints();

        var isFile = autopilot == Autopilot.ArduPilot;
        (isBusy, sent) = (true, route);
        upload = isFile
            ? new MissionFileUpload(vehicle, items, held, MayGoOn)
            : new BufferedUpload(vehicle, items, MayGoOn);
        var isStored = items.Count <= MostItems && await upload.Run();
        if (isStored && !isFile)
            await vehicle.Clock.Delay(SettleS);
        isBusy = false;

        if (isStored && forgettings == then)
        {
            (Stored, held, offsetM, failures, Rejected) = (route, items, withOffsetM, 0, null);
            return;
        }
        held = double.IsFinite(upload.CommittedS) ? null : held;
        restUntilS = NowS + (isFile ? 1 : BufferedUpload.AbandonS);
        if (MayGoOn() && ++failures == FailuresBeforeNote)
        {
            note(
                $"has not stored its return route of {items.Count} items in {failures} tries, and waits until it has; "
                    + $"check its link{(isFile ? ", and that BRD_OPTIONS leaves MAVFTP on" : "")}"
            );
        }
    }

    /// <summary>A heartbeat can show this between two ticks.</summary>
    private bool HasLeftSetpoints() => vehicle.State.IsArmed && vehicle.State.Mode != vehicle.Autopilot.Modes.Stream;

    private void HearRejection(string text)
    {
        if (!vehicle.Autopilot.RejectsMission(text))
            return;
        Forget();
        restUntilS = NowS + BufferedUpload.AbandonS;
        if (Rejected is null)
            note("will not fly its return route, and would hover if it lost us before it has another; check its fence");
        Rejected = sent;
    }

    private void HearOtherUpload(MissionAck ack)
    {
        var mayBeOurs = isBusy || NowS - upload?.CommittedS < BufferedUpload.AbandonS;
        if (ack is not { MissionType: ListKind.Mission, Type: MissionResult.Accepted } || mayBeOurs || Stored is null)
            return;
        Forget();
        note("was given a mission by another ground station; its return route is stored again");
    }
}
