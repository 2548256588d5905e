using System.Runtime.CompilerServices;
using System.Text;

namespace SwarmControl.Mavlink.Wire;

[InlineArray(3)]
internal struct Floats3
{
    private float first;
}

[InlineArray(4)]
internal struct Floats4
{
    private float first;
}

[InlineArray(8)]
internal struct Bytes8
{
    private byte first;
}

[InlineArray(18)]
internal struct Bytes18
{
    private byte first;
}

[InlineArray(16)]
internal struct Text16
{
    private byte first;

    public Text16(string text) => Encoding.ASCII.GetBytes(text, this);

    public override readonly string ToString() => WireText.Read(this);
}

[InlineArray(Length)]
internal struct Text50
{
    public const int Length = 50;

    private byte first;

    public Text50(string text) => Encoding.ASCII.GetBytes(text, this);

    public override readonly string ToString() => WireText.Read(this);
}

internal static class WireText
{
    /// <summary>
    /// Text that fills its field has no terminator. Control characters are dropped, since it is bound for a terminal.
    /// </summary>
    public static string Read(ReadOnlySpan<byte> field) =>
        string.Concat(
            Encoding
                .UTF8.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field)
                .Where(letter => !char.IsControl(letter))
        );
}
