// Evenly spaced streamlines: each is traced both ways until it nears itself or an earlier one.

const STEP = 2;
/** Lines keep this far from the boundary, whose outline they would blur. */
const RIM = 3;
const MOST_STEPS = 4000;

/**
 * @param {Float32Array} u
 *
 * @param {Float32Array} v the velocity at each pixel, with y downwards
 *
 * @param {number} width
 *
 * @param {number} spacing between lines, in pixels
 *
 * @returns {number[][][]} lines of points, in the direction of the flow
 */
export function streamlines(u, v, width, spacing) {
  const height = u.length / width;
  const cell = spacing / 3;
  const columns = Math.ceil(width / cell) + 2;
  const cellOf = (/** @type {number[]} */ [x, y]) =>
    Math.floor(y / cell) * columns + Math.floor(x / cell);
  /** @type {Set<number>} */
  const taken = new Set();

  /** @param {number} x @param {number} y */
  const pixelAt = (x, y) => (x >= 0 && x < width ? Math.floor(y) * width + Math.floor(x) : -1);
  /** @param {number} x @param {number} y */
  const isAtRim = (x, y) =>
    [-RIM, RIM].some((d) => isNaN(u[pixelAt(x + d, y)] + u[pixelAt(x, y + d)]));

  /**
   * A unit vector, or NaNs where there is no flow.
   *
   * @param {number} x
   *
   * @param {number} y
   */
  function direction(x, y) {
    const pixel = pixelAt(x, y);
    const speed = Math.hypot(u[pixel], v[pixel]);
    return [u[pixel] / speed, v[pixel] / speed];
  }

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
      if (taken.has(cellOf([x, y])) || isAtRim(x, y)) break;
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
  for (let y = cell; y < height; y += cell) {
    for (let x = cell; x < width; x += cell) seeds.push([x, y]);
  }
  // From the middle outwards, so that the long lines come first.
  const offCentre = (/** @type {number[]} */ [x, y]) => Math.hypot(x - width / 2, y - height / 2);
  const lines = [];
  for (const seed of seeds.sort((a, b) => offCentre(a) - offCentre(b))) {
    if (around.some((a) => around.some((b) => taken.has(cellOf(seed) + a + b)))) continue;
    const passed = new Map();
    const ahead = trace(seed, STEP, passed);
    const line =
      ahead.at(-1) === seed && ahead.length > 1
        ? ahead
        : [...trace(seed, -STEP, passed).reverse(), ...ahead.slice(1)];
    if (line.length * STEP < 2 * spacing) continue;
    for (const point of line) taken.add(cellOf(point));
    lines.push(line);
  }
  return lines;
}
