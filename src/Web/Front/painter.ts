import type { Camera } from "./camera";
import { palette } from "./dom";
import { gradeOf, type Link } from "./links";
import { difference, type MeasuredLink } from "./measured";
import { isAirborne, type Outage, type Point, type Scene, type Site } from "./types";

/** With more sensors, only those that are cut off get a label and a line for their link. */
const MOST_DETAILED_SENSORS = 60;
/** Of the links that are much worse than expected, only the worst few are drawn, so that they stand out. */
const MOST_SURPRISES = 5;
const LINK_DASHES = { drone: [], warn: [10, 4], bad: [3, 4] };

/** Draws a scene. Every state has a shape or a dash of its own as well as a colour. */
export class Painter {
  colours = palette();
  private labelled: [left: number, top: number, width: number][] = [];

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly camera: Camera,
    private readonly site: Site,
  ) {}

  /** @param chosen is the key of the link whose profile is shown. */
  scene(scene: Scene, pads: Point[], links: Link[], chosen: string, measured: MeasuredLink[]): void {
    const { colours, camera } = this;
    this.labelled = [];
    if (this.site.keep_in)
      this.line(this.onGround([...this.site.keep_in, ...this.site.keep_in.slice(0, 1)]), colours.bad, 1.5, [12, 6]);
    for (const ring of scene.weak) this.area(ring, colours.warn, [2, 4], "interference");
    for (const ring of [...this.site.zones, ...scene.zones]) this.area(ring, colours.bad, [], "no-fly");
    for (const [linked] of this.site.radio.circles ? scene.links : []) {
      const [, x = 0, y = 0, , , , radiusM] = scene.drones[linked] ?? [];
      if (radiusM) this.footprint([x, y], radiusM);
    }
    for (const pad of pads) this.mark(camera.toScreen(...pad), "M-2 -2h4v4h-4z", colours.quiet, false);
    for (const path of scene.paths) this.line(this.onGround(path), colours.quiet, 1, [1, 4]);
    const surprises = measured.filter((link) => link.isMuchWorse).slice(0, MOST_SURPRISES);
    for (const link of surprises) this.surprise(link, "band");
    for (const link of links) this.link(link, link.key === chosen);
    this.site.bases.forEach((at, b) => {
      const isDown = scene.bases_down.includes(b);
      this.mark(camera.toScreen(...at), "M-6 -6h12v12h-12z", isDown ? colours.bad : colours.ink, !isDown);
      this.label(camera.toScreen(...at), isDown ? "base down" : "base", colours.ink);
    });
    this.sensors(scene, "marks");
    this.drones(scene);
    this.sensors(scene, "labels");
    for (const link of surprises) this.surprise(link, "label");
  }

  /** Marks where each outage began, with its number in the report. */
  outages(outages: Outage[]): void {
    for (const [number, , , , x, y] of outages) {
      this.mark(this.camera.toScreen(x, y), "M0 -5L5 0L0 5L-5 0z", this.colours.bad, false);
      this.label(this.camera.toScreen(x, y), `${number}`, this.colours.bad);
    }
  }

  /** The edge of the ground that was tested for coverage. */
  frame([left, top, width, height]: [number, number, number, number]): void {
    const [right, bottom] = [left + width, top + height];
    this.line(
      [
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
        [left, top],
      ],
      this.colours.drone,
      1,
      [2, 6],
    );
  }

  /** A zone that is being drawn, or the path of a sensor that is being dragged. */
  draft(points: Point[]): void {
    this.line(this.onGround(points), this.colours.ink, 2, [6, 4]);
    for (const at of this.onGround(points)) this.mark(at, "M-3 -3h6v6h-6z", this.colours.ink, true);
  }

  private onGround(points: Point[]): Point[] {
    return points.map((at) => this.camera.toScreen(...at));
  }

  private link(link: Link, isChosen: boolean): void {
    const grade = gradeOf(this.site, link);
    if (link.isSensor && this.site.sensors.length > MOST_DETAILED_SENSORS && grade !== "bad" && !isChosen) return;
    const ends = [this.camera.toScreen(...link.from.at), this.camera.toScreen(...link.to.at)];
    if (isChosen) this.line(ends, this.colours.panel, 8, []);
    this.line(ends, this.colours[grade], isChosen ? 4 : link.isSensor ? 1.3 : 2.5, LINK_DASHES[grade]);
  }

  private surprise(link: MeasuredLink, layer: "band" | "label"): void {
    const [from, to] = [this.camera.toScreen(...link.from.at), this.camera.toScreen(...link.to.at)];
    const colour = link.measuredDb === null ? this.colours.bad : this.colours.warn;
    if (layer === "label") return this.label([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], difference(link), colour);
    this.context.globalAlpha = 0.4;
    this.line([from, to], colour, 9, link.measuredDb === null ? [9, 6] : []);
    this.context.globalAlpha = 1;
  }

  private sensors({ sensors }: Scene, layer: "marks" | "labels"): void {
    const { sensor, bad, quiet } = this.colours;
    sensors.forEach((each, s) => {
      if (!each) return;
      const [x, y, connected, charge] = each;
      const at = this.camera.toScreen(x, y);
      const isCutOff = connected === 0;
      if (layer === "marks" && isCutOff) this.mark(at, "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0M-4 -4L4 4", bad, false);
      else if (layer === "marks")
        this.mark(
          at,
          "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
          connected === null && charge !== 100 ? quiet : sensor,
          true,
        );
      else if (sensors.length <= MOST_DETAILED_SENSORS || isCutOff)
        this.label(
          at,
          `${this.site.sensors[s]}${isCutOff ? " cut off" : ""}${charge === null ? "" : ` ${charge} %`}`,
          isCutOff ? bad : quiet,
        );
    });
  }

  private drones({ drones }: Scene): void {
    const { drone, bad, warn, ink, quiet } = this.colours;
    drones.forEach((each, i) => {
      const [doing, x, y, z, battery] = each;
      const at = this.camera.toScreen(x, y, doing === "lost" ? 0 : z);
      if (doing === "lost") {
        this.mark(at, "M-6 -6L6 6M6 -6L-6 6", bad, false);
        this.label(at, `${this.site.drones[i]} lost`, bad);
      } else if (isAirborne(each)) {
        const needsAttention = ["not ours", "unheard", "held"].includes(doing);
        if (this.camera.isTilted) this.line([this.camera.toScreen(x, y), at], quiet, 1, []);
        this.mark(at, "M0 -9L8 6H-8z", needsAttention ? warn : drone, doing === "relay" || doing === "charging");
        if (doing === "charging") this.mark(at, "M2 8L-3 15H3L-2 22", warn, false);
        this.label(
          at,
          `${this.site.drones[i]}${needsAttention ? ` ${doing}` : ""} · ${Math.round(z)} m · ${battery} %`,
          ink,
        );
      }
    });
  }

  private area(ring: Point[], colour: string, dash: number[], name: string): void {
    const corners = this.onGround(ring);
    this.line([...corners, ...corners.slice(0, 1)], colour, 1.5, dash);
    this.fill(colour, 0.15);
    if (corners[0]) this.label(corners[0], name, colour);
  }

  private footprint(centre: Point, radiusM: number): void {
    const radius = radiusM * this.camera.pixelsPerM;
    this.context.beginPath();
    this.context.ellipse(
      ...this.camera.toScreen(...centre),
      radius,
      radius * this.camera.northScale,
      0,
      0,
      2 * Math.PI,
    );
    this.fill(this.colours.drone, 0.08);
  }

  scale(): void {
    const mostM = 140 / this.camera.pixelsPerM;
    const power = 10 ** Math.floor(Math.log10(mostM));
    const metres = power * (mostM >= 5 * power ? 5 : mostM >= 2 * power ? 2 : 1);
    const [width, bottom] = [metres * this.camera.pixelsPerM, this.camera.height - 14];
    this.mark([14, bottom], `M0 -5V0H${width}V-5`, this.colours.quiet, false);
    this.labelled = [];
    this.label([width + 10, bottom - 3], `${metres} m · north is up`, this.colours.quiet);
  }

  private fill(colour: string, opacity: number): void {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity }).fill();
    this.context.globalAlpha = 1;
  }

  private line(points: Point[], colour: string, width: number, dash: number[]): void {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    context.beginPath();
    for (const at of points) context.lineTo(...at);
    context.setLineDash(dash);
    context.stroke();
    context.setLineDash([]);
  }

  private mark(at: Point, shape: string, colour: string, isFilled: boolean): void {
    const [context, path] = [
      Object.assign(this.context, { fillStyle: colour, strokeStyle: colour, lineWidth: 2 }),
      new Path2D(shape),
    ];
    context.save();
    context.translate(...at);
    if (isFilled) context.fill(path);
    else context.stroke(path);
    context.restore();
  }

  /** A label that would cover an earlier one is left out. */
  private label([x, top]: Point, text: string, colour: string): void {
    if (x < -200 || x > this.camera.width || top < 0 || top > this.camera.height || this.labelled.length > 80) return;
    const context = Object.assign(this.context, {
      font: "12px system-ui, sans-serif",
      fillStyle: colour,
      strokeStyle: this.colours.panel,
      lineWidth: 3,
    });
    const width = context.measureText(text).width;
    const left = [x + 11, x - 11 - width].find((start) =>
      this.labelled.every(
        ([other, otherTop, otherWidth]) =>
          Math.abs(otherTop - top) > 12 || start > other + otherWidth || other > start + width,
      ),
    );
    if (left === undefined) return;
    this.labelled.push([left, top, width]);
    context.strokeText(text, left, top + 4);
    context.fillText(text, left, top + 4);
  }
}
