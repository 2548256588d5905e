namespace SwarmControl.Formats.Elevation;

internal static class Voids
{
    /// <summary>
    /// Fills each void inwards from its edge, a ring at a time, with the mean of the known neighbours.
    /// </summary>
    public static void Fill(double[][] rows)
    {
        HashSet<(int X, int Y)> ring = [];
        for (var y = 0; y < rows.Length; y++)
        {
            for (var x = 0; x < rows[y].Length; x++)
            {
                if (IsVoid((x, y)) && !Neighbours((x, y)).All(IsVoid))
                    ring.Add((x, y));
            }
        }
        while (ring.Count > 0)
        {
            foreach (var (at, amslM) in ring.Select(at => (at, Mean(at))).ToList())
                rows[at.Y][at.X] = amslM;
            ring = [.. ring.SelectMany(Neighbours).Where(IsVoid)];
        }

        bool IsVoid((int X, int Y) at) => double.IsNaN(rows[at.Y][at.X]);
        double Mean((int X, int Y) at) =>
            Neighbours(at).Where(near => !IsVoid(near)).Average(near => rows[near.Y][near.X]);
        IEnumerable<(int X, int Y)> Neighbours((int X, int Y) at)
        {
            for (var y = Math.Max(0, at.Y - 1); y <= Math.Min(rows.Length - 1, at.Y + 1); y++)
            {
                for (var x = Math.Max(0, at.X - 1); x <= Math.Min(rows[y].Length - 1, at.X + 1); x++)
                    yield return (x, y);
            }
        }
    }
}
