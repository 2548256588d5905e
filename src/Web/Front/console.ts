import { follow, get } from "./api";
import { byId, setText } from "./dom";
import { flownDrone, flownFleet } from "./flight";
import { SiteMap } from "./map";
import { Panels } from "./panels";
import { Player } from "./player";
import { simulatedDrone, simulationControls } from "./simulation";
import type { LogLine, Moment, Update, SiteResponse, Playback } from "./types";

const MOST_KEPT = 7200;

export async function openConsole(): Promise<void> {
  try {
    const { mode, site, tiles } = await get<SiteResponse>("site");
    document.title = `${site.name} · SwarmControl`;
    setText(byId("name"), site.name);
    document.body.dataset.mode = mode;
    const playback = mode === "replay" ? await get<Playback>("reel") : undefined;
    const map = new SiteMap(byId("map"), site, tiles, playback?.outages);
    byId("causes").after(map.measured.panel);
    const panels = new Panels(site, mode === "simulation" ? simulatedDrone : mode === "flight" ? flownDrone : () => []);
    if (playback) return replay(playback, map, panels);
    if (mode === "flight") byId("bar").append(...flownFleet());
    await watch(
      mode,
      map,
      panels,
      mode === "simulation" ? simulationControls(byId("bar"), map, site) : () => undefined,
    );
  } catch (fault) {
    alarm(`The console cannot start: ${(fault as Error).message}.`);
  }
}

function alarm(text: string): void {
  setText(byId("alarm"), text);
  document.body.classList.toggle("stale", text !== "");
}

function replay(playback: Playback, map: SiteMap, panels: Panels): void {
  setText(byId("phase"), "replay");
  map.pads = playback.pads;
  map.include(playback.scenes);
  panels.history(playback.history);
  new Player(byId("bar"), playback.scenes, (scene) => {
    map.show(scene);
    panels.scene(scene);
    panels.log(playback.log.filter(([t]) => t <= scene.t));
  }).seek(0);
}

async function watch(
  mode: string,
  map: SiteMap,
  panels: Panels,
  updateControls: (update: Update) => void,
): Promise<void> {
  let history: Moment[] = [];
  let log: LogLine[] = [];
  const onUpdate = (update: Update, isFirst: boolean) => {
    history = [...(isFirst ? [] : history), ...update.history].slice(-MOST_KEPT);
    log = [...(isFirst ? [] : log), ...update.log].slice(-MOST_KEPT);
    alarm("");
    setText(byId("phase"), `${mode} · ${update.phase}`);
    updateControls(update);
    map.pads = update.pads ?? map.pads;
    if (update.checks) panels.checks(update.checks);
    if (update.history.length > 0) panels.history(history);
    panels.log(log);
    if (!update.scene) return;
    map.include([update.scene]);
    map.show(update.scene);
    panels.scene(update.scene);
  };
  await follow(onUpdate, () =>
    alarm("The feed is lost. What you see is old, and orders may not arrive. Trying again…"),
  );
  for (const control of document.querySelectorAll<HTMLButtonElement>("#bar button, #bar select, #fleet button"))
    control.disabled = true;
  map.gestures = undefined;
}
