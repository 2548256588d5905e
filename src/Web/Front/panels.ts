import { Trend } from "./charts";
import { byId, clock, el, setText } from "./dom";
import { cutOffLines } from "./legend";
import { isAirborne, type Check, type LogLine, type Moment, type Scene, type Site } from "./types";

const MOST_LINES = 200;
const VERDICTS = { pass: "✓ ok", warn: "! note", fail: "✕ FAIL" };

/** The console's figures, fleet table, charts, checks and log. */
export class Panels {
  private readonly rows: HTMLTableRowElement[];
  private readonly trends = [
    new Trend(byId("connected-chart"), ([, connected, wanted]) => (wanted ? (100 * connected) / wanted : null), 100),
    new Trend(byId("replan-chart"), (moment) => moment[4]),
  ];
  private newest: LogLine | undefined;

  /** @param controls makes a drone's buttons. */
  constructor(
    private readonly site: Site,
    controls: (id: string) => HTMLElement[],
  ) {
    const number = () => el("td", { className: "number" });
    this.rows = site.drones.map((id) =>
      el(
        "tr",
        {},
        el("th", { scope: "row" }, id),
        el("td"),
        number(),
        number(),
        number(),
        el("td", { className: "controls" }, ...controls(id)),
      ),
    );
    byId("fleet").append(...this.rows);
    setText(byId("target"), `target ${100 * site.target} %`);
  }

  scene(scene: Scene): void {
    const { t, drones, sensors } = scene;
    const slacks = drones.map(([doing, , , , , slackS]) => (doing === "homebound" ? Infinity : (slackS ?? Infinity)));
    const leastS = slacks.reduce((a, b) => Math.min(a, b), Infinity);
    const next = leastS < Infinity ? slacks.indexOf(leastS) : -1;
    drones.forEach((drone, i) => {
      const [doing, , , z, battery] = drone;
      const [row, slackS = Infinity] = [this.rows[i], slacks[i]];
      const stay = slackS < Infinity ? `${i === next ? "▸ " : ""}${clock(slackS)}` : "";
      [doing, isAirborne(drone) ? `${Math.round(z)} m` : "", doing === "lost" ? "" : `${battery} %`, stay].forEach(
        (text, n) => setText(row?.cells[n + 1], text),
      );
      if (row) row.className = doing === "lost" ? "cut" : i === next ? "next" : isAirborne(drone) ? "" : "quiet";
    });

    const cutOff = this.site.sensors.filter((_, s) => sensors[s]?.[2] === 0);
    const connected = sensors.filter((sensor) => sensor?.[2] === 1).length;
    setText(byId("time"), clock(t) + (this.site.duration_s ? ` / ${clock(this.site.duration_s)}` : ""));
    setText(byId("connected"), connected + cutOff.length ? `${connected} of ${connected + cutOff.length}` : "no relay");
    setText(
      byId("cut-off"),
      cutOff.length ? `${cutOff.slice(0, 3).join(", ")}${cutOff.length > 3 ? ` +${cutOff.length - 3}` : ""}` : "nobody",
    );
    const wanted = connected + cutOff.length;
    byId("connected").className = wanted === 0 ? "" : connected / wanted >= this.site.target ? "met" : "missed";
    setText(byId("causes"), cutOffLines(this.site, scene).join("\n"));
    byId("cut-off").className = cutOff.length ? "cut" : "";
    setText(byId("airborne"), `${drones.filter(isAirborne).length} of ${drones.length}`);
    setText(byId("next-home"), next < 0 ? "none" : `${this.site.drones[next]} in ${clock(leastS)}`);
  }

  history(moments: Moment[]): void {
    for (const trend of this.trends) trend.show(moments);
  }

  log(lines: LogLine[]): void {
    if (lines.at(-1) === this.newest) return;
    this.newest = lines.at(-1);
    const items = lines.slice(-MOST_LINES).map(([t, text]) => el("li", {}, el("time", {}, clock(t)), text));
    byId("log").replaceChildren(...items.reverse());
  }

  checks(checks: Check[]): void {
    const failed = checks.filter(([, , verdict]) => verdict === "fail").length;
    Object.assign(byId("preflight"), { hidden: checks.length === 0, open: failed > 0 });
    setText(byId("preflight-verdict"), failed ? `Preflight: ${failed} failed` : "Preflight: passed");
    const order = { fail: 0, warn: 1, pass: 2 };
    const rows = checks
      .toSorted((a, b) => order[a[2]] - order[b[2]])
      .map(([vehicle, topic, verdict, text]) =>
        el(
          "tr",
          { className: verdict === "fail" ? "cut" : "" },
          ...[VERDICTS[verdict], vehicle.split(":")[0] ?? "", topic, text].map((cell) => el("td", {}, cell)),
        ),
      );
    byId("checks").replaceChildren(...rows);
  }
}
