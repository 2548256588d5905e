import { Camera } from "./camera";
import { button, el, palette } from "./dom";
import { Painter } from "./painter";
import { shading } from "./relief";
import { Tiles } from "./tiles";
import { isAirborne, type Point, type Scene, type Site } from "./types";

const REACH_PX = 16;
const LEGEND = [
  ["drone", "▲ on station  △ on its way"],
  ["sensor", "● connected"],
  ["cut", "Ø cut off  ✕ lost"],
  ["drone", "━ link with 10 % to spare"],
  ["warn", "╍ under 10 %"],
  ["cut", "┉ under 2 %"],
  ["quiet", "⋯ planned path  ▫ pad"],
];

/** What a page does with the pointer, beyond moving the view. */
export interface Gestures {
  tap(ground: Point, drone: number | undefined): void;
  drop(sensor: number, ground: Point): void;
}

/** The map and its controls. */
export class SiteMap {
  readonly tools = el("div", { className: "tools" });
  gestures: Gestures | undefined;
  pads: Point[] = [];
  sketch: Point[] = [];
  private readonly canvas = el("canvas", { tabIndex: 0, role: "img", ariaLabel: "Map. Arrow keys move it; plus and minus zoom." });
  private readonly camera = new Camera();
  private readonly pen = this.canvas.getContext("2d") as CanvasRenderingContext2D;
  private readonly painter: Painter;
  private readonly tiles: Tiles | undefined;
  private readonly shade: ReturnType<typeof shading> | null;
  private scene: Scene | undefined;
  private extent: Point[] = [];
  private isFitted = true;

  constructor(
    parent: HTMLElement,
    private readonly site: Site,
    tileUrl: string | null,
  ) {
    this.painter = new Painter(this.pen, this.camera, site);
    this.shade = site.relief && shading(site.relief);
    this.tiles = tileUrl && site.origin ? new Tiles(tileUrl, site.origin, () => this.draw()) : undefined;
    const tilt = button("Tilt", () => {
      tilt.ariaPressed = `${(this.camera.isTilted = !this.camera.isTilted)}`;
      this.draw();
    });
    const fit = button("Fit", () => {
      this.isFitted = true;
      this.draw();
    });
    const zoom = (text: string, factor: number, name: string) => button(text, () => this.move(() => this.camera.zoom(factor)), name);
    this.tools.append(zoom("+", 1.5, "Zoom in"), zoom("−", 1 / 1.5, "Zoom out"), fit, Object.assign(tilt, { ariaPressed: "false" }));
    const legend = el("p", { className: "legend" }, ...LEGEND.map(([className, text = ""]) => el("span", { className }, text)));
    parent.append(el("div", { className: "stage" }, this.canvas, this.tools), legend);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => {
      this.painter.colours = palette();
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

  draw(): void {
    const { canvas, camera, pen } = this;
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [camera.width * devicePixelRatio, camera.height * devicePixelRatio];
    if (!this.scene || camera.width === 0) return;
    if (this.isFitted) camera.fit(this.extent);
    // Says where things are drawn, for scripts that drive the page.
    canvas.dataset.view = JSON.stringify([...camera.toScreen(0, 0), camera.pixelsPerM]);
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.tiles?.draw(pen, camera);
    this.shade?.(pen, camera);
    this.painter.scene(this.scene, this.pads);
    this.painter.sketch(this.sketch);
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
    const drone = this.nearest(scene?.drones.map((each) => (isAirborne(each) ? camera.toScreen(each[1], each[2], each[3]) : null)) ?? [], start);
    const sensor = this.gestures && this.nearest(scene?.sensors.map((each) => each && camera.toScreen(each[0], each[1])) ?? [], start);
    let [last, hasMoved] = [start, false];
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ offsetX, offsetY }) => {
      hasMoved ||= Math.hypot(offsetX - start[0], offsetY - start[1]) > 6;
      if (!hasMoved) return;
      if (sensor === undefined) this.move(() => camera.pan(offsetX - last[0], offsetY - last[1]));
      else this.move(() => (this.sketch = [camera.toGround(start), camera.toGround([offsetX, offsetY])]));
      last = [offsetX, offsetY];
    };
    canvas.onpointerup = canvas.onpointercancel = (up) => {
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
      if (hasMoved && sensor !== undefined) this.sketch = [];
      if (up.type === "pointerup" && !hasMoved) this.gestures?.tap(camera.toGround(start), drone);
      else if (up.type === "pointerup" && sensor !== undefined) this.gestures?.drop(sensor, camera.toGround(last));
      this.draw();
    };
  }
}
