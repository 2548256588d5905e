using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>A radio whose place is known well enough to say what its links should be.</summary>
/// <param name="IsSilent">Whether it is not heard now, and is taken to be about where it last was.</param>
internal readonly record struct KnownRadio(RadioId Id, Vec3 At, bool IsSilent = false);

/// <summary>One link's sample, and the ends whose surroundings it says something of.</summary>
internal readonly record struct LinkResidual(
    RadioId A,
    RadioId B,
    LinkSample Sample,
    bool SpeaksForA = true,
    bool SpeaksForB = true
);

/// <summary>Compares one report of measured links with the budget, missing links included.</summary>
/// <param name="expected">The budgets, with no fade margin.</param>
internal sealed class LinkResiduals(RadioLinks expected)
{
    /// <summary>
    /// A shorter link says little of longer ones: receivers saturate, and the drones round the pads all share one fade.
    /// </summary>
    private const double ShortestM = 100;

    /// <summary>A link with less to spare may be missing because of the errors in its ends' places.</summary>
    private const double SurelyUpDb = 2;

    /// <summary>A missing link is taken to be this far below zero, about the mean depth of a fade.</summary>
    private const double FadeDepthDb = 3;

    /// <summary>
    /// A silent radio that should have had more than this to spare has failed, which says nothing of links.
    /// </summary>
    private const double MostSilentDb = 18;

    /// <summary>
    /// An end is the quieter when its best link is better than the other end's by this and the shadowing.
    /// </summary>
    private const double QuieterDb = 3;

    /// <param name="radios">Bases first, then drones, then sensors.</param>
    /// <param name="known">A link whose loss this accounts for is no news when it is missing.</param>
    public List<LinkResidual> Of(LinksMeasured report, List<KnownRadio> radios, LearnedLinks known, PerLink spreadDb)
    {
        var measured = new Dictionary<(RadioId, RadioId), double>();
        foreach (var (a, b, marginDb) in report.Readings)
        {
            // A link is as good as its worse direction.
            measured[(a, b)] = measured[(b, a)] = Math.Min(marginDb, measured.GetValueOrDefault((a, b), marginDb));
        }
        var (allBackbone, allAccess) = (report.AllBackboneOf.ToHashSet(), report.AllAccessOf.ToHashSet());
        var down = report.Down.ToHashSet();
        bool IsDown(RadioId a, RadioId b) =>
            down.Contains((a, b))
            || down.Contains((b, a))
            || (
                b.Kind == RadioKind.Sensor ? allAccess.Contains(a) : allBackbone.Contains(a) || allBackbone.Contains(b)
            );
        List<LinkResidual> found = [];
        for (var i = 0; i < radios.Count && radios[i].Id.Kind != RadioKind.Sensor; i++)
        {
            for (var j = i + 1; j < radios.Count; j++)
            {
                var (a, b, isAccess) = (radios[i], radios[j], radios[j].Id.Kind == RadioKind.Sensor);
                var (link, correction) = isAccess
                    ? (expected.Access, known.Access)
                    : (expected.Backbone, known.Backbone);
                var sample = new LinkSample(isAccess, a.At, b.At, 0, report.TimeS);
                if (a.At.DistanceTo(b.At) < ShortestM)
                    continue;
                if (measured.TryGetValue((a.Id, b.Id), out var marginDb))
                {
                    found.Add(
                        new LinkResidual(a.Id, b.Id, sample with { LossDb = link.MarginDb(a.At, b.At) - marginDb })
                    );
                }
                else if (
                    b.Id.Kind != RadioKind.Base
                    && IsDown(a.Id, b.Id)
                    && link.IsUp(a.At, b.At, SurelyUpDb + correction.RegionDb(a.At, b.At))
                )
                {
                    AddMissing(found, a, b, sample, link.MarginDb(a.At, b.At));
                }
            }
        }
        return Attributed(found, spreadDb);
    }

    private static void AddMissing(
        List<LinkResidual> found,
        KnownRadio a,
        KnownRadio b,
        LinkSample sample,
        double expectedDb
    )
    {
        sample = sample with
        {
            LossDb = expectedDb + FadeDepthDb,
            IsMissing = true,
            HasSilentEnd = a.IsSilent || b.IsSilent,
        };
        if (!sample.HasSilentEnd || expectedDb < MostSilentDb)
            found.Add(new LinkResidual(a.Id, b.Id, sample, a.IsSilent || !b.IsSilent, b.IsSilent || !a.IsSilent));
    }

    /// <summary>
    /// A radio that has one good link is in a quiet place, so the loss of its other links is at their far ends. A good
    /// backbone link shows that for a drone's access links too, since most drones hear only one sensor.
    /// </summary>
    private static List<LinkResidual> Attributed(List<LinkResidual> found, PerLink spreadDb)
    {
        var leastDb = new Dictionary<(RadioId, bool IsAccess), double>();
        foreach (var (a, b, sample, _, _) in found)
        {
            foreach (var end in (ReadOnlySpan<RadioId>)[a, b])
            {
                leastDb[(end, sample.IsAccess)] = Math.Min(
                    sample.LossDb,
                    leastDb.GetValueOrDefault((end, sample.IsAccess), sample.LossDb)
                );
            }
        }
        return found.ConvertAll(link =>
        {
            var (a, b, sample, speaksForA, speaksForB) = link;
            var leadDb =
                leastDb[(b, sample.IsAccess)]
                - Math.Min(leastDb[(a, sample.IsAccess)], leastDb.GetValueOrDefault((a, false), double.MaxValue));
            var enoughDb = QuieterDb + spreadDb.Of(sample.IsAccess);
            return new LinkResidual(
                a,
                b,
                sample,
                speaksForA && Math.Min(leadDb, sample.LossDb) <= enoughDb,
                speaksForB && -leadDb <= enoughDb
            );
        });
    }
}
