using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Flights;

/// <summary>Vehicles in processes of their own: real firmware, or the emulator.</summary>
internal sealed class VehicleProcesses : IDisposable
{
    /// <summary>Whether each flight's folder is kept, with the vehicles' own logs in it.</summary>
    private static readonly bool Keeps = Environment.GetEnvironmentVariable("SWARMCONTROL_KEEP") is not null;

    private readonly List<Process> vehicles = [],
        programs = [];

    /// <param name="fleet">emulator, ardupilot, px4 or mixed.</param>
    /// <param name="changes">To the scenario that the vehicles are laid out and emulated by.</param>
    public VehicleProcesses(string fleet, params string[] changes)
    {
        IsEmulated = fleet == "emulator";
        Speed = IsEmulated ? "8" : Environment.GetEnvironmentVariable("SWARMCONTROL_SITL_SPEED") ?? "1";
        if (IsEmulated)
        {
            using var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
            var port = ((IPEndPoint)probe.Client.LocalEndPoint!).Port;
            Links.Add($"udpin:127.0.0.1:{port}");
            Start([
                "emulate",
                Scenario,
                "--link",
                $"udpout:127.0.0.1:{port}",
                "--speed",
                Speed,
                .. changes.SelectMany(change => new[] { "--set", change }),
            ]);
            return;
        }

        var copter = fleet == "px4" ? "" : Binary("SWARMCONTROL_ARDUCOPTER");
        var px4 = fleet == "ardupilot" ? "" : Binary("SWARMCONTROL_PX4");
        Assert.True(
            NetworkInterface
                .GetAllNetworkInterfaces()
                .SelectMany(card => card.GetIPProperties().UnicastAddresses)
                .All(own => IPAddress.IsLoopback(own.Address)),
            "Both firmwares listen on every interface. Run these tests in a network namespace "
                + "that has only loopback; docs/firmware.md says how."
        );
        var scenario = ScenarioReader.Read(Scenario, changes).Scenario;
        var frame = scenario.Origin!.Frame();
        var pads = Emulator.PadsFor(scenario, Deployment.SiteFor(scenario, Control.Stream));
        foreach (var (i, pad) in pads.Select(scenario.Terrain.ToLocal).Index())
        {
            var folder = Directory.CreateDirectory(Scratch[$"vehicle{i}"]).FullName;
            if (fleet == "px4" || (fleet == "mixed" && i == 1))
                StartPx4(px4, i, frame.ToGeo(pad), folder);
            else
                StartCopter(copter, i, frame.ToGeo(pad), folder);
        }
    }

    public static string Scenario { get; } = Repository.File("scenarios/sitl.json");

    public Scratch Scratch { get; } = new();

    public bool IsEmulated { get; }

    public string Speed { get; }

    public List<string> Links { get; } = [];

    /// <summary>The options that connect a command to these vehicles and let it arm them.</summary>
    public string[] Arming => ["--link", .. Links, "--speed", Speed, "--set-params", "--arm", "--yes"];

    /// <summary>Everything that our programs have printed.</summary>
    public System.Collections.Concurrent.ConcurrentQueue<string> Printed { get; } = new();

    public Process Start(params string[] args) =>
        Spawn(new("dotnet", [Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"), .. args]), programs);

    public void Succeeds(Process program)
    {
        Assert.True(program.WaitForExit(TimeSpan.FromMinutes(15)), string.Join('\n', Printed));
        program.WaitForExit();
        Assert.True(program.ExitCode == 0, string.Join('\n', Printed));
    }

    public void Stop(int vehicle) => vehicles[vehicle].Kill(entireProcessTree: true);

    public void Dispose()
    {
        foreach (var process in vehicles.Concat(programs))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }
        if (!Keeps)
            Scratch.Dispose();
    }

    private static string Binary(string variable)
    {
        var path = Environment.GetEnvironmentVariable(variable);
        Skip.If(path is null, $"{variable} does not name the firmware's binary");
        return Path.GetFullPath(path);
    }

    private void StartCopter(string binary, int i, GeoPoint home, string folder)
    {
        var defaults = Path.GetFullPath(
            "../../../Tools/autotest/default_params/copter.parm",
            Path.GetDirectoryName(binary)!
        );
        File.WriteAllText(
            Path.Combine(folder, "pack.parm"),
            $"BATT_CAPACITY 10000\nLOG_BACKEND_TYPE {(Keeps ? 1 : 0)}\n"
        );
        Links.Add($"tcp:127.0.0.1:{5760 + (10 * i)}");
        string[] args =
        [
            "-w",
            "--model",
            "+",
            "-I",
            $"{i}",
            "--sysid",
            $"{i + 1}",
            "--speedup",
            Speed,
            "--home",
            $"{home.LatDeg},{home.LonDeg},{home.AmslM},0",
            "--defaults",
            $"{defaults},pack.parm",
        ];
        Spawn(new(binary, args) { WorkingDirectory = folder }, vehicles);
    }

    private void StartPx4(string binary, int i, GeoPoint home, string folder)
    {
        var start = new ProcessStartInfo(
            binary,
            ["-d", "-i", $"{i}", "-w", folder, Path.GetFullPath("../etc", Path.GetDirectoryName(binary)!)]
        );
        (string, string)[] settings =
        [
            ("SIM_MODEL", "sihsim_quadx"),
            ("SIMULATOR", "sihsim"),
            ("SIM_SPEED_FACTOR", Speed),
            ("HOME_LAT", $"{home.LatDeg}"),
            ("HOME_LON", $"{home.LonDeg}"),
            ("HOME_ALT", $"{home.AmslM}"),
            ("PARAM_SDLOG_MODE", Keeps ? "0" : "-1"),
            ("PARAM_SIM_BAT_DRAIN", "1200"),
            ("PARAM_SIM_BAT_MIN_PCT", "0"),
        ];
        foreach (var (name, value) in settings)
            start.Environment[$"PX4_{name}"] = value;
        Links.Add($"udpin:127.0.0.1:{14540 + i}");
        Spawn(start, vehicles);
    }

    private Process Spawn(ProcessStartInfo start, List<Process> list)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        var process = Process.Start(start)!;
        list.Add(process);
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;

        void Keep(object sender, DataReceivedEventArgs line)
        {
            if (list == programs && line.Data is not null)
                Printed.Enqueue(line.Data);
        }
    }
}
