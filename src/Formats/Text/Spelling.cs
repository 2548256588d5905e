using Fastenshtein;

namespace SwarmControl.Formats.Text;

internal static class Spelling
{
    /// <summary>A longer list of known words is too much for an error message, so only the nearest is given.</summary>
    private const int MostListed = 12;

    /// <summary>
    /// The end of an error about an unknown word: the nearest known one, and the others when it is not near.
    /// </summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known)
    {
        var typed = word.ToLowerInvariant();
        var nearest = known.MinBy(Distance) ?? "";
        if (Distance(nearest) <= Math.Max(2, typed.Length / 3) || known.Count > MostListed)
            return $"did you mean \"{nearest}\"?";
        return $"the nearest is \"{nearest}\", of {string.Join(", ", known)}";

        // A key without its unit or its prefix, such as "speed" for "max_speed_mps", is a near miss.
        double Distance(string other) =>
            typed.Length > 2 && other.Contains(typed, StringComparison.OrdinalIgnoreCase)
                ? 1 + (other.Length / 100.0)
                : Levenshtein.Distance(typed, other.ToLowerInvariant());
    }
}
