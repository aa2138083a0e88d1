// The axes on which a study's parameters and results are plotted.
import { specValue } from "../lib/format.js";
import { shortened } from "./runs.js";

/** Positive values that span this ratio get a logarithmic axis. */
const WIDE_RANGE = 15;
const MOST_MARKED = 6;

/** @param {number[]} values */
export function spansDecades(values) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && values.some((value) => value > WIDE_RANGE * least);
}

/**
 * Whether they are spread more evenly on a logarithmic axis.
 *
 * @param {number[]} sorted
 */
function isGeometric(sorted) {
  return spansDecades(sorted) && sorted[(sorted.length - 1) >> 1] < sorted[sorted.length - 1] / 3;
}

/**
 * In order, if they are numbers.
 *
 * @param {Json[]} values
 */
function distinctOf(values) {
  const distinct = [...new Set(values)];
  const ordered = distinct.every((value) => typeof value === "number");
  return { distinct: ordered ? distinct.sort((a, b) => a - b) : distinct, ordered };
}

/**
 * The values stand in a row, at whole coordinates.
 *
 * @param {Json[]} values
 *
 * @param {string} title
 */
export function rowAxis(values, title) {
  const { distinct } = distinctOf(values);
  const places = new Map(distinct.map((value, i) => [value, i]));
  const label = (/** @type {Json} */ value) => shortened(specValue(value ?? "none", 5));
  const marks = new Map(distinct.map((value, i) => [i, label(value)]));
  const place = (/** @type {Json} */ value) => places.get(value) ?? NaN;
  return { axis: { title, marks }, place, ordered: false };
}

/**
 * Numbers have their own places. Other values stand in a row.
 *
 * @param {Json[]} values
 *
 * @param {string} title
 */
export function parameterAxis(values, title) {
  const { distinct, ordered } = distinctOf(values);
  if (!ordered) return rowAxis(values, title);
  const marks =
    distinct.length <= MOST_MARKED ? new Map(distinct.map((x) => [x, specValue(x, 5)])) : undefined;
  return { axis: { title, marks, log: isGeometric(distinct) }, place: Number, ordered };
}
