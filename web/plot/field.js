// Paints a sample of the solution: one field in colour with its bar, streamlines and the mesh.
import { brief } from "../lib/format.js";
import { colour, fontFamily } from "../lib/theme.js";
import { colourScale } from "./colour-scale.js";
import { fit, outline } from "./projection.js";
import { rasterize } from "./raster.js";
import { streamlines } from "./streamlines.js";

/** Pixels of the canvas for each of the page. All other lengths are in the page's. */
const DENSITY = 2;
const MOST_HEIGHT = 440;
const MARGIN = 8;
const BAR = { width: 340, height: 12, gap: 18, room: 74 };
const LINE_SPACING = 17;
const GOLDEN_RATIO = 0.618;

/**
 * @typedef {CanvasRenderingContext2D} Context
 * @typedef {ReturnType<typeof colourScale>} Scale
 */

/**
 * With a dark rim.
 *
 * @param {Float32Array} raster
 *
 * @param {number} width
 *
 * @param {Scale} scale
 */
function fieldImage(raster, width, scale) {
  const image = new ImageData(width, raster.length / width);
  const rim = [70, 76, 86];
  for (let i = 0; i < raster.length; i++) {
    if (isNaN(raster[i])) continue;
    const atSide = i % width === 0 || (i + 1) % width === 0;
    const atRim =
      atSide || isNaN(raster[i - 1] + raster[i + 1] + raster[i - width] + raster[i + width]);
    image.data.set(atRim ? rim : scale.rgb(raster[i]), 4 * i);
    image.data[4 * i + 3] = 255;
  }
  return image;
}

/** @param {Context} context @param {number[][][]} lines */
function paintStreamlines(context, lines) {
  context.lineWidth = 0.9 * DENSITY;
  for (const [i, line] of lines.entries()) {
    context.beginPath();
    for (const [x, y] of line) context.lineTo(x, y);
    context.stroke();
    // Staggered, or the arrows of neighbours would form a line of their own.
    const middle = Math.floor((line.length - 1) * (0.25 + 0.5 * ((i * GOLDEN_RATIO) % 1)));
    const [[x, y], [nextX, nextY]] = line.slice(middle, middle + 2);
    context.save();
    context.translate(x, y);
    context.rotate(Math.atan2(nextY - y, nextX - x));
    context.scale(DENSITY, DENSITY);
    context.fill(new Path2D("M3.5 0L-3 2.7V-2.7Z"));
    context.restore();
  }
}

/**
 * Centred on the origin.
 *
 * @param {Context} context
 *
 * @param {Scale} scale
 *
 * @param {string} title
 *
 * @param {number} width
 */
function paintBar(context, { min, max, least, most, rgb }, title, width) {
  for (let x = 0; x < width; x++) {
    context.fillStyle = `rgb(${rgb(min + ((max - min) * x) / (width - 1)).join(" ")})`;
    context.fillRect(x - width / 2, 0, 1.5, BAR.height);
  }
  context.font = `13px ${fontFamily()}`;
  context.textAlign = "center";
  context.fillStyle = colour("muted");
  const write = (/** @type {number} */ value) =>
    brief(Math.abs(value) < 1e-4 * (max - min) ? 0 : value);
  const labels = [
    `${least < min ? "≤ " : ""}${write(min)}`,
    write((min + max) / 2),
    `${most > max ? "≥ " : ""}${write(max)}`,
  ];
  labels.forEach((label, i) => context.fillText(label, ((i - 1) * width) / 2, BAR.height + 17));
  context.fillStyle = colour("text");
  context.fillText(title, 0, BAR.height + 37);
}

/**
 * @param {HTMLCanvasElement} canvas
 *
 * @param {Sample} sample
 *
 * @param {{title: string, values: number[], lines: boolean, mesh: boolean, width: number}} options
 */
export function paintField(canvas, sample, { title, values, lines, mesh, width }) {
  const view = fit(sample.points, (width - 2 * MARGIN) * DENSITY, MOST_HEIGHT * DENSITY);
  const [columns, rows] = [view.width, view.height].map((size) => Math.max(Math.round(size), 1));
  const fields = [values, sample.u.map(([x]) => x), sample.u.map(([, y]) => -y)];
  const [raster, u, v] = rasterize(view.pixels, sample.triangles, fields, columns, rows);
  const scale = colourScale(raster, values);

  canvas.width = width * DENSITY;
  canvas.height = rows + (MARGIN + BAR.room) * DENSITY;
  const context = /** @type {Context} */ (canvas.getContext("2d"));
  const [left, top] = [Math.round((canvas.width - columns) / 2), MARGIN * DENSITY];
  context.putImageData(fieldImage(raster, columns, scale), left, top);
  context.translate(left, top);
  context.strokeStyle = context.fillStyle = scale.diverges ? "#1d2530c0" : "#ffffffd0";
  context.lineJoin = "round";
  if (mesh) {
    context.lineWidth = 0.25 * DENSITY;
    context.stroke(new Path2D(outline(view.pixels, sample.triangles)));
  }
  const spacing = Math.min(LINE_SPACING * DENSITY, Math.max(rows / 18, 6 * DENSITY));
  if (lines) paintStreamlines(context, streamlines(u, v, columns, spacing));

  context.setTransform(DENSITY, 0, 0, DENSITY, canvas.width / 2, top + rows + BAR.gap * DENSITY);
  paintBar(context, scale, title, Math.min(BAR.width, width - 100));
  context.resetTransform();
  context.globalCompositeOperation = "destination-over";
  context.fillStyle = colour("card");
  context.fillRect(0, 0, canvas.width, canvas.height);
}
