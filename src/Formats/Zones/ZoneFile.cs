using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Zones;

/// <summary>
/// The zones, fences and rally points of a file. Its content says what kind it is; its name does not matter.
/// </summary>
internal sealed class ZoneFile(string path)
{
    /// <summary>Bounds the memory that a file of zones takes.</summary>
    private const int MostCorners = 5_000_000;

    private readonly List<Zone> zones = [];
    private long corners;

    public string Path => path;

    public IReadOnlyList<Zone> Zones => zones;

    /// <summary>Longitude as x and latitude as y.</summary>
    public List<Vec2> RallyPoints { get; } = [];

    /// <summary>How many points and open lines it has, which enclose nothing.</summary>
    public int Marks { get; set; }

    /// <summary>How many zones say that they restrict nothing.</summary>
    public int Unrestricted { get; set; }

    /// <summary>How many steps of a mission it has, which are not zones.</summary>
    public int MissionItems { get; set; }

    public static ZoneFile Read(string path)
    {
        var (file, text) = (new ZoneFile(path), TextFile.Text(UserFile.Read(path, ".kml", "json"), path));
        if (TextFile.Opening(text) == '<')
        {
            KmlZones.Read(text, file);
        }
        else if (TextFile.Opening(text) is not ('{' or '['))
        {
            FenceZones.ReadText(text, file);
        }
        else if (
            SettingParser.Parse(text, path, "the file") is var root
            && root.Word("fileType") is "PLAN" or "GEOFENCE"
        )
        {
            FenceZones.ReadPlan(root, file);
        }
        else
        {
            JsonZones.Read(root, file);
        }
        return file;
    }

    public void Add(Zone zone)
    {
        if ((corners += zone.Rings.Sum(ring => ring.Length)) > MostCorners)
        {
            throw new InputException(
                zone.Place,
                $"a file has at most {MostCorners:N0} corners; cut it down to your region"
            );
        }

        zones.Add(zone.Checked());
    }
}
