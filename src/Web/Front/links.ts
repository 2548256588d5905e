import type { LinkRow, Place, Scene, Site } from "./types";

/** The numbers of Views/LinkView.cs. */
export const CAUSE = { none: 0, noChain: 1, weakSignal: 2, terrain: 3, outOfRange: 4 };

/** A link, from its row in a scene. Heights are above the ground. */
export interface Link {
  /** Names the sensor or drone whose link it is, and so stays the same from scene to scene. */
  key: string;
  isSensor: boolean;
  from: { name: string; at: Place };
  to: { name: string; at: Place };
  /** Null where a radio that needs a line of sight has none. */
  marginDb: number | null;
  cause: number;
  diffractionDb: number | undefined;
  frequencyMhz: number | null;
}

export const sensorKey = (sensor: number): string => `sensor ${sensor}`;
export const droneKey = (drone: number): string => `drone ${drone}`;

/**
 * A link with less margin is drawn as weak. For a link budget, 3 dB means that the link fails if its received
 * power halves. For a disc radio, 0.9 dB is a tenth of its range.
 */
export const weakBelowDb = (site: Site): number => (site.radio.backbone_mhz === null ? 0.9 : 3);

/** @param id is a drone's index, or -1 less a base's. */
export function nodeOf(site: Site, scene: Scene, id: number): Link["to"] {
  if (id >= 0) return { name: site.drones[id] ?? "", at: scene.drones[id]?.slice(1, 4) as Place };
  const [x = 0, y = 0, z = 0] = site.bases[-1 - id] ?? [];
  return { name: site.bases.length > 1 ? `base ${-id}` : "base", at: [x, y, Math.max(z, site.radio.antenna_m)] };
}

export function sensorOf(site: Site, scene: Scene, s: number): Link["from"] {
  const [x = 0, y = 0] = scene.sensors[s] ?? [];
  return { name: site.sensors[s] ?? "", at: [x, y, site.radio.antenna_m] };
}

export function linksOf(site: Site, scene: Scene): Link[] {
  const link = ([from, to, marginDb, cause, diffractionDb]: LinkRow, isSensor: boolean): Link => ({
    key: isSensor ? sensorKey(from) : droneKey(from),
    isSensor,
    from: isSensor ? sensorOf(site, scene, from) : nodeOf(site, scene, from),
    to: nodeOf(site, scene, to),
    marginDb,
    cause,
    diffractionDb,
    frequencyMhz: isSensor ? site.radio.access_mhz : site.radio.backbone_mhz,
  });
  return [...scene.drone_links.map((row) => link(row, false)), ...scene.sensor_links.map((row) => link(row, true))];
}

/** The name of a link's colour in the style sheet. */
export function gradeOf(site: Site, { cause, marginDb }: Link): "drone" | "warn" | "bad" {
  return cause !== CAUSE.none ? "bad" : (marginDb ?? 0) < weakBelowDb(site) ? "warn" : "drone";
}
