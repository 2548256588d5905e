import { clock, el, setText } from "./dom";
import { lerp, type Ground } from "./ground";
import { CAUSE, droneKey, gradeOf, linksOf, sensorKey, type Link } from "./links";
import type { Scene, Site } from "./types";

// As in Engine/Propagation.
const LONGEST_STEP_M = 30;
const EFFECTIVE_EARTH_RADIUS_M = 8_500_000;
const LIGHT_M_PER_MICROSECOND = 299.8;

const HEIGHT_PX = 150;
const PAD_PX = { left: 56, right: 12, top: 20, bottom: 20 };

interface Step {
  distanceM: number;
  groundM: number;
  rayM: number;
  /** The radius of the first Fresnel zone. */
  fresnelM: number;
}

/** The ground under a link at the engine's steps. A radio with a frequency also counts the Earth's curve. */
function profileOf({ from: { at: a }, to: { at: b }, frequencyMhz }: Link, ground: Ground | null): Step[] {
  const heightM = (x: number, y: number) => ground?.heightM(x, y) ?? 0;
  const lengthM = Math.max(0.01, Math.hypot(b[0] - a[0], b[1] - a[1]));
  const steps = Math.max(2, Math.ceil(lengthM / LONGEST_STEP_M));
  return Array.from({ length: steps + 1 }, (_, i) => {
    const share = i / steps;
    const product = lengthM * lengthM * share * (1 - share);
    const bulgeM = frequencyMhz ? product / (2 * EFFECTIVE_EARTH_RADIUS_M) : 0;
    return {
      distanceM: lengthM * share,
      groundM: heightM(lerp(a[0], b[0], share), lerp(a[1], b[1], share)) + bulgeM,
      rayM: lerp(heightM(a[0], a[1]) + a[2], heightM(b[0], b[1]) + b[2], share),
      fresnelM: frequencyMhz ? Math.sqrt(((LIGHT_M_PER_MICROSECOND / frequencyMhz) * product) / lengthM) : 0,
    };
  });
}

const clearanceM = (at: Step): number => at.rayM - at.groundM;

/** The step between the ends at which the line is lowest over the ground. */
const tightest = (steps: Step[]): Step => steps.slice(1, -1).reduce((a, b) => (clearanceM(b) < clearanceM(a) ? b : a));

function verdict({ cause, marginDb, to }: Link): string {
  const margin = marginDb === null ? "no line of sight" : `margin ${marginDb.toFixed(1)} dB`;
  if (cause === CAUSE.none) return `up, ${margin}`;
  if (cause === CAUSE.noChain) return `up, ${margin}, but ${to.name} has no chain to the base`;
  const why = { [CAUSE.terrain]: "terrain is in the way", [CAUSE.outOfRange]: "out of range" }[cause];
  return `down, ${margin}: ${why ?? "interference or fading"}`;
}

