using System.Xml;
using SwarmControl.Engine;

namespace SwarmControl.Formats.Text;

/// <summary>
/// Walks a user's XML by the lower-case local names of its elements. Entities are off, and nothing is fetched.
/// </summary>
internal sealed class Xml
{
    /// <summary>Far deeper than real GPX or KML, and the same as the limit for JSON.</summary>
    public const int Deepest = 64;

    private readonly string[] open = new string[Deepest + 1];
    private readonly XmlReader reader;
    private int depth;

    private Xml(XmlReader reader) => this.reader = reader;

    /// <summary>The elements that are open, from the root's child inwards.</summary>
    public ReadOnlySpan<string> Inside => open.AsSpan(1, depth);

    /// <summary>The text that has been reached, or null at an element's start.</summary>
    public string? Text { get; private set; }

    public int Line => ((IXmlLineInfo)reader).LineNumber;

    /// <param name="visit">Called at each element's start and at each text.</param>
    public static void Walk(string text, string path, string root, Action<Xml> visit)
    {
        var skipped = text.Length - text.AsSpan().TrimStart().Length;
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreWhitespace = true,
            LineNumberOffset = text.AsSpan(0, skipped).Count('\n'),
        };
        try
        {
            using var reader = XmlReader.Create(new StringReader(text[skipped..]), settings);
            reader.MoveToContent();
            if (!reader.LocalName.Equals(root, StringComparison.OrdinalIgnoreCase))
            {
                throw new InputException(
                    path,
                    $"is XML but not {root.ToUpperInvariant()}: it starts with <{reader.LocalName}>"
                );
            }

            var xml = new Xml(reader);
            while (reader.Read())
            {
                if (reader.Depth > Deepest)
                {
                    throw new InputException(
                        $"{path} line {xml.Line}",
                        $"is nested deeper than the limit of {Deepest}"
                    );
                }

                if (xml.Step())
                    visit(xml);
            }
        }
        catch (XmlException fault)
        {
            throw new InputException(
                $"{path} line {Math.Max(1, fault.LineNumber)}",
                $"this is not valid XML: {fault.Message.Split(" Line ")[0]}"
            );
        }
    }

    public string? Attribute(string name) => reader.GetAttribute(name) ?? reader.GetAttribute(name.ToUpperInvariant());

    private bool Step()
    {
        if (reader.NodeType == XmlNodeType.Element)
            (open[reader.Depth], depth, Text) = (reader.LocalName.ToLowerInvariant(), reader.Depth, null);
        else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            (depth, Text) = (reader.Depth - 1, reader.Value.Trim());
        else
            return false;
        return true;
    }
}
