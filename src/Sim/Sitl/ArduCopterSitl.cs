using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Sim.Sitl;

/// <summary>ArduCopter with its built-in quadcopter. It needs no file from its source tree.</summary>
internal sealed class ArduCopterSitl(string binary) : SitlFirmware(binary)
{
    /// <summary>What the built-in quadcopter draws in a hover, measured from its log.</summary>
    private const double HoverA = 28;

    /// <summary>
    /// Of the standard atmosphere, which its simulated barometer follows. It takes BARO_GND_TEMP for the temperature at
    /// sea level, however high it stands.
    /// </summary>
    private const double SeaLevelC = 15;

    /// <summary>Serial ports on which it would otherwise listen by TCP.</summary>
    private static readonly int[] UnusedPorts = [1, 2, 5, 6, 7, 8];

    /// <summary>The simulated airframe and compass, and the calibrations without which it does not arm.</summary>
    private static readonly (string Name, double Value)[] Airframe =
    [
        ("FRAME_CLASS", 1),
        ("FRAME_TYPE", 0),
        ("MOT_THST_HOVER", 0.39),
        ("MOT_BAT_VOLT_MIN", 9.6),
        ("MOT_BAT_VOLT_MAX", 12.8),
        ("ATC_RAT_YAW_P", 0.3),
        ("BATT_MONITOR", 4),
        ("SIM_BARO_RND", 0),
        .. Axes(["COMPASS_OFS", "COMPASS_OFS2", "COMPASS_OFS3"], 5, 13, -18),
        .. Axes(["INS_ACCOFFS", "INS_ACC2OFFS"], 0.001, 0.001, 0.001),
        .. Axes(["INS_ACCSCAL", "INS_ACC2SCAL"], 1.001, 1.001, 1.001),
        .. Enumerable
            .Range(1, 4)
            .SelectMany(channel => new[] { ($"RC{channel}_MIN", 1000.0), ($"RC{channel}_MAX", 2000) }),
    ];

    public override Autopilot Autopilot => Autopilot.ArduPilot;

    public override Launch Prepare(SitlVehicle vehicle, double speed)
    {
        const string Defaults = "defaults.parm";
        var (drone, home) = (vehicle.Drone, vehicle.Home);
        (string Name, double Value)[] own =
        [
            ("BATT_CAPACITY", Math.Round(1000 * HoverA * drone.BatteryJ / DrawW(drone) / 3600)),
            ("BARO_GND_TEMP", SeaLevelC),
        ];
        File.WriteAllLines(
            Path.Combine(vehicle.Folder, Defaults),
            Airframe.Concat(own).Select(parameter => $"{parameter.Name} {parameter.Value}")
        );
        (string Option, string Value)[] options =
        [
            ("--model", "+"),
            ("--sysid", $"{vehicle.SystemId}"),
            ("--speedup", $"{speed}"),
            ("--home", $"{home.LatDeg:0.0000000},{home.LonDeg:0.0000000},{home.AmslM:0.00},0"),
            ("--defaults", Defaults),
            ("--rc-in-port", "0"),
            ("--serial0", $"udpclient:127.0.0.1:{Launch.Port}"),
            .. UnusedPorts.Select(port => ($"--serial{port}", "none")),
        ];
        return new Launch(
            [Binary, .. options.SelectMany(each => new[] { each.Option, each.Value })],
            [],
            vehicle.Folder,
            vehicle.LogPath,
            []
        );
    }

    private static IEnumerable<(string, double)> Axes(string[] names, double x, double y, double z) =>
        names.SelectMany(name => new[] { ($"{name}_X", x), ($"{name}_Y", y), ($"{name}_Z", z) });
}
