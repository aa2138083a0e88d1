// Which values get which colours, and the bar or the legend that says so.
import { DIVERGING_SHADES, RISING_SHADES } from "../plot/colour-scale.js";
import { ticksBetween } from "../scene/axes.js";
import { FONT_SIZE, rectangle } from "../scene/marks.js";
import { rangeOf } from "./body.js";
import { combined, downTo } from "./fields.js";

/** The share of the domain at either end whose values may be off the scale. */
const TAIL = 0.01;
const SAMPLES = 4000;
const BAR = { width: 380, height: 12 };
const MOST_IN_LEGEND = 14;

/**
 * @typedef {import("./body.js").Body} Body
 * @typedef {import("./fields.js").Field} Field
 * @typedef {import("../scene/marks.js").Mark} Mark
 * @typedef {import("../scene/scene.js").Footer} Footer
 * @typedef {ReturnType<typeof colourScale>} Scale
 */

/**
 * Values from all over the domain, in order. Small cells, which crowd round singularities, count
 * for as little as their size.
 *
 * @param {Body} body
 *
 * @param {Float64Array} values
 *
 * @param {boolean} [byCell]
 */
function typicalValues(body, values, byCell) {
  const reached = new Float64Array(body.count);
  for (let cell = 0, sum = 0; cell < body.count; cell++) {
    reached[cell] = sum += Math.abs(body.determinant(cell));
  }
  const typical = new Float64Array(SAMPLES);
  for (let i = 0, cell = 0; i < SAMPLES; i++) {
    while (reached[cell] < (reached[body.count - 1] * (i + 0.5)) / SAMPLES) cell++;
    typical[i] = values[byCell ? cell : body.cells[body.size * cell + (i % body.size)]];
  }
  return typical.filter(Number.isFinite).sort();
}

/**
 * For the whole body, so that slices can be compared. A singularity would leave one colour for all
 * the rest, so outliers are cut off.
 *
 * @param {Body} body
 *
 * @param {Field} field
 *
 * @param {number[] | null} chosen the user's own ends
 */
export function colourScale(body, field, chosen) {
  const values = combined(field, field.parts());
  const sorted = typicalValues(body, values, field.byCell);
  const [low = 0, high = 0] = [TAIL, 1 - TAIL].map((q) => sorted[Math.floor(q * sorted.length)]);
  const [least, most] = sorted.length ? rangeOf(values) : [0, 0];
  let min = high > low && low - least > high - low ? low : least;
  let max = high > low && most - high > high - low ? high : most;
  if (Math.abs(min) < TAIL * max) min = Math.min(min, 0);
  if (max - min < 1e-12 * Math.abs(max)) min = max;
  if (chosen) [min, max] = chosen;
  const diverges = Math.min(-min, max) > (chosen ? 0.99 : 0.2) * Math.max(-min, max);
  if (diverges && !chosen) [min, max] = [Math.min(min, -max), Math.max(-min, max)];
  return { min, max, least, most, diverges, shades: diverges ? DIVERGING_SHADES : RISING_SHADES };
}

/** @param {number[]} rgb */
const hex = (rgb) => `#${rgb.map((x) => Math.round(x).toString(16).padStart(2, "0")).join("")}`;

/** @param {string[]} lines @param {number} x @param {number} y @returns {Mark[]} */
function captionMarks(lines, x, y) {
  return lines.map((text, i) => ({
    text,
    x,
    y: y + 17 * i,
    indexed: true,
    colour: i === 0 ? "text" : "muted",
  }));
}

/**
 * An end is pointed where values lie beyond it.
 *
 * @param {Scale} scale
 *
 * @param {string} title
 *
 * @param {string[]} remarks
 *
 * @returns {Footer}
 */
export function colourBar({ min, max, least, most, shades }, title, remarks) {
  const unit = max > min ? (most - least) / 300 : 0;
  const [from, to] = [downTo(least, unit), downTo(most, unit)];
  const lines = [from === to ? `${title} = ${to}` : `${title}, from ${from} to ${to}`, ...remarks];
  const shown = max > min ? shades : [shades[0]];
  const image = new ImageData(
    Uint8ClampedArray.from(shown.flatMap((rgb) => [...rgb, 255])),
    shown.length,
  );
  return {
    height: 46 + 17 * lines.length,
    marks(room) {
      const [middle, width] = [room.left + room.width / 2, Math.min(BAR.width, room.width - 30)];
      const area = { left: middle - width / 2, top: room.top + 6, width, height: BAR.height };
      const bottom = area.top + area.height;
      /** @type {Mark[]} */
      const marks = [{ image, area }, ...captionMarks(lines, middle, bottom + 32)];
      for (const { value, text } of ticksBetween(min, max, width)) {
        const x = area.left + (width * (value - min)) / (max - min);
        marks.push({ paths: [[x, bottom, x, bottom + 4]], colour: "muted", width: 1 });
        marks.push({ text, x, y: bottom + 13, colour: "muted" });
      }
      for (const side of [-1, 1].filter(
        (one) => (one < 0 ? min - least : most - max) > unit && unit,
      )) {
        const x = middle + (side * width) / 2;
        const paths = [[x, area.top, x + side * 10, area.top + area.height / 2, x, bottom]];
        marks.push({ paths, colour: hex(shades[side < 0 ? 0 : shades.length - 1]) });
      }
      return marks;
    },
  };
}

/**
 * @param {{name: string, colour: string}[]} entries
 *
 * @param {string[]} remarks
 *
 * @returns {Footer}
 */
export function legend(entries, remarks) {
  const listed = entries.slice(0, MOST_IN_LEGEND);
  const lines = entries.length > listed.length ? ["Point at the others for their names"] : [];
  lines.push(...remarks);
  const columns = listed.length > 1 ? 2 : 1;
  const rows = Math.ceil(listed.length / columns);
  return {
    height: 14 + 17 * (rows + lines.length),
    marks(room) {
      const letters = Math.max(...listed.map(({ name }) => name.length));
      const width = Math.min(room.width / columns, 34 + 0.6 * FONT_SIZE * letters);
      const fitting = Math.floor((width - 24) / (0.6 * FONT_SIZE));
      const middle = room.left + room.width / 2;
      /** @type {Mark[]} */
      const marks = listed.flatMap(({ name, colour }, i) => {
        const left = middle + ((i % columns) - columns / 2) * width;
        const top = room.top + 6 + 17 * Math.floor(i / columns);
        const text = name.length > fitting ? `${name.slice(0, fitting - 1)}…` : name;
        return [
          { paths: [rectangle({ left, top, width: 12, height: 12 })], colour },
          { text, x: left + 18, y: top + 6, colour: "text", align: "left" },
        ];
      });
      return [...marks, ...captionMarks(lines, middle, room.top + 14 + 17 * rows)];
    },
  };
}
