// What is drawn of a body: the whole of a plane one, and the surface or a slice of a solid one.
// Quadratic cells are cut into pieces, which are flat and coloured linearly.

/** @typedef {import("./body.js").Body} Body */

/** So many pieces, at most, are aimed at. */
const PIECES = { plane: 40000, surface: 20000, volume: 400000 };
const MOST_CUTS = 16;
/** A slice is moved by this share of the body, off the cells' sides. */
const NUDGE = 1e-6;
const ORDERS = ["012", "021", "102", "120", "201", "210"].map((order) => [...order].map(Number));

/** Triangles whose vertices each lie at a place in a cell. */
export class Patch {
  /** @type {number[]} of each vertex */
  cells = [];
  /** @type {Float64Array[]} of each vertex */
  weights = [];
  /** @type {number[]} */
  triangles = [];
  /** @type {number[]} segments on the cells' sides */
  mesh = [];
  /** @type {number[]} those of them on the boundary */
  rim = [];
  /** @type {Map<Float64Array, Float64Array>} */
  #known = new Map();

  /** @param {Body} body */
  constructor(body) {
    this.body = body;
  }

  /** At its vertices. @param {Float64Array} nodal */
  valuesOf(nodal) {
    let values = this.#known.get(nodal);
    if (values) return values;
    const { body, cells, weights } = this;
    values = new Float64Array(cells.length);
    for (let i = 0; i < cells.length; i++)
      values[i] = body.interpolate(nodal, cells[i], weights[i]);
    this.#known.set(nodal, values);
    return values;
  }

  /** Its vertices, moved by so many times the displacement. */
  points(scale = 0) {
    const points = new Float64Array(3 * this.cells.length);
    for (const [k, nodal] of this.body.coordinates.entries()) {
      const at = this.valuesOf(nodal);
      const shift = scale ? this.valuesOf(this.body.data("u").components[k]) : at;
      for (let i = 0; i < at.length; i++) points[3 * i + k] = at[i] + scale * shift[i];
    }
    return points;
  }

  /** @param {number} cell @param {number} side @param {number} a @param {number} b */
  addEdge(cell, side, a, b) {
    this.mesh.push(a, b);
    if ((this.body.outerSides[cell] >> side) & 1) this.rim.push(a, b);
  }
}

/**
 * The pieces along an edge: as many as fit, and for a quadratic cell two at least.
 *
 * @param {Body} body
 *
 * @param {number} room for pieces of each cell
 *
 * @param {number} dimension of the pieces
 */
function cutsFor({ size, corners }, room, dimension) {
  const fitting = Math.min(Math.floor(room ** (1 / dimension)), MOST_CUTS);
  return Math.max(fitting, size > corners ? 2 : 1);
}

/**
 * A triangle or tetrahedron with n pieces on each edge. In the coordinates n ≥ a ≥ b ≥ c ≥ 0, each
 * piece is a walk along the axes in some order.
 *
 * @param {number} dimension
 *
 * @param {number} n
 *
 * @returns {{nodes: number[][], pieces: number[][]}} barycentric coordinates, and corners
 */
function lattice(dimension, n) {
  /** @type {Map<string, number>} */
  const numbers = new Map();
  const points = [];
  for (let a = 0; a <= n; a++) {
    for (let b = 0; b <= a; b++) {
      for (let c = 0; c <= (dimension === 3 ? b : 0); c++) {
        numbers.set([a, b, c].join(), points.push([a, b, c]) - 1);
      }
    }
  }
  const pieces = points.flatMap((start) =>
    ORDERS.filter((order) => dimension === 3 || order[2] === 2).flatMap((order) => {
      const walk = [start];
      for (let i = 0; i < dimension; i++) walk.push(walk[i].with(order[i], walk[i][order[i]] + 1));
      const piece = walk.map((point) => numbers.get(point.join()) ?? -1);
      return piece.includes(-1) ? [] : [piece];
    }),
  );
  const nodes = points.map(([a, b, c]) => [n - a, a - b, b - c, c].map((share) => share / n));
  return { nodes, pieces };
}

/** @param {Body} body @param {number} n @param {number[]} corners of a cell that span a triangle */
function stencil(body, n, corners) {
  const { nodes, pieces } = lattice(2, n);
  const weights = nodes.map((shares) =>
    body.weightsAt([0, 1, 2, 3].map((corner) => shares[corners.indexOf(corner)] ?? 0)),
  );
  const sides = [0, 1, 2].map((side) => [...nodes.keys()].filter((i) => nodes[i][side] === 0));
  return { weights, triangles: pieces.flat(), sides };
}

