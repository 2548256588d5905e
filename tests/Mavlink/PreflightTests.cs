using SwarmControl.Engine;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Mavlink;

public class PreflightTests
{
    [Fact]
    public void Default_failsafes_block_the_flight_and_are_changed_only_on_request()
    {
        using var bench = new Bench(isFactoryFresh: true, returnsStraight: true);

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check();
            Assert.Null(deployment);
            Assert.All(
                (string[])
                    [
                        "NAV_DLL_ACT is 0",
                        "COM_OBL_RC_ACT is 0",
                        "FS_GCS_ENABLE is 0",
                        "RTL_ALT is 1500",
                        "Set it to 1, or add --set-params",
                    ],
                cure => Assert.Contains(cure, table)
            );
            Assert.Empty(bench.Sent<ParamSet>());

            Assert.NotNull((await bench.Check(mayChange: true)).Deployment);
            Assert.NotNull((await bench.Check()).Deployment);
        });

        Assert.Equal([43, 50, 57], bench.Emulator.Vehicles.Select(vehicle => vehicle.ReturnHeightM));
        Assert.DoesNotContain(bench.Sent<CommandLong>(), command =>
            command.Command is Command.Arm or Command.SetMode or Command.TakeOff
        );
    }

    [Fact]
    public void On_a_hill_the_origins_altitude_is_guessed_through_the_terrain_and_a_return_is_measured_from_the_valley()
    {
        using var bench = new Bench(
            changes:
            [
                """
                terrain={"south_west": [-300, -300], "step_m": 200,
                  "heights_m": [[-40, 7, 7, 7], [7, 7, 7, 7], [7, 7, 7, 7], [7, 7, 7, 7]]}
                """,
                "airspace.max_alt_m=100",
                "radio.sensor_range_m=60",
            ],
            returnsStraight: true
        );

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(
                mayChange: true,
                scenario: bench.Scenario with
                {
                    Origin = bench.Scenario.Origin! with { AmslM = null },
                }
            );

            Assert.Equal(488, deployment!.Scenario.Origin!.AmslM!.Value, 0.5);
            Assert.InRange(ReturnHeights.Of(deployment.Site, 2), 61, 100);
            Assert.Contains("m over the lowest ground, above airspace.max_alt_m", table);
        });
    }

    [Theory]
    [InlineData(
        "origin.alt_m=0",
        "stands 488 m above the origin, so every height would be wrong by that; set origin.alt_m to 488"
    )]
    [InlineData("origin.lat=47.5", "m from the base; bring it nearer")]
    [InlineData("fleet.max_speed_mps=20", "it cannot keep up with fleet.max_speed_mps")]
    [InlineData("airspace.separation_m=15", "put them at least 20 m apart")]
    [InlineData("airspace.no_fly=[[[-9, -9], [9, -9], [0, 9]]]", "its pad is in a no-fly zone")]
    [InlineData("fleet.reserve=0.95", "too near the reserve")]
    public void A_scenario_that_does_not_fit_the_vehicles_fails_with_its_cure(string change, string cure)
    {
        using var bench = new Bench();

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(
                scenario: ScenarioReader.Read(Repository.File("scenarios/sitl.json"), change).Scenario
            );
            Assert.Null(deployment);
            Assert.Contains(cure, table);
        });
    }

    [Fact]
    public void Without_an_altitude_the_origin_takes_that_of_the_vehicles()
    {
        using var bench = new Bench();
        var scenario = bench.Scenario with { Origin = bench.Scenario.Origin! with { AmslM = null } };

        bench.Run(async () =>
            Assert.Equal(488, (await bench.Check(scenario: scenario)).Deployment!.Scenario.Origin!.AmslM)
        );
    }

    [Fact]
    public void A_failsafe_that_listens_for_another_station_fails_and_a_second_station_is_noted()
    {
        using var bench = new Bench();
        bench[1].Parameters["SYSID_MYGCS"] = 254;
        using var rival = bench.Clock.Every(1, () =>
            bench.AirLink.SendFirst(null, new Sender(254, 190), new Heartbeat(0, 6, 8, 0, 4))
        );

        bench.Run(async () =>
        {
            var table = (await bench.Check()).Table;
            Assert.Contains("d2 Fail link loss: SYSID_MYGCS is 254", table);
            Assert.Contains("another ground station (system 254)", table);
        });
    }

    [Fact]
    public void A_link_too_thin_for_setpoints_is_sent_to_waypoints()
    {
        using var bench = new Bench(budget: 600);

        bench.Run(async () => Assert.Contains("use --control mission", (await bench.Check()).Table));
    }

    [Fact]
    public void A_fleet_of_another_size_is_not_guessed_at()
    {
        using var bench = new Bench();
        var two = bench.Scenario with
        {
            Fleet = bench.Scenario.Fleet with { Drones = [.. bench.Scenario.Fleet.Drones.Take(2)] },
        };

        bench.Run(async () =>
            Assert.Contains(
                "--set fleet.count=3",
                (await Assert.ThrowsAsync<RefusedException>(() => bench.Check(scenario: two))).Message
            )
        );
    }

    [Fact]
    public void A_limit_on_return_heights_lowers_the_stations_or_is_refused()
    {
        var site = Deployment.SiteFor(
            Sites.With("airspace.max_return_alt_m=120", "fleet.lost_link=direct"),
            Control.Stream
        );

        Assert.InRange(ReturnHeights.Of(site, 4), 115, 120);
        Assert.InRange(ReturnHeights.Of(site, 0) - site.Band.StationM, site.ClearanceM, 12);
        Assert.Contains(
            "raise it to",
            Assert
                .Throws<InputException>(() =>
                    Deployment.SiteFor(
                        Sites.With("airspace.max_return_alt_m=60", "fleet.lost_link=direct"),
                        Control.Stream
                    )
                )
                .Message
        );
    }
}
