using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SwarmControl.Tests.Cli;

/// <summary>Starts a one-node Slurm of its own on loopback, when Debian's slurm-wlm is installed and the tests run as root.</summary>
[Collection(nameof(Flights.FlightTests))]
public sealed class SlurmTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<Process> daemons = [];

    public void Dispose()
    {
        foreach (var daemon in daemons)
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }
        scratch.Dispose();
    }

    [SkippableFact]
    public void A_study_on_slurm_gives_the_same_rows_as_on_this_machine()
    {
        Skip.IfNot(File.Exists("/usr/sbin/slurmctld") && File.Exists("/usr/sbin/slurmd") && Environment.IsPrivilegedProcess, "needs slurm-wlm, and root");
        Configure();
        daemons.AddRange(Start("/usr/sbin/slurmctld", "-D"), Start("/usr/sbin/slurmd", "-D", "-N", "node"));
        string[] study = ["study", Repository.File("scenarios/attrition.json"), "--runs", "5", "--set", "run.duration_s=300"];

        using var submit = Start("dotnet", [Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"), .. study, "--out", scratch["it's there"], "--on", "slurm", "--jobs", "2"]);
        Invocation.Of([.. study, "--out", scratch["here"]]).Succeeds();

        submit.WaitForExit();
        Assert.True(submit.ExitCode == 0, submit.StandardError.ReadToEnd());
        Assert.True(SpinWait.SpinUntil(() => File.Exists(scratch["it's there/report.html"]), TimeSpan.FromSeconds(60)), File.ReadAllText(scratch["controller.log"]) + File.ReadAllText(scratch["node.log"]));
        Assert.Equal(File.ReadAllText(scratch["here/runs.csv"]), File.ReadAllText(scratch["it's there/runs.csv"]));
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private void Configure() => scratch.Write("slurm.conf", $"""
        ClusterName=test
        SlurmctldHost=localhost(127.0.0.1)
        CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
        SlurmctldPort={FreePort()}
        SlurmdPort={FreePort()}
        AuthType=auth/none
        CredType=cred/none
        SlurmUser=root
        ProctrackType=proctrack/linuxproc
        SelectType=select/cons_tres
        SchedulerParameters=sched_interval=1,batch_sched_delay=0
        SlurmdParameters=config_overrides
        MailProg=/bin/true
        StateSaveLocation={Directory.CreateDirectory(scratch["state"]).FullName}
        SlurmdSpoolDir={Directory.CreateDirectory(scratch["spool"]).FullName}
        SlurmctldPidFile={scratch["controller.pid"]}
        SlurmdPidFile={scratch["node.pid"]}
        SlurmctldLogFile={scratch["controller.log"]}
        SlurmdLogFile={scratch["node.log"]}
        NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
        PartitionName=all Nodes=node Default=YES
        """);

    private Process Start(string program, params string[] args) =>
        Process.Start(new ProcessStartInfo(program, args) { Environment = { ["SLURM_CONF"] = scratch["slurm.conf"] }, RedirectStandardOutput = true, RedirectStandardError = true })!;
}
