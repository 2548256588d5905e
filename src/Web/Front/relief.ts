import type { Camera } from "./camera";
import { el } from "./dom";
import type { Site } from "./types";

/** Returns a way to draw terrain as shade, lit from the north-west. */
export function shading({ south_west: [west, south], step_m: stepM, heights_m: rows }: NonNullable<Site["relief"]>) {
  const image = new ImageData(rows[0]?.length ?? 1, rows.length);
  rows.forEach((row, y) =>
    row.forEach((heightM, x) => {
      const light = (heightM - (rows[y + 1]?.[x - 1] ?? heightM)) / stepM;
      const tone = light > 0 ? 255 : 0;
      image.data.set([tone, tone, tone, Math.min(110, 110 * Math.abs(light))], 4 * ((rows.length - 1 - y) * image.width + x));
    }),
  );
  const canvas = el("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return (pen: CanvasRenderingContext2D, camera: Camera): void => {
    const [left, bottom] = camera.toScreen(west - stepM / 2, south - stepM / 2);
    const [width, height] = [image.width * stepM * camera.pixelsPerM, image.height * stepM * camera.pixelsPerM * camera.squash];
    pen.drawImage(canvas, left, bottom - height, width, height);
  };
}
