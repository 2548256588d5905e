using SwarmControl.Engine.Live.Setup;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>The preflight's checks of one vehicle's link: how many it can carry, and what its rates call for.</summary>
internal sealed class LinkCheck
{
    /// <summary>
    /// How long PX4 must wait for a setpoint that does not come every tick. With a tenth of frames lost at random and
    /// 3.3 setpoints a second, its default of 1 s is passed every 6 minutes, and this every 100 hours.
    /// </summary>
    private const double OffboardLossS = 2;

    private const string Topic = "link",
        OffboardLoss = "COM_OF_LOSS_T";

    private readonly Vehicle vehicle;
    private readonly LinkShare share;
    private readonly Control control;

    public LinkCheck(GroundStation station, Vehicle vehicle, Control control)
    {
        (this.vehicle, share, this.control) = (vehicle, station.ShareOf(vehicle), control);
        share.Link.SettleBudget();
    }

    public static string Describe(Sender rival) =>
        rival.System == GroundStation.Address.System
            ? $"another ground station (system {rival.System}, component {rival.Component}) is on the link with our "
                + "own system id, as Mission Planner and QGroundControl have by default. Vehicles take its heartbeats "
                + "for ours, and will not return if they lose us; connect it through --forward"
            : $"another ground station (system {rival.System}) is on the link, "
                + "and may keep a failsafe from noticing our loss; connect it through --forward";

    /// <summary>Makes a requirement allow for setpoints that are few, of which some are lost.</summary>
    public Requirement Fit(Requirement requirement)
    {
        if (control != Control.Stream || requirement.Parameter != OffboardLoss || IsAtFullRate(share))
            return requirement;
        return requirement with
        {
            Corrected = seconds => requirement.Corrected(Math.Max(seconds, OffboardLossS)),
            Why =
                $"it does not suit a link that may carry only {LeastSetpointHz:0.#} setpoints a second: with less "
                + "it leaves Offboard when a few are lost, and with more it is slow to notice losing us. "
                + $"With less, this link carries {Most(IsAtFullRate)} of its {share.Vehicles} vehicles",
        };
    }

    public IEnumerable<Finding> Findings()
    {
        if (control == Control.Mission && vehicle.Autopilot == Autopilot.Px4)
        {
            yield return new Finding(
                Requirement.Failsafe,
                Verdict.Warn,
                "under --control mission, if it hears us and we cannot hear it, it holds until its pilot acts"
            );
        }

        if (
            vehicle.Autopilot == Autopilot.ArduPilot
            && (control == Control.Stored || (share with { IsCongested = true }).StickHz == 0)
        )
        {
            yield return new Finding(
                Requirement.Pilot,
                Verdict.Warn,
                $"{(control == Control.Stored ? "on a stored mission" : "on a link this full")} its sticks are not "
                    + "watched, so its pilot must take over with the mode switch"
            );
        }

        if (share.Link.BytesPerS is not { } budget)
            yield break;
        if (share.Link.IsBudgetAssumed)
        {
            yield return new Finding(
                Topic,
                Verdict.Warn,
                $"a telemetry radio is behind it, and is taken to run at {LinkAddress.UsualBaud} baud; "
                    + "--budget says what it carries if that is wrong"
            );
        }

        var carries = $"{budget:0} bytes a second cannot carry";
        yield return Finding.Of(
            Topic,
            !CarriesTelemetry(share)
                    ? $"{carries} the telemetry of {share.Vehicles} vehicles, only of {Most(CarriesTelemetry)}; "
                        + "add a link"
                : !Carries(share)
                    ? $"{carries} setpoints for {share.Vehicles} vehicles, only for {Most(Carries)}; "
                        + "use --control mission"
                : null,
            $"{share.PositionHz:0.#} positions a second, answers in {vehicle.RoundTrip.MeanS * 1000:0} ms, "
                + $"room for {Most(Carries)} vehicles"
        );
    }

    private double LeastSetpointHz =>
        1
        / Timing.TickS
        / Math.Min(LinkShare.MostTicksPerSetpoint, (share with { IsCongested = true }).TicksPerSetpoint);

    private static bool IsAtFullRate(LinkShare each) => (each with { IsCongested = true }).TicksPerSetpoint == 1;

    private static bool CarriesTelemetry(LinkShare each) => each.PositionHz >= LinkShare.LeastPositionHz;

    private bool Carries(LinkShare each) =>
        CarriesTelemetry(each)
        && (control != Control.Stream || each.TicksPerSetpoint <= LinkShare.MostTicksPerSetpoint);

    private int Most(Func<LinkShare, bool> fits) =>
        Enumerable.Range(1, GroundStation.Address.System - 1).Count(count => fits(share with { Vehicles = count }));
}
