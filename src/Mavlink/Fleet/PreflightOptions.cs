namespace SwarmControl.Mavlink.Fleet;

/// <summary>What the operator has asked of a preflight, beyond its checks.</summary>
/// <param name="UploadsFence">Whether the scenario's zones replace each vehicle's fence.</param>
/// <param name="RaisesDescent">Whether a vehicle must descend as fast as the scenario lets it climb.</param>
/// <param name="Earlier">The flight to go on with. Its vehicles need not all be there, or be fit to launch.</param>
internal sealed record PreflightOptions(
    bool UploadsFence = false,
    bool RaisesDescent = false,
    InterruptedFlight? Earlier = null
);
