using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;

namespace SwarmControl.Tests.Engine;

public class MissionTimetableTests
{
    /// <summary>Out at full speed, a wait, and a slow walk.</summary>
    private static List<Waypoint> Corners(double launchS) =>
        [
            new(launchS + 14, new Vec3(0, 0, 40)),
            new(launchS + 44, new Vec3(450, 0, 40)),
            new(launchS + 144, new Vec3(451, 0, 40)),
            new(launchS + 244, new Vec3(451, 150, 40)),
        ];

    [Fact]
    public void What_a_take_off_and_a_transit_lose_is_made_up_in_the_next_hold()
    {
        var (startS, legs) = new MissionTimetable(Sites.With().Fleet.Standard, MissionPace.Px4, Corners(0)).From(0);

        Assert.Equal(0, startS);
        Assert.InRange(legs[0].LateS, 8, 25);
        Assert.Equal(100 - legs[0].LateS, legs[1].HoldS, 3.0);
        Assert.All(legs.Skip(1), leg => Assert.Equal(0, leg.LateS, 1.0));
        Assert.Equal(1.5, legs[2].SpeedMps, 0.05);
    }

    [Fact]
    public void A_later_mission_starts_early_enough_to_be_on_station_in_time()
    {
        var (startS, legs) = new MissionTimetable(Sites.With().Fleet.Standard, MissionPace.Px4, Corners(300)).From(300);

        Assert.InRange(startS, 280, 292);
        Assert.All(legs, leg => Assert.Equal(0, leg.LateS, 1.0));
    }

    [Fact]
    public void Only_ArduCopter_stops_before_a_much_slower_leg()
    {
        double HoldS(MissionPace pace) =>
            new MissionTimetable(Sites.With().Fleet.Standard, pace, Corners(0)).From(0).Legs[0].HoldS;

        Assert.Equal((1, 0), (HoldS(MissionPace.ArduCopter), HoldS(MissionPace.Px4)));
    }
}
