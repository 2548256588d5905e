using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// Learns three things from measured links: the loss that they share over a region, how far they scatter about that,
/// and what each link between two places lost.
/// </summary>
internal sealed class LinkEstimator(BudgetRadio radio, Terrain terrain)
{
    /// <summary>Readings from within this distance are of one link, and are averaged.</summary>
    private const double SamePlaceM = 4;

    /// <summary>The most readings in a mean. It halves their noise, and follows a change within seconds.</summary>
    private const int MostAveraged = 4;

    /// <summary>Ends that have moved this far have a new draw of the shadowing: the correlation is a tenth.</summary>
    private const double DrawM = 1.5 * ShadowField.DecorrelationM;

    /// <summary>A backbone link that stood this long was between stations, and is remembered when they move.</summary>
    private const double StationS = 10;

    /// <summary>A link that changes this much without moving shows that interference has begun or ended.</summary>
    private const double JumpDb = 6;

    /// <summary>
    /// A sample is forgotten after this long. One with a silent end goes sooner: that may have been a failure.
    /// </summary>
    private const double MemoryS = 900,
        SilentMemoryS = 90;

    /// <summary>The most earlier samples, which bounds the time of a plan.</summary>
    private const int MostEarlier = 600;

    /// <summary>How often the regional loss is worked out again, unless a link jumps.</summary>
    private const double RegionEveryS = 3;

    /// <summary>A drone whose best link had less than this beyond the fade margin may have lost it to a fade.</summary>
    private const double FadingDb = 4;

    private readonly LinkResiduals residuals = new(radio.Expected(terrain));
    private readonly Dictionary<(RadioId, RadioId), LinkTrack> links = [];
    private readonly List<LinkSample> earlier = [];
    private readonly LossSurvey survey = new();
    private readonly Dictionary<int, (double TimeS, double MarginDb)> bestLinks = [];
    private readonly SpreadEstimator backboneSpread = new(radio.AllowedShadowingDb.Backbone),
        accessSpread = new(radio.AllowedShadowingDb.Access);
    private LearnedLinks learned = LearnedLinks.None;
    private double regionDueS;

    private PerLink SpreadDb => new(backboneSpread.SpreadDb, accessSpread.SpreadDb);

    /// <summary>
    /// Whether a drone's links were last measured so weak that its silence may be a fade. Where links have kept to
    /// their budget, it is a failure.
    /// </summary>
    public bool WasFading(int drone) =>
        (
            radio.KeptDb.Backbone > 0
            || backboneSpread.SpreadDb >= LossSurvey.QuietDb
            || learned.Backbone.Region != RegionalLoss.None
        )
        && bestLinks.TryGetValue(drone, out var best)
        && best.MarginDb < FadingDb + radio.KeptDb.Backbone;

    /// <param name="radios">Bases first, then drones, then sensors.</param>
    public void Add(LinksMeasured report, List<KnownRadio> radios)
    {
        foreach (var (a, b, sample, speaksForA, speaksForB) in residuals.Of(report, radios, learned, SpreadDb))
        {
            var draws = 1.0;
            if (links.TryGetValue((a, b), out var track))
                draws = Follow(track, sample);
            else
                links[(a, b)] = new LinkTrack(sample);
            if (speaksForA)
                survey.Add(sample, sample.A.XY, draws, SpreadDb);
            if (speaksForB)
                survey.Add(sample, sample.B.XY, draws, SpreadDb);
        }
        foreach (var link in report.Readings.Where(link => !link.IsAccess))
        {
            foreach (var (kind, i) in (ReadOnlySpan<RadioId>)[link.A, link.B])
            {
                if (
                    kind == RadioKind.Drone
                    && (report.TimeS, link.MarginDb).CompareTo(bestLinks.GetValueOrDefault(i)) > 0
                )
                {
                    bestLinks[i] = (report.TimeS, link.MarginDb);
                }
            }
        }
    }

    /// <summary>What is known at a time. It fades when no more links are measured.</summary>
    public LearnedLinks At(double timeS)
    {
        var (backbone, access) = (learned.Backbone.Region, learned.Access.Region);
        if (timeS >= regionDueS)
        {
            Forget(timeS);
            var points = survey.Points(timeS, SpreadDb);
            (backbone, access, regionDueS) = (
                backbone.After(points.Backbone),
                access.After(points.Access),
                timeS + RegionEveryS
            );
        }

        // Where nothing fades, a single link says no more than its region does, and would add only its noise.
        LinkCorrection Of(bool isAccess, RegionalLoss region) =>
            new(
                radio.KeptDb.Of(isAccess),
                region,
                radio.KeptDb.Of(isAccess) > 0 || SpreadDb.Of(isAccess) >= LossSurvey.QuietDb
                    ?
                    [
                        .. earlier
                            .Concat(links.Values.Select(link => link.Latest))
                            .Where(sample => sample.IsAccess == isAccess),
                    ]
                    : [],
                timeS
            );
        static double Settled(SpreadEstimator spread) => spread.IsSettled ? spread.SpreadDb : 0;
        return learned = new LearnedLinks(
            Of(false, backbone),
            Of(true, access),
            new PerLink(Settled(backboneSpread), Settled(accessSpread))
        );
    }

    private void Forget(double timeS)
    {
        bool IsOld(LinkSample sample) => timeS - sample.TimeS > (sample.HasSilentEnd ? SilentMemoryS : MemoryS);
        foreach (var (pair, _) in links.Where(link => IsOld(link.Value.Latest)))
            links.Remove(pair);
        earlier.RemoveAll(IsOld);
        earlier.RemoveRange(0, Math.Max(0, earlier.Count - MostEarlier));
    }

    /// <summary>Takes in a link's next sample, and says how much of a new draw of the shadowing it is.</summary>
    private double Follow(LinkTrack link, LinkSample now)
    {
        var (latest, hasStood) = (link.Latest, link.Count >= MostAveraged);
        var (movedM, changeDb) = (latest.DistanceTo(now), now.LossDb - latest.LossDb);
        if (movedM < SamePlaceM)
        {
            var hasJumped = Math.Abs(changeDb) > JumpDb;
            if (hasJumped && hasStood && !latest.IsMissing)
            {
                survey.Outdate(now.B.XY, latest.LossDb + (changeDb / 2), wasLess: changeDb > 0, now.TimeS);
                regionDueS = 0;
            }
            link.Count = hasJumped || now.IsMissing != latest.IsMissing ? 1 : Math.Min(MostAveraged, link.Count + 1);
            link.Latest = now with { A = latest.A, B = latest.B, LossDb = latest.LossDb + (changeDb / link.Count) };
            return 0;
        }
        var isNewDraw = link.LastDraw.DistanceTo(now) > DrawM;
        if (isNewDraw && !now.IsMissing && !link.LastDraw.IsMissing)
            (now.IsAccess ? accessSpread : backboneSpread).Add(now.LossDb - link.LastDraw.LossDb);
        if (isNewDraw || (!now.IsAccess && hasStood && latest.TimeS - link.LastDraw.TimeS > StationS))
        {
            earlier.Add(latest);
            link.LastDraw = now;
        }
        (link.Latest, link.Count) = (now, 1);
        return Math.Min(1, movedM / DrawM);
    }

    /// <summary>The samples of the link between two radios.</summary>
    private sealed class LinkTrack(LinkSample first)
    {
        public LinkSample Latest { get; set; } = first;

        /// <summary>The readings that the latest is the mean of.</summary>
        public int Count { get; set; } = 1;

        /// <summary>Where the next draw is measured from.</summary>
        public LinkSample LastDraw { get; set; } = first;
    }
}
