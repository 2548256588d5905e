import { confirm, send } from "./dialog";
import { button, el, setText, speedMenu } from "./dom";
import type { SiteMap } from "./map";
import type { Update, Point, Site } from "./types";

const fail = (drone: string) =>
  confirm(`Fail ${drone}? It stops at once and does not recover.`, "Fail", () => send({ action: "fail", drone }));

export const simulatedDrone = (id: string): HTMLElement[] => [button("Fail", () => fail(id), `Fail ${id}`)];

/** Adds a simulation's controls. Returns a function that updates them. */
export function simulationControls(bar: HTMLElement, map: SiteMap, site: Site): (update: Update) => void {
  let [isPaused, speed, isDrawing] = [false, 0, false];
  const play = (wanted: number) => send({ action: "play", speed: wanted });
  const pause = button("Pause", () => (isPaused ? play(speed) : send({ action: "pause" })));
  const speedSlot = el("span");
  const draw = button("Draw a zone", () => {
    if (isDrawing && map.draft.length > 0) send({ action: "zone", area: map.draft });
    [isDrawing, map.draft] = [!isDrawing, []];
    setText(draw, isDrawing ? "Tap its corners, then here" : "Draw a zone");
    map.draw();
  });
  bar.append(
    pause,
    speedSlot,
    draw,
    button("Type a zone", typeZone),
    button("Move a sensor", () => typeMove(site)),
  );

  map.gestures = {
    tap(ground, drone) {
      if (isDrawing) map.draft.push(ground);
      else if (drone !== undefined) fail(site.drones[drone] ?? "");
      return isDrawing || drone !== undefined;
    },
    drop: (sensor, to) => send({ action: "move-sensor", sensor: site.sensors[sensor], to }),
  };
  return (update) => {
    if (update.speed !== speed && !speedSlot.contains(document.activeElement))
      speedSlot.replaceChildren(speedMenu(update.speed, play));
    [isPaused, speed] = [update.phase === "paused", update.speed];
    setText(pause, isPaused ? "Play" : "Pause");
  };
}

function metres(name: string): [label: HTMLElement, value: () => number] {
  const input = el("input", { type: "number", step: "any", required: true });
  return [el("label", {}, `${name}, m`, input), () => input.valueAsNumber];
}

function typeZone(): void {
  const [[eastLabel, east], [northLabel, north], [radiusLabel, radius]] = [
    metres("East"),
    metres("North"),
    metres("Radius"),
  ];
  const corner = (i: number): Point => [
    east() + radius() * Math.cos((i * Math.PI) / 6),
    north() + radius() * Math.sin((i * Math.PI) / 6),
  ];
  const declare = () => send({ action: "zone", area: Array.from({ length: 12 }, (_, i) => corner(i)) });
  confirm("A round no-fly zone", "Declare", declare, eastLabel, northLabel, radiusLabel);
}

function typeMove(site: Site): void {
  const sensor = el("select", {}, ...site.sensors.map((id) => el("option", { value: id }, id)));
  const [[eastLabel, east], [northLabel, north]] = [metres("East"), metres("North")];
  const move = () => send({ action: "move-sensor", sensor: sensor.value, to: [east(), north()] });
  confirm("Move a sensor", "Move", move, el("label", {}, "Sensor", sensor), eastLabel, northLabel);
}
