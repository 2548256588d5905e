import type { Camera } from "./camera";
import type { Point, Site } from "./types";

const EQUATOR_M = 6378137;
const ECCENTRICITY_SQUARED = 6.69438e-3;
const RADIANS = Math.PI / 180;
const MOST_TILES = 120;

/** A base map of web-Mercator tiles. Without a network it stays blank, and the rest of the map is unchanged. */
export class Tiles {
  private readonly images = new Map<string, HTMLImageElement>();
  private readonly metresPerDegree: Point;

  constructor(
    private readonly url: string,
    private readonly origin: NonNullable<Site["origin"]>,
    private readonly onload: () => void,
  ) {
    const bulge = 1 - ECCENTRICITY_SQUARED * Math.sin(origin.lat * RADIANS) ** 2;
    const radiusM = EQUATOR_M / Math.sqrt(bulge);
    this.metresPerDegree = [
      radiusM * Math.cos(origin.lat * RADIANS) * RADIANS,
      ((radiusM * (1 - ECCENTRICITY_SQUARED)) / bulge) * RADIANS,
    ];
  }

  draw(context: CanvasRenderingContext2D, camera: Camera): void {
    const zoom = Math.max(
      0,
      Math.min(19, Math.round(Math.log2((360 * this.metresPerDegree[0] * camera.pixelsPerM) / 256))),
    );
    const count = 2 ** zoom;
    const [west, north] = this.toTile(camera.toGround([0, 0]), count);
    const [east, south] = this.toTile(camera.toGround([camera.width, camera.height]), count);
    if (!((east - west + 1) * (south - north + 1) <= MOST_TILES)) return;
    context.globalAlpha = 0.6;
    for (let x = west; x <= east; x++) {
      for (let y = Math.max(0, north); y <= Math.min(count - 1, south); y++) {
        const image = this.image(zoom, ((x % count) + count) % count, y);
        const [[left, top], [right, bottom]] = [
          camera.toScreen(...this.toGround(x, y, count)),
          camera.toScreen(...this.toGround(x + 1, y + 1, count)),
        ];
        if (image.naturalWidth > 0) context.drawImage(image, left, top, right - left, bottom - top);
      }
    }
    context.globalAlpha = 1;
  }

  private toTile([x, y]: Point, count: number): Point {
    const [lon, lat] = [this.origin.lon + x / this.metresPerDegree[0], this.origin.lat + y / this.metresPerDegree[1]];
    return [
      Math.floor(((lon + 180) / 360) * count),
      Math.floor(((1 - Math.asinh(Math.tan(lat * RADIANS)) / Math.PI) / 2) * count),
    ];
  }

  private toGround(x: number, y: number, count: number): Point {
    const [lon, lat] = [(x / count) * 360 - 180, Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / count))) / RADIANS];
    return [(lon - this.origin.lon) * this.metresPerDegree[0], (lat - this.origin.lat) * this.metresPerDegree[1]];
  }

  private image(z: number, x: number, y: number): HTMLImageElement {
    const src = this.url.replace("{z}", `${z}`).replace("{x}", `${x}`).replace("{y}", `${y}`);
    if (this.images.size > 10 * MOST_TILES) this.images.clear();
    const image = this.images.get(src) ?? Object.assign(new Image(), { onload: this.onload, src });
    this.images.set(src, image);
    return image;
  }
}
