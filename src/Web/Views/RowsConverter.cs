using System.Text.Json;
using System.Text.Json.Serialization;

namespace SwarmControl.Web.Views;

/// <summary>
/// Writes rows of numbers, which are most of a report. Nearly all are in tenths, and those take less time to write as
/// whole numbers or decimals than by the search for a double's shortest form.
/// </summary>
internal sealed class RowsConverter : JsonConverter<double?[]>
{
    public override double?[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("Rows are only written.");

    public override void Write(Utf8JsonWriter writer, double?[] value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var cell in value)
        {
            if (cell is not { } number)
                writer.WriteNullValue();
            else if ((int)Math.Round(10 * number) is var tenths && (tenths / 10.0 != number || tenths == int.MinValue))
                writer.WriteNumberValue(number);
            else if (tenths % 10 == 0)
                writer.WriteNumberValue(tenths / 10);
            else
                writer.WriteNumberValue(new decimal(Math.Abs(tenths), 0, 0, tenths < 0, scale: 1));
        }
        writer.WriteEndArray();
    }
}
