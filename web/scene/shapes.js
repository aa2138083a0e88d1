// What there is to draw of a mesh. All lists are flat: the numbers of each item in turn.

/** @param {ArrayLike<number>} points @returns {import("./camera.js").Bounds} */
export function boundsOf(points) {
  const [low, high] = [Infinity, -Infinity].map((end) => [end, end, end]);
  for (let i = 0; i < points.length; i++) {
    low[i % 3] = Math.min(low[i % 3], points[i]);
    high[i % 3] = Math.max(high[i % 3], points[i]);
  }
  return { low, high };
}

/** @param {number[][]} vertices with two coordinates or three */
export function flatPoints(vertices) {
  return Float64Array.from(vertices.flatMap(([x, y, z = 0]) => [x, y, z]));
}

/**
 * Finds which cells are neighbours. The side `size * cell + v` lies opposite the cell's vertex v.
 *
 * @param {ArrayLike<number>} cells
 *
 * @param {number} size 3 for triangles, and 4 for tetrahedra
 *
 * @returns {Int32Array} for each side, the same one of the neighbour, or -1
 */
export function twinSides(cells, size) {
  const twins = new Int32Array(cells.length).fill(-1);
  let most = 0;
  for (let i = 0; i < cells.length; i++) most = Math.max(most, cells[i]);
  // The sides are chained by their least vertex, and told apart by their greatest and the sum.
  const heads = new Int32Array(most + 1).fill(-1);
  const [next, greatest, sums] = [0, 1, 2].map(() => new Int32Array(cells.length));
  for (let side = 0; side < cells.length; side++) {
    const first = side - (side % size);
    let least = most;
    for (let i = first; i < first + size; i++) {
      if (i === side) continue;
      least = Math.min(least, cells[i]);
      greatest[side] = Math.max(greatest[side], cells[i]);
      sums[side] += cells[i];
    }
    let other = heads[least];
    while (other >= 0 && (greatest[other] !== greatest[side] || sums[other] !== sums[side])) {
      other = next[other];
    }
    if (other >= 0) [twins[side], twins[other]] = [other, side];
    else [next[side], heads[least]] = [heads[least], side];
  }
  return twins;
}

/**
 * The sides that pass a test, each once: edges of triangles, or faces of tetrahedra.
 *
 * @param {ArrayLike<number>} cells
 *
 * @param {number} size
 *
 * @param {(cell: number, neighbour: number) => boolean} wanted the neighbour is -1 if there is none
 *
 * @returns {{sides: number[], owners: number[]}} their vertices, and a cell of each
 */
export function sidesOf(cells, size, wanted, twins = twinSides(cells, size)) {
  const [sides, owners] = /** @type {number[][]} */ ([[], []]);
  for (let side = 0; side < cells.length; side++) {
    const cell = Math.floor(side / size);
    if (twins[side] > side || !wanted(cell, Math.floor(twins[side] / size))) continue;
    for (let i = size * cell; i < size * (cell + 1); i++) if (i !== side) sides.push(cells[i]);
    owners.push(cell);
  }
  return { sides, owners };
}

/** Each once. @param {ArrayLike<number>} triangles */
export function edgesOf(triangles) {
  return sidesOf(triangles, 3, () => true).sides;
}

/** The edges at which a surface ends. @param {number[][]} cells each of one or more triangles */
export function rimOf(cells) {
  return sidesOf(cells.flat(), 3, (_, neighbour) => neighbour < 0).sides;
}

/** @param {number[][]} columns two or three */
export function determinantOf([a, b, c]) {
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return a.reduce((sum, x, k) => {
    const [i, j] = [(k + 1) % 3, (k + 2) % 3];
    return sum + x * (b[i] * c[j] - b[j] * c[i]);
  }, 0);
}

/** Of unit length. @param {ArrayLike<number>} points @param {ArrayLike<number>} triangles */
function normalsOf(points, triangles) {
  const normals = new Float64Array(triangles.length);
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [3 * triangles[t], 3 * triangles[t + 1], 3 * triangles[t + 2]];
    for (let k = 0; k < 3; k++) {
      const [i, j] = [(k + 1) % 3, (k + 2) % 3];
      normals[t + k] =
        (points[b + i] - points[a + i]) * (points[c + j] - points[a + j]) -
        (points[b + j] - points[a + j]) * (points[c + i] - points[a + i]);
    }
    const length = Math.hypot(normals[t], normals[t + 1], normals[t + 2]);
    for (let k = 0; k < 3; k++) normals[t + k] /= length;
  }
  return normals;
}

/**
 * The same cells, in which points that coincide are one.
 *
 * @param {ArrayLike<number>} points
 *
 * @param {ArrayLike<number>} cells
 */
export function welded(points, cells) {
  const { low, high } = boundsOf(points);
  const steps = 2 ** 17;
  /** @type {Map<number, number>} */
  const firsts = new Map();
  const numbers = new Uint32Array(points.length / 3).map((_, i) => {
    let key = 0;
    for (let k = 0; k < 3; k++) {
      const share = (points[3 * i + k] - low[k]) / (high[k] - low[k]) || 0;
      key = key * (steps + 1) + Math.round(steps * share);
    }
    if (!firsts.has(key)) firsts.set(key, i);
    return firsts.get(key) ?? i;
  });
  return new Uint32Array(cells).map((vertex) => numbers[vertex]);
}

/**
 * The edges at which a surface ends, or bends by more than 35 degrees.
 *
 * @param {ArrayLike<number>} points
 *
 * @param {ArrayLike<number>} triangles
 */
export function creasesOf(points, triangles) {
  const normals = normalsOf(points, triangles);
  const least = Math.cos((35 * Math.PI) / 180);
  /** @param {number} s @param {number} t */
  const bends = (s, t) =>
    Math.abs(
      normals[s] * normals[t] + normals[s + 1] * normals[t + 1] + normals[s + 2] * normals[t + 2],
    ) < least;
  return sidesOf(triangles, 3, (t, other) => other < 0 || bends(3 * t, 3 * other)).sides;
}
