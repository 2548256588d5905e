import { button, byId } from "./dom";
import { SiteMap } from "./map";
import { Player } from "./player";
import type { Reel } from "./types";

/** Adds the playable map to a report, which is whole without it. */
export function openReport(reel: Reel): void {
  const map = new SiteMap(byId("player"), reel.site, null);
  map.pads = reel.pads;
  map.include(reel.scenes);
  const player = new Player(byId("player"), reel.scenes, (scene) => map.show(scene));
  player.seek((reel.scenes.at(-1)?.t ?? 0) / 2);

  for (const row of document.querySelectorAll<HTMLTableRowElement>("tr[data-time]")) {
    const watch = () => {
      player.seek(reel.scenes.find((scene) => scene.t >= Number(row.dataset.time))?.t ?? 0);
      byId("player").scrollIntoView();
    };
    row.insertCell().append(button("Show", watch, `Show the outage at ${row.cells[0]?.textContent}`));
  }
}
