// Evenly spaced streamlines: each is traced both ways until it nears itself or an earlier one.
// They are traced on the screen, so their spacing suits any zoom.
import { DepthBuffer, weightsAt } from "../scene/depth-buffer.js";

const STEP = 2;
/** Lines keep this far from the boundary, whose outline they would blur. */
const RIM = 3;
const MOST_STEPS = 4000;
const SPACING = { usual: 17, least: 7 };
const GOLDEN_RATIO = 0.618;
/** A flow that crosses a slice more steeply than this has no direction within it to speak of. */
const LEAST_IN_PLANE = 0.05;
/** Beside the mean speed in sight, less is round-off. The greatest may be that of a singularity. */
const LEAST_SPEED = 1e-7;

/**
 * @typedef {import("../scene/camera.js").Camera} Camera
 * @typedef {(x: number, y: number) => number[]} Direction a unit vector, or NaNs if there is none
 */

/**
 * @param {Direction} direction
 *
 * @param {(x: number, y: number) => boolean} isInside
 *
 * @param {import("../scene/camera.js").Area} area
 *
 * @param {number} spacing between lines, in pixels
 *
 * @returns {number[][][]} lines of points, in the direction of the flow
 */
function traceAll(direction, isInside, { left, top, width, height }, spacing) {
  const cell = spacing / 3;
  const columns = Math.ceil((left + width) / cell) + 4;
  const cellOf = (/** @type {number[]} */ [x, y]) =>
    Math.floor(y / cell) * columns + Math.floor(x / cell);
  const taken = new Uint8Array(columns * Math.ceil((top + height) / cell + 1));
  /** @param {number} x @param {number} y */
  const isAtRim = (x, y) =>
    !(isInside(x - RIM, y) && isInside(x + RIM, y) && isInside(x, y - RIM) && isInside(x, y + RIM));

  /**
   * By the midpoint rule.
   *
   * @param {number[]} seed
   *
   * @param {number} step
   *
   * @param {Map<number, number>} passed where this line entered each cell, in pixels from its seed
   */
  function trace(seed, step, passed) {
    const line = [seed];
    for (let [x, y] = seed; line.length < MOST_STEPS;) {
      const [ax, ay] = direction(x, y);
      const [bx, by] = direction(x + (step * ax) / 2, y + (step * ay) / 2);
      if (!(ax * bx + ay * by > 0.5)) break;
      [x, y] = [x + step * bx, y + step * by];
      if (taken[cellOf([x, y])] || isAtRim(x, y)) break;
      // In a slice of a 3D flow a line may spiral, and its turns would fill the picture.
      const here = line.length * step;
      const before = passed.get(cellOf([x, y])) ?? here;
      if (Math.abs(here - before) > spacing && Math.abs(before) > spacing) break;
      passed.set(cellOf([x, y]), before);
      const closes = line.length > 10 && Math.hypot(x - seed[0], y - seed[1]) < 1.5 * STEP;
      line.push(closes ? seed : [x, y]);
      if (closes) break;
    }
    return line;
  }

  const around = [-1, 0, 1].flatMap((row) => [-1, 0, 1].map((column) => row * columns + column));
  const seeds = [];
  for (let y = top + cell; y < top + height; y += cell) {
    for (let x = left + cell; x < left + width; x += cell) {
      if (!isAtRim(x, y))
        seeds.push([x, y, Math.hypot(x - left - width / 2, y - top - height / 2)]);
    }
  }
  const lines = [];
  // From the middle outwards, so that the long lines come first.
  for (const seed of seeds.sort((a, b) => a[2] - b[2])) {
    const home = cellOf(seed);
    if (around.some((a) => around.some((b) => taken[home + a + b]))) continue;
    const passed = new Map();
    const ahead = trace(seed, STEP, passed);
    const line =
      ahead.at(-1) === seed && ahead.length > 1
        ? ahead
        : [...trace(seed, -STEP, passed).reverse(), ...ahead.slice(1)];
    if (line.length * STEP < 2 * spacing) continue;
    for (const point of line) taken[cellOf(point)] = 1;
    lines.push(line);
  }
  return lines;
}

