import { confirm, send } from "./dialog";
import { button } from "./dom";

const ORDERS = {
  Hold: "It stops where it is, until you resume it or its battery sends it home.",
  Return: "It flies home and stays there.",
  Land: "It comes straight down WHERE IT IS, whatever is below, and avoids nothing.",
  Resume: "The planner may fly it again, and launch it. Named alone, it is also taken from a pilot or a failsafe.",
};

function order(verb: string, effect: string, drone?: string): HTMLElement {
  const name = `${verb} ${drone ?? "all"}`;
  const proceed = () =>
    send({ action: verb.toLowerCase(), ...(drone === undefined ? { all: true } : { drone }), confirm: true });
  return button(drone === undefined ? name : verb, () => confirm(`${name}? ${effect}`, name, proceed), name);
}

export const flownDrone = (id: string): HTMLElement[] => [
  ...Object.entries(ORDERS).map(([verb, effect]) => order(verb, effect, id)),
  order("Swapped", "It has a fresh battery, and may launch in 15 s. Stand clear.", id),
];

export const flownFleet = (): HTMLElement[] => [
  order("Hold", "Each stops where it is, until you resume it or its battery sends it home."),
  order("Return", "This ends the mission: each flies home and stays there."),
  order("Land", "Each comes straight down WHERE IT IS, whatever is below, and avoids nothing."),
  order("Resume", "The planner may fly and launch them again. None is taken from a pilot or a failsafe."),
];
