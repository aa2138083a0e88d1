// Axes for Chart.js, whose own logarithmic ticks are crowded and print small errors as 0.
import { brief, power } from "../lib/format.js";

const MOST_TICKS = 8;
const MOST_MARKS = 12;
const MARGIN = 0.06;
/** In pixels, with its share of the gap between two labels. */
const LETTER_WIDTH = 9;
const MANTISSAS = [
  [1],
  [1, 3],
  [1, 2, 5],
  [1, 1.5, 2, 3, 5, 7],
  [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8],
];

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {boolean} [log]
 * @property {boolean} [whole] whether only whole numbers are marked
 * @property {boolean} [fromZero]
 * @property {boolean} [reverse]
 * @property {boolean} [cells] whether each mark is the middle of a heat map's cell
 * @property {Map<number, string>} [marks] the ticks and their labels, in place of round numbers
 */

/**
 * @template T
 *
 * @param {T[]} items
 *
 * @param {number} most
 */
function thinned(items, most) {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, i) => i % stride === 0);
}

/**
 * The fewest kinds of round number that give three ticks.
 *
 * @param {number} min
 *
 * @param {number} max
 */
function logTicks(min, max) {
  const first = Math.floor(Math.log10(min));
  const exponents = Array.from({ length: Math.log10(max) - first + 1 }, (_, i) => first + i);
  const candidates = MANTISSAS.map((mantissas) =>
    exponents
      .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
      .filter((value) => min <= value && value <= max),
  );
  return thinned(
    candidates.find((ticks) => ticks.length >= 3) ?? candidates[MANTISSAS.length - 1],
    MOST_TICKS,
  );
}

/**
 * @param {number[]} values
 *
 * @param {boolean} log
 *
 * @param {number} least margin
 */
function padded(values, log, least) {
  const scaled = log ? values.map(Math.log10) : values;
  const low = scaled.reduce((a, b) => Math.min(a, b));
  const high = scaled.reduce((a, b) => Math.max(a, b));
  const margin = Math.max(MARGIN * (high - low), least);
  const [min, max] = [low - margin, high + margin].map((end) => (log ? 10 ** end : end));
  return { min, max };
}

/**
 * As many of an axis's marks as there is room for.
 *
 * @param {Map<number, string>} marks
 */
export function markedTicks(marks) {
  return new Map(thinned([...marks], MOST_MARKS));
}

/**
 * One way to write all the numbers along an axis.
 *
 * @param {number[]} values
 *
 * @returns {(value: number, digits: number) => string}
 */
export function notation(values) {
  const isPlain = values.map(Math.abs).every((size) => size === 0 || (size >= 1e-3 && size < 1e6));
  return (value, digits) => (isPlain || value === 0 ? brief : power)(value, digits);
}

/** @param {Axis} axis @param {number[]} values */
function tickPlan({ log = false, marks, cells }, values) {
  if (values.length === 0 || !(log || marks)) return null;
  if (marks && cells) return { min: -0.5, max: marks.size - 0.5, labels: markedTicks(marks) };
  const isFlat = values.every((value) => value === values[0]);
  const { min, max } = padded(values, log, log ? 0.12 : isFlat ? 0.3 : 0);
  if (marks) return { min, max, labels: markedTicks(marks) };
  const ticks = logTicks(min, max);
  const write = ticks.every((tick) => tick >= 0.001 && tick <= 1000) ? brief : power;
  return { min, max, labels: new Map(ticks.map((tick) => [tick, write(tick)])) };
}

/**
 * Chart.js drops labels as if they were evenly spaced, which round logarithms are not.
 *
 * @param {number[]} ticks rising
 * @param {{min: number, max: number, labels: Map<number, string>}} plan
 * @param {number} width of the axis
 */
function withRoom(ticks, { min, max, labels }, width) {
  let end = -Infinity;
  return ticks.filter((tick) => {
    const middle = (width * Math.log(tick / min)) / Math.log(max / min);
    const half = (LETTER_WIDTH * (labels.get(tick) ?? "").length) / 2;
    if (middle - half < end) return false;
    end = middle + half;
    return true;
  });
}

/**
 * @param {Axis} axis
 *
 * @param {number[]} values all that are plotted along it
 *
 * @param {{text: string, grid: string, font: object, isHorizontal?: boolean}} style
 */
export function scaleOptions(axis, values, { text, grid, font, isHorizontal }) {
  const plan = tickPlan(axis, values);
  /** @param {import("chart.js").Scale} scale */
  const afterBuildTicks = (scale) => {
    const own = scale.ticks.map(({ value }) => value);
    // Chart.js marks the end of the data too, however near the round number before it.
    const round = own.filter((value, i) => i < 2 || value - own[i - 1] > 0.99 * (own[1] - own[0]));
    const marked = plan ? [...plan.labels.keys()].sort((a, b) => a - b) : round;
    const shown = plan && axis.log && isHorizontal ? withRoom(marked, plan, scale.width) : marked;
    scale.ticks = shown.map((value) => ({ value }));
  };
  return {
    type: axis.log ? "logarithmic" : "linear",
    min: plan?.min,
    max: plan?.max,
    // Chart.js knows nothing of error bars.
    suggestedMin: values.reduce((a, b) => Math.min(a, b), Infinity),
    suggestedMax: values.reduce((a, b) => Math.max(a, b), -Infinity),
    reverse: axis.reverse,
    beginAtZero: axis.fromZero,
    afterBuildTicks,
    title: { display: true, text: axis.title, color: text, font },
    grid: { color: grid, drawOnChartArea: !axis.cells },
    ticks: {
      color: text,
      font,
      maxRotation: 0,
      // With a limit, Chart.js no longer drops the labels that would overlap.
      maxTicksLimit: plan || isHorizontal ? undefined : MOST_TICKS,
      precision: axis.whole ? 0 : undefined,
      /** @param {number} value @param {number} _ @param {{value: number}[]} ticks */
      callback: (value, _, ticks) =>
        plan?.labels.get(value) ?? notation(ticks.map((tick) => tick.value))(value, 10),
    },
  };
}
