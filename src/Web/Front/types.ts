// What Views/ViewJson.cs writes.
export type Point = [x: number, y: number];
/** z is above the ground. */
export type Place = [x: number, y: number, z: number];

export interface Site {
  name: string;
  origin: { lat: number; lon: number } | null;
  duration_s: number | null;
  bases: Place[];
  zones: Point[][];
  keep_in: Point[] | null;
  relief: { south_west: Point; grid: HeightGrid } | null;
  target: number;
  radio: {
    circles: boolean;
    antenna_m: number;
    backbone_mhz: number | null;
    access_mhz: number | null;
    much_worse_db: number;
  };
  radio_causes: string[];
  planner_causes: string[];
  drones: string[];
  sensors: string[];
}

export interface HeightGrid {
  step_m: number;
  thinned: boolean;
  columns: number;
  rows: number;
  lowest_m: number;
  level_m: number;
  levels: string;
}

export interface Coverage {
  south_west: Point;
  step_m: number;
  columns: number;
  rows: number;
  partial: boolean;
  bits: string;
}

export type LinkRow = [from: number, to: number, marginDb: number | null, cause: number, diffractionDb?: number];
export type Outage = [number: number, sensor: number, startS: number, lengthS: number, x: number, y: number];
export type Drone = [
  doing: string,
  x: number,
  y: number,
  z: number,
  battery: number,
  slackS: number | null,
  footprintM: number | null,
];
export type Sensor = [x: number, y: number, connected: number | null, charge: number | null] | null;

export interface Scene {
  t: number;
  drones: Drone[];
  sensors: Sensor[];
  links: [drone: number, next: number, margin: number][];
  drone_links: LinkRow[];
  sensor_links: LinkRow[];
  measured: [from: number, to: number, isSensor: number, measuredDb: number | null, expectedDb: number][];
  measured_count: number;
  cut_off: [sensor: number, radioCause: number, plannerCause: number, place: string][];
  covered: Coverage | null;
  paths: Point[][];
  zones: Point[][];
  weak: Point[][];
  bases_down: number[];
  /** The player adds these to a scene that it interpolates: the scene before it, and the time of its coverage. */
  recorded?: Scene;
  coveredAtS?: number;
}

export type Moment = [t: number, connected: number, wanted: number, airborne: number, replanMs: number | null];
export type LogLine = [t: number, text: string];
export type Check = [vehicle: string, topic: string, verdict: "pass" | "warn" | "fail", text: string];

export interface Update {
  phase: "waiting" | "running" | "paused" | "ended";
  speed: number;
  checks: Check[] | null;
  pads: Point[] | null;
  history: Moment[];
  log: LogLine[];
  scene: Scene | null;
}

export interface Playback {
  site: Site;
  pads: Point[];
  scenes: Scene[];
  outages: Outage[];
  history: Moment[];
  log: LogLine[];
}

export interface SiteResponse {
  mode: "simulation" | "flight" | "replay";
  tiles: string | null;
  site: Site;
}

export const isAirborne = ([doing, , , z]: Drone): boolean =>
  !["ready", "on pad", "lost"].includes(doing) && !(doing === "not ours" && z < 1);
