// What Views/ViewJson.cs writes.
export type Point = [x: number, y: number];

export interface Site {
  name: string;
  origin: { lat: number; lon: number } | null;
  duration_s: number | null;
  bases: [x: number, y: number, z: number][];
  zones: Point[][];
  keep_in: Point[] | null;
  relief: { south_west: Point; step_m: number; heights_m: number[][] } | null;
  drones: string[];
  sensors: string[];
}

export type Drone = [doing: string, x: number, y: number, z: number, battery: number, slackS: number | null, footprintM: number | null];
export type Sensor = [x: number, y: number, connected: number | null, charge: number | null] | null;

export interface Scene {
  t: number;
  drones: Drone[];
  sensors: Sensor[];
  links: [drone: number, next: number, margin: number][];
  paths: Point[][];
  zones: Point[][];
  weak: Point[][];
  bases_down: number[];
}

export type Moment = [t: number, connected: number, wanted: number, airborne: number, replanMs: number | null];
export type LogLine = [t: number, text: string];
export type Check = [vehicle: string, topic: string, verdict: "pass" | "warn" | "fail", text: string];

export interface News {
  phase: "waiting" | "running" | "paused" | "ended";
  speed: number;
  checks: Check[] | null;
  pads: Point[] | null;
  history: Moment[];
  log: LogLine[];
  scene: Scene | null;
}

export interface Reel {
  site: Site;
  pads: Point[];
  scenes: Scene[];
  history: Moment[];
  log: LogLine[];
}

export interface Opening {
  mode: "simulation" | "flight" | "replay";
  tiles: string | null;
  site: Site;
}

export const isAirborne = ([doing, , , z]: Drone): boolean => !["ready", "on pad", "lost"].includes(doing) && !(doing === "not ours" && z < 1);
