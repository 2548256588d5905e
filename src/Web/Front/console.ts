import { follow, get } from "./api";
import { byId, setText } from "./dom";
import { flownDrone, flownFleet } from "./flight";
import { SiteMap } from "./map";
import { Panels } from "./panels";
import { Player } from "./player";
import { simulatedDrone, simulationControls } from "./simulation";
import type { LogLine, Moment, News, Opening, Reel } from "./types";

const MOST_KEPT = 7200;

export async function openConsole(): Promise<void> {
  try {
    const { mode, site, tiles } = await get<Opening>("site");
    document.title = `${site.name} · SwarmControl`;
    setText(byId("name"), site.name);
    document.body.dataset.mode = mode;
    const map = new SiteMap(byId("map"), site, tiles);
    const panels = new Panels(site, mode === "simulation" ? simulatedDrone : mode === "flight" ? flownDrone : () => []);
    if (mode === "replay") return replay(await get<Reel>("reel"), map, panels);
    if (mode === "flight") byId("bar").append(...flownFleet());
    await watch(mode, map, panels, mode === "simulation" ? simulationControls(byId("bar"), map, site) : () => undefined);
  } catch (fault) {
    alarm(`The console cannot start: ${(fault as Error).message}.`);
  }
}

function alarm(text: string): void {
  setText(byId("alarm"), text);
  document.body.classList.toggle("stale", text !== "");
}

function replay(reel: Reel, map: SiteMap, panels: Panels): void {
  setText(byId("phase"), "replay");
  map.pads = reel.pads;
  map.include(reel.scenes);
  panels.history(reel.history);
  new Player(byId("bar"), reel.scenes, (scene) => {
    map.show(scene);
    panels.scene(scene);
    panels.log(reel.log.filter(([t]) => t <= scene.t));
  }).seek(0);
}

async function watch(mode: string, map: SiteMap, panels: Panels, keepUp: (news: News) => void): Promise<void> {
  let history: Moment[] = [];
  let log: LogLine[] = [];
  const hear = (news: News, isFirst: boolean) => {
    history = [...(isFirst ? [] : history), ...news.history].slice(-MOST_KEPT);
    log = [...(isFirst ? [] : log), ...news.log].slice(-MOST_KEPT);
    alarm("");
    setText(byId("phase"), `${mode} · ${news.phase}`);
    keepUp(news);
    map.pads = news.pads ?? map.pads;
    if (news.checks) panels.checks(news.checks);
    if (news.history.length > 0) panels.history(history);
    panels.log(log);
    if (!news.scene) return;
    map.include([news.scene]);
    map.show(news.scene);
    panels.scene(news.scene);
  };
  await follow(hear, () => alarm("The feed is lost. What you see is old, and orders may not arrive. Trying again…"));
  for (const control of document.querySelectorAll<HTMLButtonElement>("#bar button, #bar select, #fleet button")) control.disabled = true;
  map.gestures = undefined;
}
