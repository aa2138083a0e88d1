// A sample, unpacked: linear or quadratic cells, the fields on them, and their values at a point.
import { determinantOf, flatPoints, twinSides, welded } from "../scene/shapes.js";

/** The corners that a quadratic cell's further nodes lie between. A triangle has three. */
const EDGES = [0, 1, 1, 2, 0, 2, 0, 3, 1, 3, 2, 3];
/** A point this far outside a cell, in barycentric coordinates, counts as on its side. */
const SLACK = 1e-3;
const NEWTON_STEPS = 8;

/**
 * @typedef {object} Data of one field
 * @property {Float64Array[]} components by node
 * @property {Float64Array} [misfit] by cell: how far the interpolant is from the solution
 * @property {Float64Array} [error] by cell
 *
 * @typedef {{cell: number, weights: Float64Array}} Place the weights are of the cell's nodes
 */

/** @param {string} base64 */
function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @param {Packed} packed */
function unpacked({ offset, scale, float32 }) {
  const values = new Float64Array(new Float32Array(bytesOf(float32).buffer));
  for (let i = 0; i < values.length; i++) values[i] = offset + scale * values[i];
  return values;
}

/** @param {PackedField} field @returns {Data} */
function dataOf({ components, misfit, error }) {
  return {
    components: components.map(unpacked),
    misfit: misfit && unpacked(misfit),
    error: error && unpacked(error),
  };
}

/** @param {number[][]} rows @param {number} count @returns {Data} */
function columnsOf(rows, count) {
  const column = (/** @type {number} */ k) => Float64Array.from(rows, (row) => row[k]);
  return { components: Array.from({ length: count }, (_, k) => column(k)) };
}

/** @param {ArrayLike<number>} cells linear ones that share their corners @param {number} size */
function outerSidesOf(cells, size) {
  const sides = new Uint8Array(cells.length / size);
  twinSides(cells, size).forEach((twin, side) => {
    if (twin < 0) sides[Math.floor(side / size)] |= 1 << (side % size);
  });
  return sides;
}

export class Body {
  /** @type {Float64Array | undefined} for each cell and axis, its least and greatest coordinate */
  #boxes;
  /** @type {Map<string, Data>} each is unpacked when it is first needed */
  #data = new Map();

  /** @param {Sample} sample one without detail is a plane of linear triangles, also in 3D */
  constructor({ detail, dimension, level, points, triangles, u, p }) {
    this.detail = detail;
    this.dimension = detail ? dimension : 2;
    /** Whose cells these are; null for a raster. */
    this.level = detail ? detail.level : level;
    this.corners = this.dimension + 1;
    /** The nodes of a cell. */
    this.size = detail?.nodes_per_cell ?? 3;
    this.cells = new Uint32Array(detail ? bytesOf(detail.cells).buffer : triangles.flat());
    this.count = this.cells.length / this.size;
    if (!detail) {
      this.#data.set("points", columnsOf(points, 2)).set("u", columnsOf(u, dimension));
      if (p[0] !== null) this.#data.set("p", { components: [Float64Array.from(p, Number)] });
    }
    this.coordinates = this.data("points").components;
    this.bounds = { low: [0, 0, 0], high: [0, 0, 0] };
    for (const [k, values] of this.coordinates.entries()) {
      [this.bounds.low[k], this.bounds.high[k]] = rangeOf(values);
    }
    const joined = detail ? this.cells : welded(flatPoints(points), this.cells);
    /** By cell: bit c is set if the side opposite corner c is on the boundary. */
    this.outerSides = detail?.outer_sides
      ? bytesOf(detail.outer_sides)
      : outerSidesOf(joined, this.size);
    this.regions = detail?.regions && {
      names: detail.regions.names,
      ofCells: unpacked(detail.regions.of_cells),
    };
  }

  /** @param {FieldName} name */
  has(name) {
    return this.#data.has(name) || Boolean(this.detail?.[name]);
  }

  /** @param {FieldName} name of a field that it has */
  data(name) {
    const data = this.#data.get(name) ?? dataOf(/** @type {PackedField} */ (this.detail?.[name]));
    this.#data.set(name, data);
    return data;
  }

  /** Of a cell's nodes. @param {number[]} lambda barycentric coordinates */
  weightsAt(lambda) {
    const weights = new Float64Array(this.size);
    for (let l = 0; l < this.size; l++) {
      const edge = 2 * (l - this.corners);
      if (edge >= 0) weights[l] = 4 * lambda[EDGES[edge]] * lambda[EDGES[edge + 1]];
      else weights[l] = lambda[l] * (this.size > this.corners ? 2 * lambda[l] - 1 : 1);
    }
    return weights;
  }

  /** @param {Float64Array} values by node @param {number} cell @param {Float64Array} weights */
  interpolate(values, cell, weights) {
    const { cells, size } = this;
    const first = values[cells[size * cell]];
    let change = 0;
    for (let l = 1; l < size; l++) change += weights[l] * (values[cells[size * cell + l]] - first);
    return first + change;
  }

