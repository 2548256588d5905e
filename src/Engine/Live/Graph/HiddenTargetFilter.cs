using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Where a silent sensor may be, when its fixes come only through the relay. It is a particle filter on negative
/// information: a particle on ground that the network hears is unlikely, so those on hidden ground are left.
/// </summary>
internal sealed class HiddenTargetFilter
{
    private const int Count = 128;

    /// <summary>The chance that a sensor on heard ground stays silent for a second. Fixes do get lost.</summary>
    private const double SilentChance = 0.3;

    /// <summary>
    /// How fast a heading wanders, in radians for each root second: a right angle in about five minutes.
    /// </summary>
    private const double TurnRate = 0.09;

    /// <summary>The chance each second that it takes a new pace, which may be a rest.</summary>
    private const double NewPaceChance = 0.02;

    /// <summary>
    /// Paces run up to this multiple of its usual speed, and from as far below zero, which counts as rest.
    /// </summary>
    private const double FastestShare = 1.2,
        RestingShare = 0.3;

    /// <summary>The spread that a resampled particle gets, so that copies do not stay alike.</summary>
    private const double JitterM = 2;

    /// <summary>
    /// Where a silence is unexplained, one particle in this many starts with one step of a loss that no radio has
    /// measured, and one with two steps. Most silences are a ridge, and the rest may be interference.
    /// </summary>
    private const int ParticlesPerLoss = 8;

    /// <summary>
    /// A step of that loss halves a range in free space. Beyond the most, the tracker is as good as dead.
    /// </summary>
    private const double LossStepDb = 6,
        MostLossDb = 18;

    /// <summary>
    /// The chance each second that a particle takes a step, so that a long silence is blamed on a loss.
    /// </summary>
    private const double LossStepChance = 0.002;

    private readonly SeededRandom random = new(0, "hidden target"),
        lossSteps = new(0, "hidden loss");
    private readonly double speedMps;
    private readonly bool mayBeAttenuated;
    private Particle[] particles;
    private double timeS;

    /// <param name="last">The sensor as it was last heard.</param>
    /// <param name="mayBeAttenuated">Whether its link may be weaker than the model says.</param>
    /// <param name="isUnexplained">Whether the model says that it should still be heard where it was.</param>
    public HiddenTargetFilter(SensorView last, SensorMotion motion, bool mayBeAttenuated, bool isUnexplained = false)
    {
        (speedMps, timeS, this.mayBeAttenuated) = (motion.SpeedMps, last.TimeS, mayBeAttenuated);
        var (heading, spread) = (
            Math.Atan2(motion.Heading.Y, motion.Heading.X),
            Math.PI * (1.15 - motion.Heading.Length)
        );
        particles =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(i => new Particle(
                    last.At + Noise(last.ErrorM / 2),
                    heading + (spread * random.NormalPair().First),
                    NewPace(),
                    mayBeAttenuated && isUnexplained ? LossStepDb * Math.Max(0, 2 - (i % ParticlesPerLoss)) : 0
                )),
        ];
    }

    /// <summary>Places that are all as likely.</summary>
    public IEnumerable<Vec2> Places => particles.Select(particle => particle.At);

    /// <summary>The same, each with the loss beyond the model that would keep the sensor silent there.</summary>
    /// <remarks>There is none until most particles need one. Before that, the ground explains the silence.</remarks>
    public IEnumerable<(Vec2 At, double LossDb)> Hypotheses =>
        2 * particles.Count(particle => particle.LossDb > 0) > Count
            ? particles.Select(particle => (particle.At, particle.LossDb))
            : Places.Select(at => (at, 0.0));

    /// <summary>
    /// The place nearest the mean. The mean itself may be on heard ground, between two hidden valleys.
    /// </summary>
    public Vec2 Likeliest
    {
        get
        {
            var mean = Places.Aggregate((a, b) => a + b) / Count;
            return Places.MinBy(mean.DistanceTo);
        }
    }

    public void Advance(double toS, Func<Vec2, double, bool> isHeard)
    {
        var seconds = toS - timeS;
        if (seconds <= 0)
            return;
        var (weights, heardWeight) = (new double[Count], Math.Max(1e-6, Math.Pow(SilentChance, seconds)));
        for (var i = 0; i < Count; i++)
        {
            var (at, heading, paceMps, lossDb) = particles[i];
            if (mayBeAttenuated && lossSteps.Next() < LossStepChance * seconds)
                lossDb = Math.Min(MostLossDb, lossDb + LossStepDb);
            heading += TurnRate * Math.Sqrt(seconds) * random.NormalPair().First;
            paceMps = random.Next() < NewPaceChance * seconds ? NewPace() : paceMps;
            particles[i] = new Particle(at + (Vec2.AtAngle(heading) * (paceMps * seconds)), heading, paceMps, lossDb);
            weights[i] = isHeard(particles[i].At, lossDb) ? heardWeight : 1;
        }
        timeS = toS;
        Resample(weights);
    }

    /// <summary>Systematic resampling, which leaves particles of equal weight as they are.</summary>
    private void Resample(double[] weights)
    {
        var (next, stride) = (new Particle[Count], weights.Sum() / Count);
        var (source, last, reached, offset) = (0, -1, weights[0], random.Next());
        for (var i = 0; i < Count; i++)
        {
            while (reached < (i + offset) * stride && source < Count - 1)
                reached += weights[++source];
            var copy = particles[source];
            next[i] = source == last ? copy with { At = copy.At + Noise(JitterM), PaceMps = NewPace() } : copy;
            last = source;
        }
        particles = next;
    }

    private double NewPace() => speedMps * Math.Max(0, random.Between(-RestingShare, FastestShare));

    private Vec2 Noise(double sigmaM)
    {
        var (east, north) = random.NormalPair();
        return new Vec2(east, north) * sigmaM;
    }

    private readonly record struct Particle(Vec2 At, double Heading, double PaceMps, double LossDb);
}
