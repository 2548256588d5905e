import { button, clock, el, setText, speedMenu } from "./dom";
import type { Drone, Scene, Sensor } from "./types";

/** Plays a recorded run, with a time slider. */
export class Player {
  private readonly slider = el("input", { type: "range", min: "0", step: "1", value: "0", ariaLabel: "Time" });
  private readonly time = el("output");
  private readonly toggle = button("Play", () => this.play(!this.isPlaying));
  private speed = 30;
  private isPlaying = false;
  private nowS = 0;
  private request = 0;
  /** The scenes that have a map of covered ground. */
  private readonly mapped: Scene[];

  constructor(
    parent: HTMLElement,
    private readonly scenes: Scene[],
    private readonly show: (scene: Scene) => void,
  ) {
    this.mapped = scenes.filter((scene) => scene.covered);
    this.slider.max = `${this.endS}`;
    this.slider.oninput = () => this.seek(Number(this.slider.value));
    const menu = speedMenu(this.speed, (speed) => (this.speed = speed));
    parent.append(el("div", { className: "transport" }, this.toggle, menu, this.slider, this.time));
  }

  private get endS(): number {
    return this.scenes.at(-1)?.t ?? 0;
  }

  /** Where coverage is mapped, a still picture is the nearest scene with a map, so that it is all of one instant. */
  seek(timeS: number): void {
    this.nowS = Math.min(this.endS, timeS);
    const mapped = this.mapped.findLast((scene) => scene.t <= this.nowS) ?? this.mapped[0];
    if (mapped && !this.isPlaying) {
      const next = this.mapped.find((scene) => scene.t > this.nowS);
      return this.display(next && next.t - this.nowS < this.nowS - mapped.t ? next : mapped);
    }
    const i = Math.max(
      0,
      this.scenes.findLastIndex((scene) => scene.t <= this.nowS),
    );
    const [before, after] = [this.scenes[i], this.scenes[i + 1]];
    if (!before) return;
    const scene = after ? between(before, after, this.nowS) : before;
    this.display({ ...scene, recorded: before, covered: mapped?.covered ?? null, coveredAtS: mapped?.t });
  }

  /** Pauses at the first recorded scene from a time on. */
  pauseAt(timeS: number): void {
    this.play(false);
    const scene = this.scenes.find(({ t }) => t >= timeS);
    if (!scene) return;
    this.nowS = scene.t;
    this.display(scene);
  }

  private display(scene: Scene): void {
    this.slider.value = `${this.nowS}`;
    this.slider.ariaValueText = clock(scene.t);
    setText(this.time, `${clock(scene.t)} / ${clock(this.endS)}`);
    this.show(scene);
  }

  private play(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    setText(this.toggle, isPlaying ? "Pause" : "Play");
    cancelAnimationFrame(this.request);
    if (!isPlaying) return this.seek(this.nowS);
    if (this.nowS >= this.endS) this.nowS = 0;
    let lastMs = performance.now();
    const step = () => {
      const nowMs = performance.now();
      this.seek(this.nowS + (this.speed * Math.min(200, nowMs - lastMs)) / 1000);
      lastMs = nowMs;
      if (this.nowS >= this.endS) this.play(false);
      else this.request = requestAnimationFrame(step);
    };
    step();
  }
}

/** Places are interpolated; states are those of the earlier scene. */
function between(before: Scene, after: Scene, t: number): Scene {
  const mix = (a: number, b = a) => a + ((b - a) * (t - before.t)) / (after.t - before.t);
  return {
    ...before,
    t,
    drones: before.drones.map(([doing, x, y, z, ...rest], i): Drone => {
      const next = after.drones[i];
      return [doing, mix(x, next?.[1]), mix(y, next?.[2]), mix(z, next?.[3]), ...rest];
    }),
    sensors: before.sensors.map(
      (each, s): Sensor =>
        each && [mix(each[0], after.sensors[s]?.[0]), mix(each[1], after.sensors[s]?.[1]), each[2], each[3]],
    ),
  };
}
