import { el, setText } from "./dom";
import { nodeOf, sensorOf, type Link } from "./links";
import type { Scene, Site } from "./types";

/** A link that radios have measured, or have missed where the budget expects one. */
export interface MeasuredLink {
  from: Link["from"];
  to: Link["to"];
  /** Null for a missing link. */
  measuredDb: number | null;
  expectedDb: number;
  isMuchWorse: boolean;
}

/** The worst against its budget first. */
export const measuredOf = (site: Site, scene: Scene): MeasuredLink[] =>
  scene.measured.map(([from, to, isSensor, measuredDb, expectedDb]) => ({
    from: nodeOf(site, scene, from),
    to: isSensor ? sensorOf(site, scene, to) : nodeOf(site, scene, to),
    measuredDb,
    expectedDb,
    isMuchWorse: expectedDb - (measuredDb ?? 0) >= site.radio.much_worse_db,
  }));

const decibels = (value: number, plus = ""): string => `${value < 0 ? "−" : plus}${Math.abs(value).toFixed(1)} dB`;

export const difference = ({ measuredDb, expectedDb }: MeasuredLink): string =>
  measuredDb === null ? "missing" : decibels(measuredDb - expectedDb, "+");

function row(link: MeasuredLink): HTMLTableRowElement {
  const { from, to, measuredDb, expectedDb, isMuchWorse } = link;
  const [className, sign] = measuredDb === null ? ["cut", "✕ "] : isMuchWorse ? ["warn", "▼ "] : ["", ""];
  const figures = [measuredDb === null ? "down" : decibels(measuredDb), decibels(expectedDb), sign + difference(link)];
  return el(
    "tr",
    { className },
    el("td", {}, `${from.name} – ${to.name}`),
    ...figures.map((text) => el("td", { className: "number" }, text)),
  );
}

/** The table of measured against expected margins. It appears with the first reading. */
export class MeasuredTable {
  private readonly heading = el("h2");
  private readonly body = el("tbody");
  private shown: Scene["measured"] | undefined;
  readonly panel = el(
    "section",
    { id: "measured", hidden: true, tabIndex: 0, ariaLabel: "Measured links" },
    this.heading,
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          el("th", {}, "Link"),
          ...["Measured", "Expected", "Difference"].map((text) => el("th", { className: "number" }, text)),
        ),
      ),
      this.body,
    ),
  );

  constructor(private readonly site: Site) {}

  show(scene: Scene): void {
    if (scene.measured === this.shown) return;
    this.shown = scene.measured;
    const links = measuredOf(this.site, scene);
    this.panel.hidden &&= links.length === 0;
    const listed = links.length < scene.measured_count ? `the worst ${links.length} of ${scene.measured_count}` : null;
    setText(this.heading, `Measured margins: ${links.length === 0 ? "none now" : (listed ?? "the worst first")}`);
    this.body.replaceChildren(...links.map(row));
  }
}
