using System.Globalization;
using SwarmControl.Engine.Live;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Sitl;

/// <summary>
/// The test assembly as a program: one emulated vehicle that is started as a firmware's SITL build is. It takes the
/// arguments of ArduCopter, or the variables and scripts of PX4.
/// </summary>
internal static class StandIn
{
    /// <summary>Writes a binary that runs it.</summary>
    /// <param name="first">Shell commands for each vehicle to run before it starts.</param>
    public static string Binary(Scratch scratch, string firmware, string first = "")
    {
        var help = firmware == "px4" ? "px4 [-h|-d] [<rootfs_directory>]" : "--model MODEL --speedup SPEEDUP";
        Directory.CreateDirectory(scratch[$"{firmware}/bin"]);
        Directory.CreateDirectory(scratch[$"{firmware}/etc/init.d-posix/airframes"]);
        scratch.Write($"{firmware}/etc/init.d-posix/airframes/10040_sihsim_quadx", "");
        return Script(
            scratch,
            $"{firmware}/bin/{firmware}",
            $"""
            [ "$1" = -h ] && echo '{help}' && exit
            echo $$ >pid
            {first}
            DOTNET_EnableDiagnostics=0 exec dotnet '{typeof(StandIn).Assembly.Location}' {firmware} "$@"
            """
        );
    }

    public static string Script(Scratch scratch, string name, string commands)
    {
        var path = scratch.Write(name, $"#!/bin/sh\n{commands}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return path;
    }

    public static void Main(string[] args)
    {
        var isPx4 = args[0] == "px4";
        string Given(string option, string variable) =>
            isPx4 ? Environment.GetEnvironmentVariable(variable)! : args[Array.IndexOf(args, option) + 1];
        var home = isPx4
            ? [Given("", "PX4_HOME_LAT"), Given("", "PX4_HOME_LON"), Given("", "PX4_HOME_ALT")]
            : Given("--home", "").Split(',');
        var id = isPx4 ? File.ReadLines("px4-rc.simulator").First().Split(' ')[^1] : Given("--sysid", "");
        var speed = double.Parse(Given("--speedup", "PX4_SIM_SPEED_FACTOR"), CultureInfo.InvariantCulture);
        var scenario = ScenarioReader
            .Read(
                Repository.File("scenarios/sitl.json"),
                [
                    $$"""origin={"lat": {{home[0]}}, "lon": {{home[1]}}, "alt_m": {{home[2]}}}""",
                    "fleet.count=1",
                    $$"""fleet.drones=[{"pad": [0, 0], "system_id": {{id}}}]""",
                ]
            )
            .Scenario;
        var (clock, port) = (new Clock(), Given("--serial0", "SWARMCONTROL_PORT").Split(':')[^1]);
        using var link = new Link("air", new AsFirmware(LinkAddress.Parse($"udpout:127.0.0.1:{port}").Open()), clock);
        using var emulator = new Emulator(
            scenario,
            link,
            clock,
            isPx4 ? Firmware.Px4 : Firmware.Ardupilot,
            isFactoryFresh: true
        );
        emulator.HasCrew = false;
        var (vehicle, thrust) = (emulator.Vehicles[0], isPx4 ? "SIH_T_MAX" : "SIM_ENGINE_MUL");
        (vehicle.Parameters[isPx4 ? "SYS_AUTOSTART" : "SIM_SPEEDUP"], vehicle.Parameters[thrust]) = (10040, 1);
        Console.WriteLine($"stand-in {id} has started");
        while (true)
        {
            clock.AdvanceBy(TimeSpan.FromSeconds(Clock.QuantumS).Ticks);
            Thread.Sleep(TimeSpan.FromSeconds(Clock.QuantumS / speed));
            if (vehicle.Parameters[thrust] == 0)
                File.WriteAllText("crashed", "");
        }
    }

    /// <summary>
    /// Gives a firmware's version in place of the emulator's, so that faults are injected by parameters.
    /// </summary>
    private sealed class AsFirmware(ITransport inner) : ITransport
    {
        public string? Trouble => inner.Trouble;

        public void Poll(Receive receive) => inner.Poll(receive);

        public void Send(object? peer, ReadOnlySpan<byte> bytes)
        {
            var packet = new Packet(bytes);
            if (packet.Is(out AutopilotVersion version))
            {
                var frame = new byte[Packet.LongestBytes];
                bytes = frame.AsSpan(
                    0,
                    Packet.Write(frame, version with { FlightSwVersion = 0x0909_0900 }, packet.From, 0, false)
                );
            }
            inner.Send(peer, bytes);
        }

        public void Dispose() => inner.Dispose();
    }
}