function details(link: Link, steps: Step[], ground: Ground | null): string {
  const lowest = tightest(steps);
  const clearance = `${Math.abs(clearanceM(lowest)).toFixed(1)} m ${clearanceM(lowest) < 0 ? "below" : "above"}`;
  return [
    link.cause !== CAUSE.none && "This is its best failing link.",
    ground && `At the dot, ${Math.round(lowest.distanceM)} m along, the line is ${clearance} the ground.`,
    link.frequencyMhz
      ? `Diffraction takes ${link.diffractionDb} dB. The band is the first Fresnel zone at ${link.frequencyMhz} MHz.`
      : "This radio has no frequency, so no Fresnel zone; its margin is that of its range in free space.",
    "Heights are above the origin.",
    ground?.grid.thinned &&
      `The ground here is from a grid of ${Math.round(ground.grid.step_m)} m, coarser than the margin's.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(text);
  return element;
}

function chart(link: Link, steps: Step[], grade: string, lowest: Step | null, widthPx: number): SVGElement {
  const heights = steps.flatMap((at) => [at.groundM, at.rayM - at.fresnelM, at.rayM + at.fresnelM]);
  const lowM = Math.floor(heights.reduce((a, b) => Math.min(a, b)) / 10) * 10;
  const highM = Math.max(lowM + 10, Math.ceil(heights.reduce((a, b) => Math.max(a, b)) / 10) * 10);
  const lengthM = steps.at(-1)?.distanceM ?? 1;
  const [left, right, bottom] = [PAD_PX.left, widthPx - PAD_PX.right, HEIGHT_PX - PAD_PX.bottom];
  const y = (heightM: number) => lerp(bottom, PAD_PX.top, (heightM - lowM) / (highM - lowM));
  const line = (heightM: (at: Step) => number) =>
    steps.map((at) => `${lerp(left, right, at.distanceM / lengthM)},${y(heightM(at))}`);
  const zone = [...line((at) => at.rayM + at.fresnelM), ...line((at) => at.rayM - at.fresnelM).reverse()];
  const label = (x: number, top: number, anchor: string, text: string) =>
    shape("text", { x, y: top, "text-anchor": anchor }, text);
  const end = ({ name, at }: Link["to"]) => `${name}, ${Math.round(at[2])} m up`;
  const svg = shape("svg", {
    viewBox: `0 0 ${widthPx} ${HEIGHT_PX}`,
    role: "img",
    "aria-label": "Profile of the ground",
  });
  svg.append(
    shape("path", { class: "ground", d: `M${left},${bottom}L${line((at) => at.groundM).join(" ")}V${bottom}z` }),
    ...(link.frequencyMhz ? [shape("polygon", { class: `fresnel ${grade}`, points: zone.join(" ") })] : []),
    shape("polyline", { class: `ray ${grade}`, points: line((at) => at.rayM).join(" ") }),
    ...[lowM, highM].map((heightM) => label(left - 6, y(heightM) + 4, "end", `${heightM} m`)),
    label(left, 12, "start", end(link.from)),
    label(right, 12, "end", end(link.to)),
    label((left + right) / 2, HEIGHT_PX - 4, "middle", `${Math.round(lengthM)} m across the ground`),
  );
  if (lowest) {
    const cx = lerp(left, right, lowest.distanceM / lengthM);
    svg.append(shape("circle", { class: `tightest ${grade}`, cx, cy: y(lowest.groundM), r: 4 }));
  }
  return svg;
}

/** The menu of links, and the chosen link's profile, Fresnel zone and margin. */
export class LinkProfile {
  readonly menu = el("select", { ariaLabel: "Link to show" }, el("option", { value: "" }, "Choose a link"));
  private readonly heading = el("b");
  private readonly picture = el("div");
  private readonly notes = el("p", { className: "quiet" });
  readonly panel = el("div", { className: "profile", hidden: true }, this.heading, this.picture, this.notes);

  constructor(
    private readonly site: Site,
    private readonly ground: Ground | null,
  ) {
    const group = (label: string, ids: string[], key: (index: number) => string) =>
      el("optgroup", { label }, ...ids.map((id, i) => el("option", { value: key(i) }, id)));
    this.menu.append(group("Of a sensor", site.sensors, sensorKey), group("Of a drone", site.drones, droneKey));
  }

  /** @param scene must be as recorded, not interpolated, so that the profile is that of the margin. */
  show(scene: Scene): void {
    this.panel.hidden = this.menu.value === "";
    if (this.panel.hidden) return;
    const link = linksOf(this.site, scene).find(({ key }) => key === this.menu.value);
    const steps = link ? profileOf(link, this.ground) : [];
    const grade = link ? gradeOf(this.site, link) : "quiet";
    const title = link
      ? `${link.from.name} to ${link.to.name} at ${clock(scene.t)}: ${verdict(link)}`
      : `${this.menu.selectedOptions[0]?.text} has no link to show at ${clock(scene.t)}.`;
    setText(Object.assign(this.heading, { className: grade }), title);
    this.picture.replaceChildren(
      ...(link ? [chart(link, steps, grade, this.ground && tightest(steps), this.picture.clientWidth)] : []),
    );
    setText(this.notes, link ? details(link, steps, this.ground) : "");
  }
}
