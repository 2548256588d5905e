namespace SwarmControl.Mavlink.Services;

/// <summary>
/// Notices a used battery behind a gauge that has started again at full. It compares only with what this vehicle has
/// shown before, so it needs neither the chemistry nor the number of cells.
/// </summary>
internal sealed class BatteryVoltage
{
    /// <summary>A gauge at this share or above claims a full battery.</summary>
    public const double FullCharge = 0.95;

    /// <summary>Full batteries differ by less than this share, which is 0.08 V on a lithium cell.</summary>
    private const double FullSpread = 0.02;

    /// <summary>Below this share of the full voltage, the battery has been unplugged.</summary>
    private const double Unplugged = 0.5;

    private double? usedVolts;
    private bool hasRebooted,
        claimsFull;

    /// <summary>Null when the vehicle does not measure it.</summary>
    public double? Volts { get; private set; }

    /// <summary>The highest voltage seen while it was disarmed and its gauge said full.</summary>
    public double FullVolts { get; private set; }

    /// <summary>
    /// Whether the gauge came up full after a reboot, with a voltage that is nearer to that of the last used battery
    /// than to that of a full one.
    /// </summary>
    public bool ContradictsGauge =>
        claimsFull && Volts < Math.Min((1 - FullSpread) * FullVolts, (FullVolts + (usedVolts ?? FullVolts)) / 2);

    /// <summary>That of the last used battery, or 0 if there has been none.</summary>
    public double UsedVolts => usedVolts ?? 0;

    /// <summary>Whether it has been powered up since its gauge was last trusted.</summary>
    public bool IsInDoubt => hasRebooted;

    /// <summary>Takes up what was seen before a restart of ours.</summary>
    public void Remember(double fullVolts, double lastUsedVolts, bool isInDoubt)
    {
        (FullVolts, hasRebooted) = (Math.Max(FullVolts, fullVolts), hasRebooted || isInDoubt);
        usedVolts ??= lastUsedVolts > 0 ? lastUsedVolts : null;
    }

    public void See(ushort millivolts, double? charge, bool isArmed)
    {
        Volts = millivolts is 0 or ushort.MaxValue ? null : millivolts / 1000.0;
        if (isArmed)
            TrustGauge();
        if (isArmed || charge is null || Volts is not { } volts)
            return;
        claimsFull |= hasRebooted && charge >= FullCharge;
        if (charge >= FullCharge)
            FullVolts = Math.Max(FullVolts, volts);
        else if (!claimsFull && volts > Unplugged * FullVolts)
            usedVolts = volts;
    }

    public void Reboot() => (hasRebooted, claimsFull, Volts) = (true, false, null);

    /// <summary>Ends the doubt until the next reboot.</summary>
    public void TrustGauge() => (hasRebooted, claimsFull) = (false, false);
}