/** An arrowhead on a line. @param {number[][]} line @param {number} index among the lines */
function arrowOn(line, index) {
  // Staggered, or the arrows of neighbours would form a line of their own.
  const middle = Math.floor((line.length - 1) * (0.25 + 0.5 * ((index * GOLDEN_RATIO) % 1)));
  const [[x, y], [nextX, nextY]] = line.slice(middle, middle + 2);
  const [dx, dy] = [(nextX - x) / STEP, (nextY - y) / STEP];
  const barb = (/** @type {number} */ side) => [x - 5 * dx + side * dy, y - 5 * dy - side * dx];
  return [barb(2.8), [x, y], barb(-2.8)];
}

/**
 * The velocity within a plane, to the right and down the screen.
 *
 * @param {Camera} camera
 *
 * @param {Float64Array[]} velocity by component
 *
 * @param {number} across the axis that the plane is at right angles to
 */
function seenVelocity({ directions, stretch }, velocity, across) {
  const seen = [0, 1].map(() => new Float64Array(velocity[0].length));
  const [a, b] = [0, 1, 2].filter((axis) => axis !== across);
  const [ua, ub, through] = [velocity[a], velocity[b], velocity.at(across)];
  for (const [row, values] of seen.entries()) {
    const [alongA, alongB] = [a, b].map((axis) => directions[row][axis] * stretch[axis]);
    for (let i = 0; i < values.length; i++) {
      const isSteep =
        Math.abs(ua[i]) + Math.abs(ub[i]) < LEAST_IN_PLANE * Math.abs(through ? through[i] : 0);
      values[i] = isSteep ? 0 : alongA * ua[i] + alongB * ub[i];
    }
  }
  return seen;
}

/**
 * @param {Camera} camera
 *
 * @param {{points: Float64Array, triangles: number[]}} plane
 *
 * @param {Float64Array[]} velocity at its points, by component
 *
 * @param {number} across the axis that the plane is at right angles to
 *
 * @returns {{points: number[], segments: number[]}}
 */
export function streamlines(camera, { points, triangles }, velocity, across) {
  const pixels = camera.project(points);
  const buffer = new DepthBuffer(camera.area, 1);
  buffer.draw(pixels, triangles);
  const [u, v] = seenVelocity(camera, velocity, across);
  let [total, covered] = [0, 0];
  for (let i = 0; i < buffer.owners.length; i++) {
    if (buffer.owners[i] === 0) continue;
    const vertex = triangles[3 * buffer.owners[i] - 1];
    total += Math.abs(u[vertex]) + Math.abs(v[vertex]);
    covered++;
  }
  const mean = total / covered;
  /** @type {Direction} */
  const direction = (x, y) => {
    const first = 3 * (buffer.ownerAt(x, y) ?? NaN);
    if (isNaN(first)) return [NaN, NaN];
    const a = triangles[first];
    const b = triangles[first + 1];
    const c = triangles[first + 2];
    const w = weightsAt(pixels, a, b, c, x, y);
    const dx = (w[0] * u[a] + w[1] * u[b] + w[2] * u[c]) / mean;
    const dy = (w[0] * v[a] + w[1] * v[b] + w[2] * v[c]) / mean;
    const speed = Math.sqrt(dx * dx + dy * dy);
    return speed > LEAST_SPEED ? [dx / speed, dy / speed] : [NaN, NaN];
  };
  const breadth = covered / Math.max(camera.area.width, camera.area.height);
  const spacing = Math.min(Math.max(breadth / 12, SPACING.least), SPACING.usual);
  const lines = traceAll(direction, (x, y) => buffer.ownerAt(x, y) !== null, camera.area, spacing);
  const onPlane = camera.planeAt(across, points[across]);
  /** @type {{points: number[], segments: number[]}} */
  const drawn = { points: [], segments: [] };
  for (const line of [...lines, ...lines.map(arrowOn)]) {
    for (const [i, [x, y]] of line.entries()) {
      const vertex = drawn.points.push(...onPlane(x, y)) / 3 - 1;
      if (i > 0) drawn.segments.push(vertex - 1, vertex);
    }
  }
  return drawn;
}
