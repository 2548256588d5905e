import { Camera } from "./camera";
import { button, el, palette, setText } from "./dom";
import { Ground, lerp } from "./ground";
import { coverageCaption, legend } from "./legend";
import { linksOf } from "./links";
import { measuredOf, MeasuredTable } from "./measured";
import { Painter } from "./painter";
import { LinkProfile } from "./profile";
import { coveredGround, shadedRelief, type Overlay } from "./relief";
import { Tiles } from "./tiles";
import { isAirborne, type Coverage, type Outage, type Point, type Scene, type Site } from "./types";

/** How near the pointer must be to pick something. */
const REACH_PX = 16;

/** What a page does with the pointer, beyond moving the view. */
export interface Gestures {
  /** Returns whether it used the tap. If not, the tap chooses a link. */
  tap(ground: Point, drone: number | undefined): boolean;
  drop(sensor: number, ground: Point): void;
}

/** The map and its controls. */
export class SiteMap {
  readonly tools = el("div", { className: "tools" });
  /** The page puts its panel where it has room. */
  readonly measured: MeasuredTable;
  gestures: Gestures | undefined;
  pads: Point[] = [];
  draft: Point[] = [];
  private readonly canvas = el("canvas", {
    tabIndex: 0,
    role: "img",
    ariaLabel: "Map. Arrow keys move it; plus and minus zoom.",
  });
  private readonly camera = new Camera();
  private readonly context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
  private readonly painter: Painter;
  private readonly tiles: Tiles | undefined;
  private readonly relief: Overlay | null;
  private readonly profile: LinkProfile;
  private readonly caption = el("span", { className: "drone coverage" });
  private covered: { source: Coverage; overlay: Overlay } | undefined;
  private scene: Scene | undefined;
  private extent: Point[] = [];
  private isFitted = true;

  constructor(
    parent: HTMLElement,
    private readonly site: Site,
    tileUrl: string | null,
    private readonly outages: Outage[] = [],
  ) {
    this.painter = new Painter(this.context, this.camera, site);
    const ground = site.relief && new Ground(site.relief);
    this.relief = ground && shadedRelief(ground);
    this.measured = new MeasuredTable(site);
    this.profile = new LinkProfile(site, ground);
    this.profile.menu.onchange = () => this.draw();
    this.tiles = tileUrl && site.origin ? new Tiles(tileUrl, site.origin, () => this.draw()) : undefined;
    const tilt = button("Tilt", () => {
      tilt.ariaPressed = `${(this.camera.isTilted = !this.camera.isTilted)}`;
      this.draw();
    });
    const fit = button("Fit", () => {
      this.isFitted = true;
      this.draw();
    });
    const zoom = (text: string, factor: number, name: string) =>
      button(text, () => this.move(() => this.camera.zoom(factor)), name);
    this.tools.append(
      zoom("+", 1.5, "Zoom in"),
      zoom("−", 1 / 1.5, "Zoom out"),
      fit,
      Object.assign(tilt, { ariaPressed: "false" }),
    );
    const key = el("p", { className: "legend" }, this.profile.menu, ...legend(site, outages.length > 0), this.caption);
    parent.append(el("div", { className: "stage" }, this.canvas, this.tools), key, this.profile.panel);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => {
      this.painter.colours = palette();
      this.covered = undefined;
      this.draw();
    };
    this.listen();
  }

