import type { Camera } from "./camera";
import { el } from "./dom";
import { fromBase64, type Ground } from "./ground";
import type { Coverage, Point } from "./types";

/** The opacity of the brightest and darkest slopes. Drawing/GroundSvg.cs shades in the same way. */
const STRONGEST_SHADE = 0.55;
const COVERED_OPACITY = 0.3;

/** A picture that lies on the ground, with one pixel for each square of a grid. */
export class Overlay {
  private readonly canvas: HTMLCanvasElement;

  /** @param pixel gives a square's grey and opacity, from 0 to 255. Rows count from the south. */
  constructor(
    private readonly southWest: Point,
    private readonly grid: { step_m: number; columns: number; rows: number },
    pixel: (column: number, row: number) => [grey: number, opacity: number],
  ) {
    const { columns, rows } = grid;
    const image = new ImageData(Math.max(1, columns), Math.max(1, rows));
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const [[grey, opacity], at] = [pixel(column, row), 4 * ((rows - 1 - row) * columns + column)];
        image.data[at] = image.data[at + 1] = image.data[at + 2] = grey;
        image.data[at + 3] = opacity;
      }
    }
    this.canvas = el("canvas", { width: image.width, height: image.height });
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  /** Gives every pixel one colour, and keeps its opacity. */
  tint(fillStyle: string): this {
    const context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    Object.assign(context, { fillStyle, globalCompositeOperation: "source-in" });
    context.fillRect(0, 0, this.canvas.width, this.canvas.height);
    return this;
  }

  onScreen(camera: Camera): [left: number, top: number, width: number, height: number] {
    const [left, bottom] = camera.toScreen(...this.southWest);
    const sidePx = this.grid.step_m * camera.pixelsPerM;
    const height = this.grid.rows * sidePx * camera.northScale;
    return [left, bottom - height, this.grid.columns * sidePx, height];
  }

  draw(context: CanvasRenderingContext2D, camera: Camera, isSmooth: boolean): void {
    context.imageSmoothingEnabled = isSmooth;
    context.drawImage(this.canvas, ...this.onScreen(camera));
    context.imageSmoothingEnabled = true;
  }
}

/** Shaded relief, lit from the north-west and 45° up. */
export function shadedRelief(ground: Ground): Overlay {
  const [[west, south], stepM] = [ground.southWest, ground.grid.step_m];
  return new Overlay([west - stepM / 2, south - stepM / 2], ground.grid, (column, row) => {
    const east = (ground.atCell(column + 1, row) - ground.atCell(column - 1, row)) / (2 * stepM);
    const north = (ground.atCell(column, row + 1) - ground.atCell(column, row - 1)) / (2 * stepM);
    const light = ((east - north) / 2 + Math.SQRT1_2) / Math.hypot(east, north, 1) - Math.SQRT1_2;
    return [light > 0 ? 255 : 0, 255 * Math.min(STRONGEST_SHADE, Math.abs(light))];
  });
}

export function coveredGround(coverage: Coverage, colour: string): Overlay {
  const bits = fromBase64(coverage.bits);
  return new Overlay(coverage.south_west, coverage, (column, row) => {
    const index = row * coverage.columns + column;
    return [0, ((bits[index >> 3] ?? 0) >> (index & 7)) & 1 ? 255 * COVERED_OPACITY : 0];
  }).tint(colour);
}
