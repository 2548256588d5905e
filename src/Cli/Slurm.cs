using System.ComponentModel;
using System.Diagnostics;
using SwarmControl.Engine;
using SwarmControl.Formats.Studies;

namespace SwarmControl.Cli;

/// <summary>
/// Submits a study as a job array and a merge that waits for it. Every node must see this program, the scenario and the
/// folder.
/// </summary>
internal static class Slurm
{
    /// <returns>The ids of the array and of the merge.</returns>
    public static (string Array, string Merge) Submit(StudyFolder folder, int jobs)
    {
        var logs = Directory.CreateDirectory(folder.In("slurm")).FullName;
        var study = string.Join(
            ' ',
            ((string[])[.. ThisProgram.Command, "study", "--out", Path.GetFullPath(folder.Path)]).Select(word =>
                $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'"
            )
        );
        var array = Sbatch(
            $"--array=0-{jobs - 1}",
            "--job-name=swarmcontrol",
            $"--output={Path.Combine(logs, "shard-%a.log")}",
            $"--wrap={study} --shard $SLURM_ARRAY_TASK_ID/{jobs} --threads ${{SLURM_CPUS_ON_NODE:-1}}"
        );
        // It runs even after a shard has failed, so that its log says which runs are missing.
        return (
            array,
            Sbatch(
                $"--dependency=afterany:{array}",
                "--job-name=swarmcontrol-merge",
                $"--output={Path.Combine(logs, "merge.log")}",
                $"--wrap={study} --merge"
            )
        );
    }

    private static string Sbatch(params string[] args)
    {
        try
        {
            using var sbatch = Process.Start(
                new ProcessStartInfo("sbatch", ["--parsable", .. args])
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            var (error, id) = (sbatch.StandardError.ReadToEndAsync(), sbatch.StandardOutput.ReadToEnd());
            sbatch.WaitForExit();
            return sbatch.ExitCode == 0
                ? id.Trim().Split(';')[0]
                : throw new InputException("--on slurm", error.Result.Trim());
        }
        catch (Win32Exception)
        {
            throw new InputException(
                "--on slurm",
                "there is no sbatch on the PATH; run this on the cluster's login node"
            );
        }
    }
}
