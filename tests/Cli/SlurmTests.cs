using System.Diagnostics;

namespace SwarmControl.Tests.Cli;

/// <summary>
/// Starts a one-node Slurm of its own, when Debian's slurm-wlm is installed and the tests run as root. It has no
/// authentication, so it lives in namespaces that have only loopback, and ends with them.
/// </summary>
[Collection(nameof(Flights.FlightTests))]
public sealed class SlurmTests : IDisposable
{
    // The resolver that Slurm uses counts IPv4 as absent while 127.0.0.1 is the only address.
    private const string Cluster = """
        ip link set lo up && ip address add 127.0.0.2/8 dev lo && hostname localhost || exit
        /usr/sbin/slurmctld -D 2> controller.log &
        /usr/sbin/slurmd -D -N node 2> node.log &
        "$@" || exit
        for second in $(seq 90); do [ -z "$(squeue --noheader)" ] && exit; sleep 1; done
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void A_study_on_slurm_gives_the_same_rows_as_on_this_machine()
    {
        Skip.IfNot(
            File.Exists("/usr/sbin/slurmctld") && File.Exists("/usr/sbin/slurmd") && Isolated("ip", "link").Exit == 0,
            "needs slurm-wlm, iproute2, and root's right to make namespaces"
        );
        Configure();
        string[] study =
        [
            "study",
            Repository.File("scenarios/attrition.json"),
            "--runs",
            "5",
            "--set",
            "run.duration_s=300",
        ];

        var (_, error) = Isolated([
            "sh",
            "-c",
            Cluster,
            "sh",
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"),
            .. study,
            "--out",
            "it's there",
            "--on",
            "slurm",
            "--jobs",
            "2",
        ]);
        Invocation.Of([.. study, "--out", scratch["here"]]).Succeeds();

        Assert.True(
            File.Exists(scratch["it's there/runs.csv"]),
            error + File.ReadAllText(scratch["controller.log"]) + File.ReadAllText(scratch["node.log"])
        );
        Assert.Equal(File.ReadAllText(scratch["here/runs.csv"]), File.ReadAllText(scratch["it's there/runs.csv"]));
        Assert.Equal(2, Directory.GetFiles(scratch["it's there/parts"]).Length);
    }

    private void Configure() =>
        scratch.Write(
            "slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost=localhost(127.0.0.1)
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
            NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
            PartitionName=all Nodes=node Default=YES

            """
        );

    private (int Exit, string Error) Isolated(params string[] command)
    {
        var start = new ProcessStartInfo(
            "unshare",
            ["--net", "--uts", "--pid", "--mount-proc", "--kill-child", .. command]
        )
        {
            WorkingDirectory = scratch["."],
            Environment = { ["SLURM_CONF"] = scratch["slurm.conf"] },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, error);
    }
}
