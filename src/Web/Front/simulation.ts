import { confirm, send } from "./dialog";
import { button, el, setText, speedMenu } from "./dom";
import type { SiteMap } from "./map";
import type { News, Point, Site } from "./types";

const fail = (drone: string) => confirm(`Fail ${drone}? It stops dead, for good.`, "Fail", () => send({ action: "fail", drone }));

export const simulatedDrone = (id: string): HTMLElement[] => [button("Fail", () => fail(id), `Fail ${id}`)];

/** What can be done to a simulation. Returns the way to keep the controls in step with it. */
export function simulationControls(bar: HTMLElement, map: SiteMap, site: Site): (news: News) => void {
  let [isPaused, speed, isDrawing] = [false, 0, false];
  const play = (wanted: number) => send({ action: "play", speed: wanted });
  const pause = button("Pause", () => (isPaused ? play(speed) : send({ action: "pause" })));
  const pace = el("span");
  const draw = button("Draw a zone", () => {
    if (isDrawing && map.sketch.length > 0) send({ action: "zone", area: map.sketch });
    [isDrawing, map.sketch] = [!isDrawing, []];
    setText(draw, isDrawing ? "Tap its corners, then here" : "Draw a zone");
    map.draw();
  });
  bar.append(pause, pace, draw, button("Type a zone", typeZone), button("Move a sensor", () => typeMove(site)));

  map.gestures = {
    tap(ground, drone) {
      if (isDrawing) map.sketch.push(ground);
      else if (drone !== undefined) fail(site.drones[drone] ?? "");
    },
    drop: (sensor, to) => send({ action: "move-sensor", sensor: site.sensors[sensor], to }),
  };
  return (news) => {
    if (news.speed !== speed && !pace.contains(document.activeElement)) pace.replaceChildren(speedMenu(news.speed, play));
    [isPaused, speed] = [news.phase === "paused", news.speed];
    setText(pause, isPaused ? "Play" : "Pause");
  };
}

function metres(name: string): [label: HTMLElement, value: () => number] {
  const input = el("input", { type: "number", step: "any", required: true });
  return [el("label", {}, `${name}, m`, input), () => input.valueAsNumber];
}

function typeZone(): void {
  const [[eastLabel, east], [northLabel, north], [radiusLabel, radius]] = [metres("East"), metres("North"), metres("Radius")];
  const corner = (i: number): Point => [east() + radius() * Math.cos((i * Math.PI) / 6), north() + radius() * Math.sin((i * Math.PI) / 6)];
  const declare = () => send({ action: "zone", area: Array.from({ length: 12 }, (_, i) => corner(i)) });
  confirm("A round no-fly zone", "Declare", declare, eastLabel, northLabel, radiusLabel);
}

function typeMove(site: Site): void {
  const sensor = el("select", {}, ...site.sensors.map((id) => el("option", { value: id }, id)));
  const [[eastLabel, east], [northLabel, north]] = [metres("East"), metres("North")];
  const move = () => send({ action: "move-sensor", sensor: sensor.value, to: [east(), north()] });
  confirm("Move a sensor", "Move", move, el("label", {}, "Sensor", sensor), eastLabel, northLabel);
}
