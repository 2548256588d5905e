import { button, byId } from "./dom";
import { sensorKey } from "./links";
import { SiteMap } from "./map";
import { Player } from "./player";
import type { Playback } from "./types";

/** Adds the playable map to a report, which is complete without it. */
export function openReport(playback: Playback): void {
  const map = new SiteMap(byId("player"), playback.site, null, playback.outages);
  map.pads = playback.pads;
  map.include(playback.scenes);
  const player = new Player(byId("player"), playback.scenes, (scene) => map.show(scene));
  byId("player").append(map.measured.panel);
  player.seek((playback.scenes.at(-1)?.t ?? 0) / 2);

  for (const row of document.querySelectorAll<HTMLTableRowElement>("tr[data-time]")) {
    const watch = () => {
      player.pauseAt(Number(row.dataset.time));
      map.choose(sensorKey(Number(row.dataset.sensor)));
      byId("player").scrollIntoView();
    };
    row
      .insertCell()
      .append(button("Show", watch, `Show the outage at ${row.cells[1]?.textContent} of ${row.cells[3]?.textContent}`));
  }
}
