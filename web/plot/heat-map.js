// The cells of a heat map, which stand at whole coordinates, and its colour bar.
import { brief } from "../lib/format.js";
import { notation } from "./axes.js";
import { risingShade } from "./colour-scale.js";

export const COLOUR_BAR_WIDTH = 112;
const BAR = { gap: 12, width: 12, shades: 64 };
/** From here up the ramp is light enough for black figures. */
const LIGHT = 0.47;
const CORNER = 11;

/**
 * Takes a value to its share of the colour bar, and back.
 *
 * @param {number[]} values
 *
 * @param {import("./axes.js").Axis} axis
 */
function ramp(values, { log }) {
  const [scale, unscale] = log ? [Math.log, Math.exp] : [Number, Number];
  const known = values.filter(Number.isFinite).map((value) => scale(value));
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const spread = log ? high - low : (high - low) / Math.max(high, -low);
  return {
    /** Enough to tell a tenth of the range. */
    digits: spread > 0 ? Math.min(Math.max(3, 2 - Math.floor(Math.log10(spread))), 8) : 3,
    shareOf: (/** @type {number} */ value) =>
      low === high ? 0.5 : (scale(value) - low) / (high - low),
    valueAt: (/** @type {number} */ share) => unscale(low + share * (high - low)),
  };
}

/**
 * @param {import("chart.js").Chart} chart
 *
 * @param {import("./axes.js").Axis} axis
 *
 * @param {ReturnType<typeof ramp>} scale
 *
 * @param {string} ink
 */
function paintColourBar({ ctx, chartArea: area, width }, axis, scale, ink) {
  const left = area.right + BAR.gap;
  const step = area.height / BAR.shades;
  for (let i = 0; i < BAR.shades; i++) {
    ctx.fillStyle = risingShade(1 - (i + 0.5) / BAR.shades);
    // Each overlaps the next, or hairlines would show between them.
    ctx.fillRect(left, area.top + i * step, BAR.width, Math.min(2, BAR.shades - i) * step);
  }
  ctx.fillStyle = ink;
  ctx.textAlign = "left";
  const even = [0, 0.25, 0.5, 0.75, 1].map(scale.valueAt);
  for (const value of new Set(axis.whole ? even.map(Math.round) : even)) {
    const label = notation(even)(value, axis.whole ? 6 : scale.digits);
    ctx.fillText(label, left + BAR.width + 5, area.bottom - scale.shareOf(value) * area.height);
  }
  ctx.translate(width - 9, area.top + area.height / 2);
  ctx.rotate(-Math.PI / 2);
  ctx.textAlign = "center";
  ctx.fillText(axis.title, 0, 0);
}

/**
 * The cells show their values if all of them fit. A cross marks a job that gave none.
 *
 * @param {import("chart.js").Chart} chart
 *
 * @param {import("./annotations.js").Subject} subject
 */
export function paintHeatMap(chart, { figure: { heat, series }, style }) {
  if (!heat) return;
  const { ctx, scales } = chart;
  const cells = series[0].points;
  const values = cells.map(({ value }) => value ?? NaN);
  const scale = ramp(values, heat);
  const [width, height] = [scales.x, scales.y].map((axis) =>
    Math.abs(axis.getPixelForValue(1) - axis.getPixelForValue(0)),
  );
  const gap = Math.min(width, height) > 12 ? 1 : -0.5;
  ctx.save();
  ctx.font = `12px ${style.family}`;
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  const print = (/** @type {number} */ value) =>
    Number.isInteger(value) ? brief(value, 6) : brief(value, scale.digits);
  const labelled =
    height > 15 && values.every((value) => isNaN(value) || fits(ctx, print(value), width));
  const sunken = style.colour("sunken");
  cells.forEach(({ x, y, flagged }, i) => {
    const [across, down] = [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)];
    const [isMissing, share] = [isNaN(values[i]), scale.shareOf(values[i])];
    ctx.fillStyle = isMissing ? sunken : risingShade(share);
    ctx.fillRect(across - (width - gap) / 2, down - (height - gap) / 2, width - gap, height - gap);
    ctx.fillStyle = isMissing ? style.ink : share > LIGHT ? "#000" : "#fff";
    if (flagged)
      paintCorner(ctx, across + width / 2, down - height / 2, Math.min(width, height) / 2);
    if (isMissing || labelled) ctx.fillText(isMissing ? "×" : print(values[i]), across, down);
  });
  ctx.font = `13px ${style.family}`;
  paintColourBar(chart, heat, scale, style.ink);
  ctx.restore();
}

/** @param {CanvasRenderingContext2D} ctx @param {string} text @param {number} width */
function fits(ctx, text, width) {
  return ctx.measureText(text).width + 4 < width;
}

/**
 * @param {CanvasRenderingContext2D} ctx
 *
 * @param {number} right
 *
 * @param {number} top
 *
 * @param {number} room
 */
function paintCorner(ctx, right, top, room) {
  const side = Math.min(room, CORNER);
  ctx.beginPath();
  ctx.moveTo(right - side, top);
  ctx.lineTo(right, top);
  ctx.lineTo(right, top + side);
  ctx.fill();
}
