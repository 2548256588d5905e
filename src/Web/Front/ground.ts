import type { Point, Site } from "./types";

export const fromBase64 = (text: string): Uint8Array => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));

/** The terrain's heights above the origin. */
export class Ground {
  readonly southWest: Point;
  readonly grid: NonNullable<Site["relief"]>["grid"];
  private readonly levels: DataView;

  constructor(relief: NonNullable<Site["relief"]>) {
    [this.southWest, this.grid] = [relief.south_west, relief.grid];
    this.levels = new DataView(fromBase64(relief.grid.levels).buffer);
  }

  /** Beyond the grid it is the height at the edge. */
  atCell(column: number, row: number): number {
    const { columns, rows, lowest_m, level_m } = this.grid;
    const index = Math.min(rows - 1, Math.max(0, row)) * columns + Math.min(columns - 1, Math.max(0, column));
    return lowest_m + level_m * this.levels.getUint16(2 * index, true);
  }

  /** Bilinear, as in the engine. */
  heightM(x: number, y: number): number {
    const [east, north] = [(x - this.southWest[0]) / this.grid.step_m, (y - this.southWest[1]) / this.grid.step_m];
    const [column, row] = [Math.floor(east), Math.floor(north)];
    const along = (at: number) => lerp(this.atCell(column, at), this.atCell(column + 1, at), east - column);
    return lerp(along(row), along(row + 1), north - row);
  }
}

export const lerp = (from: number, to: number, share: number): number => from + (to - from) * share;
