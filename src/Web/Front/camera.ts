import type { Point } from "./types";

const TILT_RAD = 1;

/** An orthographic view with north up, from straight above or leaning south. Screen places are in CSS pixels. */
export class Camera {
  centre: Point = [0, 0];
  pixelsPerM = 0.5;
  isTilted = false;
  width = 1;
  height = 1;

  /** How much shorter a metre north is drawn than a metre east. */
  get northScale(): number {
    return this.isTilted ? Math.cos(TILT_RAD) : 1;
  }

  toScreen(x: number, y: number, z = 0): Point {
    const up = (y - this.centre[1]) * this.northScale + (this.isTilted ? z * Math.sin(TILT_RAD) : 0);
    return [this.width / 2 + (x - this.centre[0]) * this.pixelsPerM, this.height / 2 - up * this.pixelsPerM];
  }

  toGround([left, top]: Point): Point {
    return [
      this.centre[0] + (left - this.width / 2) / this.pixelsPerM,
      this.centre[1] + (this.height / 2 - top) / this.pixelsPerM / this.northScale,
    ];
  }

  pan(right: number, down: number): void {
    this.centre = this.toGround([this.width / 2 - right, this.height / 2 - down]);
  }

  zoom(factor: number, about: Point = [this.width / 2, this.height / 2]): void {
    const ground = this.toGround(about);
    this.pixelsPerM = Math.min(60, Math.max(0.002, this.pixelsPerM * factor));
    const [left, top] = this.toScreen(...ground);
    this.pan(about[0] - left, about[1] - top);
  }

  fit(places: Point[]): void {
    const span = (axis: 0 | 1) =>
      places.reduce<Point>(
        ([low, high], at) => [Math.min(low, at[axis]), Math.max(high, at[axis])],
        [Infinity, -Infinity],
      );
    const [[west, east], [south, north]] = [span(0), span(1)];
    this.centre = [(west + east) / 2, (south + north) / 2];
    this.pixelsPerM =
      0.78 *
      Math.min(this.width / Math.max(60, east - west), this.height / Math.max(60, (north - south) * this.northScale));
  }
}
