using System.Reflection;
using System.Runtime.CompilerServices;

namespace SwarmControl.Mavlink.Wire;

/// <summary>
/// Marks a struct whose bytes are a message's payload: the fields in wire order, then the extensions. That holds on
/// little-endian machines, which are all that .NET is released for.
/// </summary>
[AttributeUsage(AttributeTargets.Struct)]
internal sealed class MessageAttribute(int id, byte crcExtra) : Attribute
{
    public int Id => id;

    public byte CrcExtra => crcExtra;

    /// <summary>How many bytes at its end MAVLink 1 leaves out.</summary>
    public int ExtensionBytes { get; init; }
}

/// <param name="TargetOffset">Where the payload names the system that it is for, or -1 in a broadcast.</param>
internal sealed record MessageSpec(Type Type, int Id, byte CrcExtra, int BaseBytes, int TargetOffset);

/// <summary>The messages that we use. Others pass through as bytes.</summary>
internal static class Catalogue
{
    private static readonly MessageSpec?[] ById = Index();

    public static IEnumerable<MessageSpec> All => ById.OfType<MessageSpec>();

    public static MessageSpec? Find(int id) => (uint)id < ById.Length ? ById[id] : null;

    public static MessageSpec Of<T>()
        where T : unmanaged => Cache<T>.Spec;

    private static MessageSpec?[] Index()
    {
        var specs = new MessageSpec?[256];
        foreach (
            var spec in typeof(Catalogue)
                .Assembly.GetTypes()
                .Where(type => type.IsDefined(typeof(MessageAttribute)))
                .Select(Describe)
        )
        {
            specs[spec.Id] = spec;
        }

        return specs;
    }

    private static MessageSpec Describe(Type type)
    {
        var (message, fields) = (
            type.GetCustomAttribute<MessageAttribute>()!,
            type.GetConstructors()[0].GetParameters()
        );
        var target = Array.FindIndex(fields, field => field.Name == "TargetSystem");
        var offset =
            target < 0 ? -1 : fields.Take(target).Sum(field => RuntimeHelpers.SizeOf(field.ParameterType.TypeHandle));
        return new MessageSpec(
            type,
            message.Id,
            message.CrcExtra,
            RuntimeHelpers.SizeOf(type.TypeHandle) - message.ExtensionBytes,
            offset
        );
    }

    private static class Cache<T>
    {
        public static readonly MessageSpec Spec = Describe(typeof(T));
    }
}
