// The log-log figure of errors against a measure of cost, with reference slopes.
import { meshWidth } from "../lib/format.js";

/** How far below its curve a reference slope is drawn, as a share of the plot's height. */
const GUIDE_GAP = 0.09;
/** A rate further than this from every usual order gets no reference. */
const NEAR = 0.35;

/**
 * What errors are plotted against. A level builds on those before it, so work and time add up.
 *
 * @type {(Choice & {axis: string, of: (row: Row) => number, summed?: true, orders?: string[]})[]}
 */
export const MEASURES = [
  {
    name: "h",
    title: "Mesh width",
    axis: "Mesh width h",
    of: (row) => row.h,
    orders: ["1/3", "1/2", "2/3", "1", "3/2", "2", "3", "4"],
  },
  {
    name: "unknowns",
    title: "Unknowns",
    axis: "Unknowns",
    of: (row) => row.unknowns,
    orders: ["-1/6", "-1/4", "-1/3", "-1/2", "-2/3", "-1", "-3/2", "-2"],
  },
  {
    name: "work",
    title: "Work",
    axis: "Work: unknowns × steps, summed over the levels",
    of: (row) => row.unknowns * Math.max(row.iterations, 1),
    summed: true,
  },
  {
    name: "time",
    title: "Time",
    axis: "Seconds, summed over the levels",
    of: (row) => row.seconds,
    summed: true,
  },
];

/** @param {string} fraction */
function valueOf(fraction) {
  const [numerator, denominator = 1] = fraction.split("/").map(Number);
  return numerator / denominator;
}

/**
 * The usual order nearest to a curve's last slope.
 *
 * @param {Point[]} points
 *
 * @param {string[]} orders
 */
function nearestOrder(points, orders) {
  if (points.length < 2) return undefined;
  const [a, b] = points.slice(-2);
  const slope = Math.log(b.y / a.y) / Math.log(b.x / a.x);
  const distance = (/** @type {string} */ order) => Math.abs(Math.log(slope / valueOf(order)));
  return orders
    .filter((order) => distance(order) < NEAR)
    .sort((one, other) => distance(one) - distance(other))[0];
}

/**
 * One line for each order that is seen, under the last stretch of the curves that have it.
 *
 * @param {Point[][]} curves
 *
 * @param {string[]} orders
 *
 * @returns {import("./plot.js").Series[]}
 */
function referenceSlopes(curves, orders) {
  const heights = curves.flat().map(({ y }) => y);
  const drop = Math.max(Math.max(...heights) / Math.min(...heights), 10) ** GUIDE_GAP;
  return orders.flatMap((order) => {
    const tails = curves
      .filter((curve) => nearestOrder(curve, orders) === order)
      .map((curve) => curve.slice(-3));
    if (tails.length === 0) return [];
    const slope = valueOf(order);
    const factor = Math.min(...tails.flat().map(({ x, y }) => y / x ** slope)) / drop;
    const ends = [tails[0][0], tails[0][tails[0].length - 1]];
    const points = ends.map(({ x }) => ({ x, y: factor * x ** slope }));
    return { label: `slope ${order.replace("-", "−")}`, points, dashed: true, inline: true };
  });
}

/**
 * @param {{label: string, rows: Row[], key: string, index: number, dashed?: boolean}[]} curves
 *
 * @param {string} measureName
 *
 * @param {string} title of the y axis
 *
 * @returns {import("./plot.js").Figure}
 */
export function convergenceFigure(curves, measureName, title) {
  const measure = MEASURES.find(({ name }) => name === measureName) ?? MEASURES[0];
  const series = curves.map(({ rows, key, ...style }) => {
    let x = 0;
    const points = rows.map((row) => {
      x = measure.of(row) + (measure.summed ? x : 0);
      return { x, y: row[key] };
    });
    return { ...style, points: points.filter(({ y }) => y > 0) };
  });
  const lines = series.map(({ points }) => points);
  const widths = [...new Set(lines.flat().map(({ x }) => x))].sort((a, b) => b - a);
  const byWidth = measure.name === "h";
  const marks = byWidth ? new Map(widths.map((x) => [x, meshWidth(x)])) : undefined;
  return {
    x: { title: measure.axis, log: true, reverse: byWidth, marks },
    y: { title, log: true },
    series: [...series, ...referenceSlopes(lines, measure.orders ?? [])],
  };
}