/** @param {Patch} patch @param {number} cell @param {ReturnType<typeof stencil>} shape */
function addTriangle(patch, cell, { weights, triangles, sides }) {
  const first = patch.cells.length;
  for (let i = 0; i < weights.length; i++) {
    patch.cells.push(cell);
    patch.weights.push(weights[i]);
  }
  for (let i = 0; i < triangles.length; i++) patch.triangles.push(first + triangles[i]);
  for (let side = 0; side < 3; side++) {
    const along = sides[side];
    for (let i = 1; i < along.length; i++) {
      patch.addEdge(cell, side, first + along[i - 1], first + along[i]);
    }
  }
}

/** @param {Body} body */
export function wholeOf(body) {
  const patch = new Patch(body);
  const shape = stencil(body, cutsFor(body, PIECES.plane / body.count, 2), [0, 1, 2]);
  for (let cell = 0; cell < body.count; cell++) addTriangle(patch, cell, shape);
  return patch;
}

/** @param {Body} body */
export function surfaceOf(body) {
  const patch = new Patch(body);
  const outer = [];
  for (let side = 0; side < 4 * body.count; side++) {
    if ((body.outerSides[side >> 2] >> (side & 3)) & 1) outer.push(side);
  }
  const n = cutsFor(body, PIECES.surface / outer.length, 2);
  const shapes = [0, 1, 2, 3].map((side) => stencil(body, n, [0, 1, 2, 3].toSpliced(side, 1)));
  for (const side of outer) addTriangle(patch, side >> 2, shapes[side & 3]);
  patch.rim = []; // it is closed
  return patch;
}

/**
 * The plane cuts each edge from a corner above it to one that is not: three or four in all.
 *
 * @param {Patch} patch
 *
 * @param {number} cell
 *
 * @param {number[][]} corners of a piece, in barycentric coordinates
 *
 * @param {number[]} heights of those above the plane
 */
function addSection(patch, cell, corners, heights) {
  const cuts = [];
  for (let up = 0; up < 4; up++) {
    for (let down = 0; heights[up] > 0 && down < 4; down++) {
      if (heights[down] > 0) continue;
      const share = heights[up] / (heights[up] - heights[down]);
      cuts.push(corners[up].map((x, c) => x + share * (corners[down][c] - x)));
    }
  }
  if (cuts.length === 4) [cuts[2], cuts[3]] = [cuts[3], cuts[2]];
  const first = patch.cells.length;
  for (let i = 0; i < cuts.length; i++) {
    const next = (i + 1) % cuts.length;
    patch.cells.push(cell);
    patch.weights.push(patch.body.weightsAt(cuts[i]));
    if (i > 1) patch.triangles.push(first, first + i - 1, first + i);
    for (let side = 0; side < 4; side++) {
      const isOnSide = cuts[i][side] === 0 && cuts[next][side] === 0;
      if (isOnSide) patch.addEdge(cell, side, first + i, first + next);
    }
  }
}

/** @param {Body} body @param {number} axis across the slice @param {number} at */
export function sliceOf(body, axis, at) {
  const patch = new Patch(body);
  const { boxes, bounds } = body;
  const [low, high] = [bounds.low[axis], bounds.high[axis]];
  const level = at + NUDGE * (high - low) * (2 * at > low + high ? -1 : 1);
  const { nodes, pieces } = lattice(3, cutsFor(body, PIECES.volume / body.count, 3));
  const weights = nodes.map((lambda) => body.weightsAt(lambda));
  const heights = new Float64Array(nodes.length);
  for (let cell = 0; cell < body.count; cell++) {
    if (boxes[6 * cell + 2 * axis] > level || boxes[6 * cell + 2 * axis + 1] < level) continue;
    for (let i = 0; i < nodes.length; i++) {
      heights[i] = body.interpolate(body.coordinates[axis], cell, weights[i]) - level;
    }
    for (const piece of pieces) {
      let above = 0;
      for (let c = 0; c < 4; c++) above += Number(heights[piece[c]] > 0);
      if (above % 4 === 0) continue;
      const corners = piece.map((i) => nodes[i]);
      addSection(
        patch,
        cell,
        corners,
        piece.map((i) => heights[i]),
      );
    }
  }
  return patch;
}