  /** Widens the ground that a fitted view shows. */
  include(scenes: Scene[]): void {
    const places = scenes.flatMap((scene): Point[] => [
      ...scene.sensors.flatMap((sensor): Point[] => (sensor ? [[sensor[0], sensor[1]]] : [])),
      ...scene.drones.map(([, x, y]): Point => [x, y]),
    ]);
    const all = [...this.extent, ...places, ...this.site.bases.map(([x, y]): Point => [x, y])];
    this.extent = [Math.min, Math.max].map((pick) => all.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]));
  }

  show(scene: Scene): void {
    this.scene = scene;
    this.draw();
  }

  /** Shows the profile of the link that has a key, or of none for "". */
  choose(key: string): void {
    this.profile.menu.value = key;
    this.draw();
  }

  draw(): void {
    const { canvas, camera, context } = this;
    if (this.scene) {
      // These can change the canvas's size, so they come first.
      this.profile.show(this.scene.recorded ?? this.scene);
      this.measured.show(this.scene);
      setText(this.caption, coverageCaption(this.site, this.scene));
    }
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [camera.width * devicePixelRatio, camera.height * devicePixelRatio];
    if (!this.scene || camera.width === 0) return;
    if (this.isFitted) camera.fit(this.extent);
    // Says where things are drawn, for scripts that drive the page.
    canvas.dataset.view = JSON.stringify([...camera.toScreen(0, 0), camera.pixelsPerM]);
    context.scale(devicePixelRatio, devicePixelRatio);
    this.tiles?.draw(context, camera);
    this.relief?.draw(context, camera, true);
    if (this.scene.covered) this.drawCoverage(this.scene.covered);
    const [links, measured] = [linksOf(this.site, this.scene), measuredOf(this.site, this.scene)];
    this.painter.scene(this.scene, this.pads, links, this.profile.menu.value, measured);
    this.painter.outages(this.outages);
    this.painter.scale();
    this.painter.draft(this.draft);
  }

  private drawCoverage(source: Coverage): void {
    if (this.covered?.source !== source)
      this.covered = { source, overlay: coveredGround(source, this.painter.colours.drone) };
    this.covered.overlay.draw(this.context, this.camera, false);
    if (source.partial) this.painter.frame(this.covered.overlay.onScreen(this.camera));
  }

  private tap(at: Point, drone: number | undefined): void {
    if (this.gestures?.tap(this.camera.toGround(at), drone) || !this.scene) return;
    const links = linksOf(this.site, this.scene);
    const points = links.map(({ from, to }) =>
      nearestOnSegment(this.camera.toScreen(...from.at), this.camera.toScreen(...to.at), at),
    );
    this.choose(links[this.nearest(points, at) ?? -1]?.key ?? "");
  }

  private move(change: () => void): void {
    this.isFitted = false;
    change();
    this.draw();
  }

  private nearest(places: (Point | null)[], [left, top]: Point): number | undefined {
    const distances = places.map((at) => (at ? Math.hypot(at[0] - left, at[1] - top) : Infinity));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    return least <= REACH_PX ? distances.indexOf(least) : undefined;
  }

  private listen(): void {
    const { canvas, camera } = this;
    const keys: Record<string, () => void> = {
      ArrowLeft: () => camera.pan(60, 0),
      ArrowRight: () => camera.pan(-60, 0),
      ArrowUp: () => camera.pan(0, 60),
      ArrowDown: () => camera.pan(0, -60),
      "+": () => camera.zoom(1.5),
      "-": () => camera.zoom(1 / 1.5),
    };
    canvas.onkeydown = (event) => {
      const change = keys[event.key];
      if (!change) return;
      event.preventDefault();
      this.move(change);
    };
    canvas.onwheel = (event) => {
      // In a report the wheel scrolls the page, until the map has been touched.
      if (document.activeElement !== canvas && !this.gestures) return;
      event.preventDefault();
      this.move(() => camera.zoom(Math.exp(-event.deltaY / 400), [event.offsetX, event.offsetY]));
    };
    canvas.onpointerdown = (event) => this.drag(event);
  }

  private drag(down: PointerEvent): void {
    const { canvas, camera, scene } = this;
    const start: Point = [down.offsetX, down.offsetY];
    const drone = this.nearest(
      scene?.drones.map((each) => (isAirborne(each) ? camera.toScreen(each[1], each[2], each[3]) : null)) ?? [],
      start,
    );
    const sensor =
      this.gestures &&
      this.nearest(scene?.sensors.map((each) => each && camera.toScreen(each[0], each[1])) ?? [], start);
    let [last, hasMoved] = [start, false];
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ offsetX, offsetY }) => {
      hasMoved ||= Math.hypot(offsetX - start[0], offsetY - start[1]) > 6;
      if (!hasMoved) return;
      if (sensor === undefined) this.move(() => camera.pan(offsetX - last[0], offsetY - last[1]));
      else this.move(() => (this.draft = [camera.toGround(start), camera.toGround([offsetX, offsetY])]));
      last = [offsetX, offsetY];
    };
    canvas.onpointerup = canvas.onpointercancel = (up) => {
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
      if (hasMoved && sensor !== undefined) this.draft = [];
      if (up.type === "pointerup" && !hasMoved) this.tap(start, drone);
      else if (up.type === "pointerup" && sensor !== undefined) this.gestures?.drop(sensor, camera.toGround(last));
      this.draw();
    };
  }
}

function nearestOnSegment([ax, ay]: Point, [bx, by]: Point, [x, y]: Point): Point {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / Math.max(1e-9, (bx - ax) ** 2 + (by - ay) ** 2);
  const share = Math.min(1, Math.max(0, along));
  return [lerp(ax, bx, share), lerp(ay, by, share)];
}
