import { clock, el } from "./dom";
import { weakBelowDb } from "./links";
import type { Scene, Site } from "./types";

export function legend(site: Site, hasOutages: boolean): HTMLElement[] {
  const entries = [
    ["drone", "▲ on station  △ on its way"],
    ["sensor", "● connected"],
    ["cut", `Ø cut off  ✕ lost${hasOutages ? "  ◇ an outage began" : ""}`],
    ["drone", "━ link"],
    ["warn", `╍ margin under ${weakBelowDb(site)} dB`],
    ["cut", "┉ best failing link"],
    ...(site.radio.backbone_mhz === null
      ? []
      : [["warn", `▬ measured ${site.radio.much_worse_db} dB or more under its budget`]]),
    ["quiet", "⋯ planned path  ▫ pad"],
    ...(site.keep_in ? [["cut", "╌ edge of the airspace"]] : []),
  ];
  return entries.map(([className, text = ""]) => el("span", { className }, text));
}

/** Says what the blue ground is, and which instant it is of. */
export function coverageCaption(site: Site, { covered, coveredAtS, t }: Scene): string {
  if (site.radio.circles) return "▒ covered ground";
  if (!covered) return "Covered ground was not mapped at this second.";
  const edge = covered.partial ? ", mapped only inside the dotted frame" : "";
  return `▒ ground covered at ${clock(coveredAtS ?? t)}, in ${covered.step_m} m squares${edge}`;
}

/** One line for each cut-off sensor that the scene explains. */
export function cutOffLines(site: Site, { cut_off, sensors }: Scene): string[] {
  const lines = cut_off.map(
    ([s, radio, planner, place]) =>
      `${site.sensors[s]}, ${place}: ${site.radio_causes[radio]}. The planner says: ${site.planner_causes[planner]}.`,
  );
  const more = sensors.filter((sensor) => sensor?.[2] === 0).length - lines.length;
  return more > 0 ? [...lines, `${more} more are cut off. Choose one's link to see why.`] : lines;
}
