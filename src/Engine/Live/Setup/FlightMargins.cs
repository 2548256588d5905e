namespace SwarmControl.Engine.Live.Setup;

/// <summary>What the loop allows for a fleet that does not do exactly as it is told.</summary>
/// <param name="TrackingM">How far a drone may stray from its setpoint.</param>
/// <param name="HandOverM">Below this height over its pad, a drone's autopilot takes off and lands by itself.</param>
/// <param name="LaunchS">From the order to launch until the drone follows setpoints.</param>
/// <param name="LandS">From the hand-over until the motors stop.</param>
/// <param name="LegS">
/// Zero when drones follow a stream of setpoints. Otherwise they fly straight to waypoints, which change this often.
/// </param>
/// <param name="GaugeShare">The steps in which a battery is reported.</param>
/// <param name="CoastS">How long a drone flies on at its last velocity when setpoints stop, before it brakes.</param>
/// <param name="RouteErrorM">How far a drone that flies its return route by itself may stray from its legs.</param>
/// <param name="RouteSlowness">How many times longer a return route takes than at the drone's limits.</param>
/// <param name="ReturnFromMps">A drone that is faster is slowed by setpoints before it is handed to its route.</param>
internal sealed record FlightMargins(
    double TrackingM,
    double HandOverM,
    double LaunchS,
    double LandS,
    double LegS = 0,
    double GaugeShare = 0,
    double CoastS = 1,
    double RouteErrorM = 1,
    double RouteSlowness = 1,
    double ReturnFromMps = double.PositiveInfinity
)
{
    /// <summary>How near its spot a drone must be for its charger to be on.</summary>
    public double OnSpotM => 0.3 + TrackingM;
}
