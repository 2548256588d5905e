using System.Security.Cryptography;
using SwarmControl.Engine;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Sim.Sitl;

/// <summary>PX4 with its built-in simulator, SIH.</summary>
/// <param name="scripts">The <c>etc</c> folder of its build, which holds its start-up scripts.</param>
internal sealed class Px4Sitl(string binary, string scripts) : SitlFirmware(binary)
{
    private const string Airframe = "sihsim_quadx";

    /// <summary>
    /// An instance's number names its lock and its socket in /tmp. Ours are drawn from far above those that people use.
    /// </summary>
    private const int FirstInstance = 10_000,
        LastInstance = 1_000_000_000;

    public override Autopilot Autopilot => Autopilot.Px4;

    /// <param name="place">What an error names.</param>
    /// <exception cref="InputException">Its start-up scripts are not beside it, or lack the simulator.</exception>
    public static Px4Sitl At(string binary, string place)
    {
        var scripts = Path.GetFullPath("../etc", Path.GetDirectoryName(binary)!);
        var airframes = Path.Combine(scripts, "init.d-posix", "airframes");
        if (!Directory.Exists(airframes))
            throw new InputException(place, $"PX4 needs its start-up scripts in {scripts}; name it inside its build");
        return Directory.EnumerateFiles(airframes, $"*_{Airframe}").Any()
            ? new Px4Sitl(binary, scripts)
            : throw new InputException(place, $"this PX4 has no {Airframe} airframe; it needs 1.14 or later");
    }

    public override Launch Prepare(SitlVehicle vehicle, double speed)
    {
        var (drone, home) = (vehicle.Drone, vehicle.Home);
        (string Name, double Value)[] parameters =
        [
            ("MAV_SYS_ID", vehicle.SystemId),
            ("SIM_BAT_DRAIN", Math.Round(drone.BatteryJ / DrawW(drone))),
            ("SIM_BAT_MIN_PCT", 0),
            // Its defaults, which its own script lengthens by the speed for a station that is not in step.
            ("COM_DL_LOSS_T", 10),
            ("COM_OF_LOSS_T", 1),
            // These two reschedule themselves at arming, which can stop the simulated sensors on a busy machine.
            ("IMU_GYRO_CAL_EN", 0),
            ("MBE_ENABLE", 0),
            // It logs the usual topics while it is armed. Its default adds every sensor sample.
            ("SDLOG_MODE", 0),
            ("SDLOG_PROFILE", 1),
        ];
        // PX4 looks for these two scripts on the PATH. It runs the first before any module reads the system id.
        File.WriteAllLines(
            Path.Combine(vehicle.Folder, "px4-rc.simulator"),
            [
                .. parameters.Select(parameter => $"param set {parameter.Name} {parameter.Value}"),
                ". etc/init.d-posix/px4-rc.simulator",
            ]
        );
        // Its own opens five links, one of them to any ground station on this machine.
        File.WriteAllText(
            Path.Combine(vehicle.Folder, "px4-rc.mavlink"),
            "mavlink start -x -r 4000000 -u 0 -o \"$SWARMCONTROL_PORT\"\n"
        );
        var instance = RandomNumberGenerator.GetInt32(FirstInstance, LastInstance);
        return new Launch(
            [Binary, "-d", "-i", $"{instance}", "-w", vehicle.Folder, scripts],
            new()
            {
                ["PATH"] = $".:{Environment.GetEnvironmentVariable("PATH")}",
                ["SWARMCONTROL_PORT"] = Launch.Port,
                ["PX4_SYS_AUTOSTART"] = "",
                ["PX4_SIM_MODEL"] = Airframe,
                ["PX4_SIMULATOR"] = "sihsim",
                ["PX4_SIM_SPEED_FACTOR"] = $"{speed}",
                ["PX4_HOME_LAT"] = $"{home.LatDeg:0.0000000}",
                ["PX4_HOME_LON"] = $"{home.LonDeg:0.0000000}",
                ["PX4_HOME_ALT"] = $"{home.AmslM:0.00}",
            },
            vehicle.Folder,
            vehicle.LogPath,
            [$"/tmp/px4_lock-{instance}", $"/tmp/px4-sock-{instance}"]
        );
    }
}
