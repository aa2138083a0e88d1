// The log-log figure of errors against a measure of cost, with reference slopes.
import { meshWidth } from "../lib/format.js";

/** How far from its curve a reference slope is drawn, as a share of the plot's height. */
const GUIDE_GAP = 0.09;
/** A rate further than this from every usual order gets no reference. */
const NEAR = 0.35;
const UNSTEADY = 0.5;
const MOST_GUIDED = 4;
const LEAST_MARK_RATIO = 1.5;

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
  const slopes = points
    .slice(1)
    .map(({ x, y }, i) => Math.log(y / points[i].y) / Math.log(x / points[i].x));
  const [slope, before = slope] = slopes.reverse();
  // Round-off has slopes too, but no steady one.
  if (!(Math.abs(Math.log(before / slope)) < UNSTEADY)) return undefined;
  const distance = (/** @type {string} */ order) => Math.abs(Math.log(slope / valueOf(order)));
  return orders
    .filter((order) => distance(order) < NEAR)
    .sort((one, other) => distance(one) - distance(other))[0];
}

/**
 * One line for each order that is seen, along the last stretch of the curves that have it.
 *
 * @param {Point[][]} curves
 *
 * @param {string[]} orders
 *
 * @returns {import("./plot.js").Series[]}
 */
function referenceSlopes(curves, orders) {
  const heights = curves.flat().map(({ y }) => y);
  const gap = Math.max(Math.max(...heights) / Math.min(...heights), 10) ** GUIDE_GAP;
  const tails = curves
    .filter((curve) => curve.length > 0)
    .map((curve) => curve.slice(-3))
    .sort((a, b) => b[b.length - 1].y - a[a.length - 1].y);
  const byOrder = Map.groupBy(tails, (tail) => nearestOrder(tail, orders));
  const lowest = [...byOrder.keys()].findLastIndex(Boolean);
  return [...byOrder].flatMap(([order, own], i) => {
    // Among many curves, only the outermost have room for a line.
    if (!order || (tails.length > MOST_GUIDED && i > 0 && i < lowest)) return [];
    const slope = valueOf(order);
    const factors = own.flat().map(({ x, y }) => y / x ** slope);
    // Under the highest curves, the line would run into the others.
    const inline = i === 0 && byOrder.size > 1 ? "above" : "below";
    const factor = inline === "above" ? Math.max(...factors) * gap : Math.min(...factors) / gap;
    const nearest = own[inline === "above" ? 0 : own.length - 1];
    const ends = [nearest[0], nearest[nearest.length - 1]];
    const points = ends.map(({ x }) => ({ x, y: factor * x ** slope }));
    return { label: `slope ${order.replace("-", "−")}`, points, dashed: true, inline };
  });
}

/**
 * Those of different meshes may lie too close for each to have its label.
 *
 * @param {Point[]} points
 */
function widthMarks(points) {
  /** @type {Map<number, string>} */
  const marks = new Map();
  let last = Infinity;
  for (const { x } of points.toSorted((a, b) => b.x - a.x)) {
    if (LEAST_MARK_RATIO * x > last) continue;
    marks.set(x, meshWidth(x));
    last = x;
  }
  return marks;
}

/**
 * @typedef {import("./plot.js").Series} Series
 *
 * @typedef {Omit<Series, "points"> & {rows: Row[], key: string}} Curve
 */

/**
 * @param {Curve[]} curves those that are `unjoined` are someone else's, and get no slopes
 *
 * @param {string} measureName
 *
 * @param {string} title of the y axis
 *
 * @param {(series: Series[]) => Series[]} [arrange] gives the series their looks
 *
 * @returns {import("./plot.js").Figure}
 */
export function convergenceFigure(curves, measureName, title, arrange = (series) => series) {
  const measure = MEASURES.find(({ name }) => name === measureName) ?? MEASURES[0];
  const series = arrange(
    curves.map(({ rows, key, ...style }) => {
      let x = 0;
      const points = rows.map((row) => {
        x = measure.of(row) + (measure.summed ? x : 0);
        return { x, y: row[key], label: style.label };
      });
      return { ...style, points: points.filter(({ y }) => y > 0) };
    }),
  );
  const lines = series.filter((one) => !one.faint && !one.unjoined).map(({ points }) => points);
  const byWidth = measure.name === "h";
  const marks = byWidth ? widthMarks(series.flatMap(({ points }) => points)) : undefined;
  return {
    x: { title: measure.axis, log: true, reverse: byWidth, marks },
    y: { title, log: true },
    series: [...series, ...referenceSlopes(lines, measure.orders ?? [])],
  };
}
