// More curves than colours can tell apart: a few keep their names, and the rest turn grey.
import { count } from "../lib/format.js";

const MOST_NAMED = 10;

/** @typedef {import("./plot.js").Series} Series */

/**
 * At most so many, from the first to the last.
 *
 * @template T
 *
 * @param {T[]} items
 *
 * @param {number} most
 */
export function evenlySpread(items, most) {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))],
  );
}

/**
 * Numbers the series, for their colours. Grey curves that coincide are drawn once.
 *
 * @param {Series[]} series
 *
 * @returns {Series[]}
 */
export function withBackdrop(series) {
  const named = evenlySpread(series, MOST_NAMED);
  const coloured = named.map((one, index) => ({ ...one, index }));
  const rest = series.filter((one) => !named.includes(one) && one.points.length > 0);
  if (rest.length === 0) return coloured;
  const distinct = new Map(
    rest.map(({ points }) => [String(points.map(({ x, y }) => [x, y])), points]),
  );
  const backdrop = {
    label: `${count(rest.length)} more`,
    faint: true,
    unjoined: rest.every(({ points, unjoined }) => unjoined || points.length === 1),
    points: [...distinct.values()].flatMap((points) => [...points, { x: points[0].x, y: NaN }]),
  };
  return [...coloured, backdrop];
}
