using System.Diagnostics;

namespace SwarmControl.Sim.Sitl;

/// <summary>
/// Keeps every vehicle's clock with the ground station's. Each simulator runs by itself, and on a busy machine some
/// fall behind, so one that is ahead is paused and the station waits for one that is behind.
/// </summary>
/// <param name="pause">Pauses a vehicle's process, or lets it go on.</param>
internal sealed class Lockstep(int count, Action<int, bool> pause)
{
    /// <summary>How often each vehicle is asked to report its clock.</summary>
    public const double ReportS = 0.04;

    /// <summary>How far a clock may be from ours, either way. A drone flies under a metre in it.</summary>
    private const double WindowS = 0.08;

    /// <summary>Reports that are further apart than this are not the stream that was asked for.</summary>
    private const double StreamingS = 0.15;

    /// <summary>A vehicle that reports nothing for this long by the wall has hung, and is not waited for.</summary>
    private const int HungMs = 5000;

    private readonly Member[] members = [.. Enumerable.Range(0, count).Select(_ => new Member())];
    private double nowS;

    /// <summary>Our time at a vehicle's power-up. Null while it is not kept in step.</summary>
    public double? BootS(int vehicle)
    {
        lock (members)
            return members[vehicle].BootS;
    }

    /// <summary>Takes a report of a vehicle's clock, on any thread.</summary>
    public void Hear(int vehicle, double uptimeS)
    {
        lock (members)
        {
            var member = members[vehicle];
            if (uptimeS - member.UptimeS is > 0 and < StreamingS)
                member.BootS ??= nowS - uptimeS;
            else if (uptimeS < member.UptimeS)
                member.BootS = null;
            (member.UptimeS, member.HeardAt) = (uptimeS, Stopwatch.GetTimestamp());
            Steer(vehicle);
            Monitor.Pulse(members);
        }
    }

    /// <summary>Moves our clock on, and returns when no vehicle is behind it.</summary>
    /// <returns>A vehicle that has hung, if one has.</returns>
    public int? Advance(double timeS, CancellationToken stop)
    {
        lock (members)
        {
            nowS = timeS;
            for (var i = 0; i < count; i++)
                Steer(i);
            while (Array.FindIndex(members, IsBehind) is >= 0 and var late && !stop.IsCancellationRequested)
            {
                if (Stopwatch.GetElapsedTime(members[late].HeardAt).TotalMilliseconds > HungMs)
                {
                    members[late].BootS = null;
                    return late;
                }
                Monitor.Wait(members, HungMs / 50);
            }
            return null;
        }
    }

    private bool IsBehind(Member member) => member.BootS + member.UptimeS < nowS - WindowS;

    private void Steer(int vehicle)
    {
        var member = members[vehicle];
        var isAhead = member.BootS + member.UptimeS > nowS + (member.IsPaused ? WindowS / 2 : WindowS);
        if (isAhead == member.IsPaused)
            return;
        (member.IsPaused, member.HeardAt) = (isAhead, Stopwatch.GetTimestamp());
        pause(vehicle, isAhead);
    }

    private sealed class Member
    {
        public double? BootS { get; set; }

        public double UptimeS { get; set; } = double.NegativeInfinity;

        /// <summary>By the wall: when it last reported, or was let go on.</summary>
        public long HeardAt { get; set; }

        public bool IsPaused { get; set; }
    }
}
