using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>Tells the operator when measured links differ from their budgets, and when they agree again.</summary>
internal sealed class LearningNotes(BudgetRadio radio)
{
    /// <summary>The fade margin is called too small when links scatter this much more than it allows for.</summary>
    private const double ExcessSpreadDb = 3;

    /// <summary>
    /// A loss is reported once it has lasted this long, and its end likewise. A failure looks like one at first.
    /// </summary>
    private const double SettleS = 20;

    private readonly (bool IsLossy, double SinceS, bool IsScattered)[] told = new (bool, double, bool)[2];

    public void Add(Snapshot world, List<string> notes)
    {
        foreach (var isAccess in (ReadOnlySpan<bool>)[false, true])
        {
            ref var last = ref told[isAccess ? 1 : 0];
            var (name, correction) = isAccess ? ("Access", world.Learned.Access) : ("Backbone", world.Learned.Backbone);
            var measured = correction.Region.Measured;
            if ((measured is not null) == last.IsLossy)
            {
                last.SinceS = world.TimeS;
            }
            else if (world.TimeS - last.SinceS >= SettleS)
            {
                last.IsLossy = !last.IsLossy;
                notes.Add(
                    measured is var (at, lossDb)
                        ? $"{name} links near {at.X:0}, {at.Y:0} are about {lossDb:0} dB weaker than their "
                            + "budget; planning shorter ones there"
                        : $"{name} links match their budget again"
                );
            }
            var spreadDb = world.Learned.SpreadDb.Of(isAccess);
            if (!last.IsScattered && spreadDb > radio.AllowedShadowingDb.Of(isAccess) + ExcessSpreadDb)
            {
                last.IsScattered = true;
                notes.Add(
                    $"{name} links scatter by about {spreadDb:0} dB, which the fade margin of "
                        + $"{radio.KeptDb.Of(isAccess):0} dB does not cover; fit shadowing_db with calibrate"
                );
            }
        }
    }
}