  /** The signed area of a cell's corners times 2, or their volume times 6. @param {number} cell */
  determinant(cell) {
    const [x, y, z] = this.coordinates;
    const [o, i] = [this.cells[this.size * cell], this.size * cell];
    const [a, b, c] = [this.cells[i + 1], this.cells[i + 2], this.cells[i + 3]];
    /** @param {number} m @param {number} n */
    const minor = (m, n) => (x[m] - x[o]) * (y[n] - y[o]) - (x[n] - x[o]) * (y[m] - y[o]);
    if (!z) return minor(a, b);
    return (z[a] - z[o]) * minor(b, c) + (z[b] - z[o]) * minor(c, a) + (z[c] - z[o]) * minor(a, b);
  }

  /** A quadratic cell lies within the box round its corners and its edges' control points. */
  get boxes() {
    if (this.#boxes) return this.#boxes;
    const { cells, size, corners, dimension } = this;
    const boxes = new Float64Array(2 * dimension * this.count);
    for (let cell = 0, i = 0; cell < this.count; cell++) {
      for (const x of this.coordinates) {
        let [low, high] = [Infinity, -Infinity];
        for (let l = 0, edge = -2 * corners; l < size; l++, edge += 2) {
          let at = x[cells[size * cell + l]];
          if (edge >= 0) {
            const ends =
              x[cells[size * cell + EDGES[edge]]] + x[cells[size * cell + EDGES[edge + 1]]];
            at = 2 * at - ends / 2;
          }
          low = Math.min(low, at);
          high = Math.max(high, at);
        }
        boxes[i++] = low - SLACK * (high - low);
        boxes[i++] = high + SLACK * (high - low);
      }
    }
    return (this.#boxes = boxes);
  }

  /**
   * Finds evenly spaced points of a line, in one pass over the cells.
   *
   * @param {number[]} from
   *
   * @param {number[]} to
   *
   * @param {number} steps between the two; 0 for the first point alone
   *
   * @param {number} [slack] the share of a cell by which a point may lie outside it
   *
   * @returns {(Place | null)[]} null outside the domain
   */
  placesAlong(from, to, steps, slack = SLACK) {
    const { boxes, dimension } = this;
    const stride = from.map((x, k) => (steps ? (to[k] - x) / steps : 0));
    const places = Array(steps + 1).fill(null);
    const depths = Array(steps + 1).fill(-slack);
    for (let cell = 0; cell < this.count; cell++) {
      let [first, last] = [0, steps];
      for (let k = 0, i = 2 * dimension * cell; k < dimension && first <= last; k++, i += 2) {
        const [a, b] = [(boxes[i] - from[k]) / stride[k], (boxes[i + 1] - from[k]) / stride[k]];
        first = Math.max(first, Math.ceil(Math.min(a, b)));
        last = Math.min(last, Math.floor(Math.max(a, b)));
      }
      for (let i = first; i <= last; i++) {
        const point = from.map((x, k) => x + i * stride[k]);
        const lambda = this.#barycentric(cell, point);
        if (!(Math.min(...lambda) > depths[i])) continue;
        depths[i] = Math.min(...lambda);
        places[i] = { cell, weights: this.weightsAt(lambda) };
      }
    }
    return places;
  }

  /** By Newton's method, for a curved cell. @param {number} cell @param {number[]} point */
  #barycentric(cell, point) {
    /** @param {number[]} lambda */
    const missed = (lambda) => {
      const weights = this.weightsAt(lambda);
      return this.coordinates.map((x, k) => point[k] - this.interpolate(x, cell, weights));
    };
    const lambda = Array(this.corners).fill(1 / this.corners);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      // Central differences of a quadratic are exact.
      const slopes = this.coordinates.map((_, c) => {
        const [behind, ahead] = [-0.5, 0.5].map((shift) =>
          missed(lambda.with(0, lambda[0] - shift).with(c + 1, lambda[c + 1] + shift)),
        );
        return behind.map((x, k) => x - ahead[k]);
      });
      const moves = solve(slopes, missed(lambda));
      moves.forEach((move, c) => ((lambda[c + 1] += move), (lambda[0] -= move)));
      if (moves.every((move) => Math.abs(move) < 1e-5)) return lambda;
    }
    return [NaN];
  }
}

/** By Cramer's rule. @param {number[][]} columns @param {number[]} right */
function solve(columns, right) {
  return columns.map((_, c) => determinantOf(columns.with(c, right)) / determinantOf(columns));
}

/** The least and the greatest that are finite. @param {Float64Array} values */
export function rangeOf(values) {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least && values[i] > -Infinity) least = values[i];
    if (values[i] > most && values[i] < Infinity) most = values[i];
  }
  return [least, most];
}
