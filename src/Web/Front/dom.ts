/** Makes an element. Strings become text and never markup, which is what keeps names from users' files harmless. */
export function el<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const button = (text: string, onclick: () => void, ariaLabel: string | null = null): HTMLButtonElement =>
  el("button", { type: "button", onclick, ariaLabel }, text);

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

export function setText(element: Element | undefined, text: string): void {
  if (element && element.textContent !== text) element.textContent = text;
}

export function clock(seconds: number): string {
  const whole = Math.floor(seconds);
  const two = (value: number) => `${value % 60}`.padStart(2, "0");
  return whole >= 3600
    ? `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60))}:${two(whole)}`
    : `${Math.floor(whole / 60)}:${two(whole)}`;
}

export function speedMenu(speed: number, onchange: (speed: number) => void): HTMLSelectElement {
  const speeds = [...new Set([0.5, 1, 2, 5, 10, 30, 100, speed])].sort((a, b) => a - b);
  const menu = el(
    "select",
    { ariaLabel: "Speed" },
    ...speeds.map((each) => el("option", { value: `${each}`, selected: each === speed }, `${each}×`)),
  );
  menu.onchange = () => onchange(Number(menu.value));
  return menu;
}

/** The style sheet's colours, as a canvas needs them. */
export function palette() {
  const probe = document.body.appendChild(el("span"));
  const colour = (name: string) => {
    probe.style.color = `var(--${name})`;
    return getComputedStyle(probe).color;
  };
  const colours = {
    ink: colour("ink"),
    quiet: colour("quiet"),
    panel: colour("panel"),
    line: colour("line"),
    drone: colour("drone"),
    sensor: colour("sensor"),
    warn: colour("warn"),
    bad: colour("bad"),
  };
  probe.remove();
  return colours;
}
