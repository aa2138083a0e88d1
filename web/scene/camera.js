// An orthographic camera. A plane domain is the special case that is seen from above.

/** A domain is stretched until none of its sides is this many times shorter than the longest. */
const MOST_SLENDER = 12;
const ZOOM = { least: 0.25, most: 1e5 };
/** In degrees: x runs to the right, y away from the eye, and z upwards. */
const OBLIQUE = { azimuth: 32, elevation: 24 };
/** The directions from which x, y or z is the line of sight. */
const ALONG_AXIS = [
  { azimuth: 90, elevation: 0 },
  { azimuth: 0, elevation: 0 },
  { azimuth: 0, elevation: 90 },
];

/**
 * @typedef {{low: number[], high: number[]}} Bounds three coordinates each; z is 0 in 2D
 * @typedef {{left: number, top: number, width: number, height: number}} Area in the page's pixels
 */

/** @param {Bounds} bounds @returns {number[][]} bit k of a corner's index: high along axis k */
export function cornersOf({ low, high }) {
  return Array.from({ length: 8 }, (_, i) => low.map((x, k) => ((i >> k) & 1 ? high[k] : x)));
}

/**
 * Round factors for the three axes, with which a very long domain can be seen. Most have 1, 1, 1.
 *
 * @param {Bounds} bounds
 */
export function stretchFor({ low, high }) {
  const sides = high.map((x, k) => x - low[k]);
  return sides.map((side) => {
    const needed = Math.max(...sides) / side / MOST_SLENDER;
    if (!(needed > 1.5 && needed < Infinity)) return 1;
    const decade = 10 ** Math.floor(Math.log10(needed));
    return decade * ([1, 2, 5].find((factor) => factor * decade >= needed) ?? 10);
  });
}

export class Camera {
  /** @type {Area} where the picture is drawn */
  area = { left: 0, top: 0, width: 1, height: 1 };
  /** The point in the middle of the area. */
  centre = [0, 0, 0];
  /** 1 shows the whole. */
  zoom = 1;
  azimuth = 0;
  elevation = 90;

  /** @param {Bounds} bounds @param {number} dimension @param {number[]} [stretch] of each axis */
  constructor(bounds, dimension, stretch = [1, 1, 1]) {
    this.bounds = bounds;
    this.dimension = dimension;
    this.stretch = stretch;
    this.reset();
  }

  reset() {
    this.centre = this.bounds.low.map((x, k) => (x + this.bounds.high[k]) / 2);
    this.zoom = 1;
    Object.assign(this, this.dimension === 3 ? OBLIQUE : ALONG_AXIS[2]);
  }

  /** Unit vectors: to the right of the picture, down it, and into it. */
  get directions() {
    const [a, e] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    const [sinA, cosA, sinE, cosE] = [Math.sin(a), Math.cos(a), Math.sin(e), Math.cos(e)].map(
      (x) => (Math.abs(x) < 1e-12 ? 0 : x),
    );
    return [
      [cosA, sinA, 0],
      [sinA * sinE, -cosA * sinE, -cosE],
      [-sinA * cosE, cosA * cosE, -sinE],
    ];
  }

  /** The width and height of the bounds as they are seen now, in stretched units. */
  get extent() {
    const sides = this.bounds.high.map((x, k) => (x - this.bounds.low[k]) * this.stretch[k]);
    const [width, height] = this.directions.map((direction) =>
      sides.reduce((sum, side, k) => sum + side * Math.abs(direction[k]), 0),
    );
    return { width, height };
  }

  /** Pixels for a unit of length along an axis that is not stretched. */
  get scale() {
    const { width, height } = this.extent;
    return this.zoom * Math.min(this.area.width / width, this.area.height / height);
  }

  /** The middle of the area, at the depth of the centre. */
  get middle() {
    return [this.area.left + this.area.width / 2, this.area.top + this.area.height / 2, 0];
  }

  /**
   * @param {ArrayLike<number>} points x, y and z of each in turn
   *
   * @returns {Float64Array} of each in turn: pixels from the left and from the top, and its depth
   */
  project(points) {
    const { scale, middle, stretch } = this;
    const [cx, cy, cz] = this.centre;
    const pixels = new Float64Array(points.length);
    for (const [row, direction] of this.directions.entries()) {
      const [a, b, c] = direction.map((x, k) => x * stretch[k] * scale);
      for (let i = 0; i < points.length; i += 3) {
        pixels[i + row] =
          middle[row] + a * (points[i] - cx) + b * (points[i + 1] - cy) + c * (points[i + 2] - cz);
      }
    }
    return pixels;
  }

  /** The point that is projected there. @param {number} x @param {number} y */
  pointAt(x, y, depth = 0) {
    const { scale, middle, directions } = this;
    const offsets = [x - middle[0], y - middle[1], depth];
    return this.centre.map(
      (at, k) =>
        at +
        offsets.reduce((sum, offset, row) => sum + offset * directions[row][k], 0) /
          (scale * this.stretch[k]),
    );
  }

  /**
   * Finds the points of a plane by their pixels. They are not finite if it is seen edge on.
   *
   * @param {number} axis at right angles to it
   *
   * @param {number} at
   *
   * @returns {(x: number, y: number) => number[]}
   */
  planeAt(axis, at) {
    const [middleX, middleY] = this.middle;
    const { centre, scale, stretch } = this;
    const [right, down, into] = this.directions.map((direction) =>
      direction.map((x, k) => x / (scale * stretch[k])),
    );
    return (x, y) => {
      const [dx, dy] = [x - middleX, y - middleY];
      const depth = (at - centre[axis] - dx * right[axis] - dy * down[axis]) / into[axis];
      return centre.map((c, k) =>
        k === axis ? at : c + dx * right[k] + dy * down[k] + depth * into[k],
      );
    };
  }

  /** Moves the picture by pixels, but never out of sight. @param {number} x @param {number} y */
  pan(x, y) {
    const [middleX, middleY] = this.middle;
    this.#centreOn(this.pointAt(middleX - x, middleY - y));
  }

  /** @param {number} factor @param {number[]} [pixel] which stays in its place */
  magnify(factor, [x, y] = this.middle) {
    const before = this.pointAt(x, y);
    this.zoom = Math.min(Math.max(this.zoom * factor, ZOOM.least), ZOOM.most);
    const after = this.pointAt(x, y);
    this.#centreOn(this.centre.map((at, k) => at + before[k] - after[k]));
  }

  /** Turns the body, in degrees. @param {number} right @param {number} down */
  turn(right, down) {
    if (this.dimension < 3) return;
    this.azimuth = (this.azimuth - right) % 360;
    this.elevation = Math.min(Math.max(this.elevation + down, -90), 90);
  }

  /** @param {number} axis */
  lookAlong(axis) {
    if (this.dimension === 3) Object.assign(this, ALONG_AXIS[axis]);
  }

  /** As text for the address. Setting it to anything else changes nothing. */
  get pose() {
    const { low, high } = this.bounds;
    const shares = this.centre.map((x, k) => (x - low[k]) / (high[k] - low[k]) || 0);
    const numbers = [this.zoom, this.azimuth, this.elevation].map((x) => x.toPrecision(4));
    const decimals = 3 + Math.ceil(Math.log10(this.zoom));
    return [...numbers, ...shares.map((x) => x.toFixed(decimals))].map(Number).join();
  }

  set pose(text) {
    const numbers = text.split(",").map(Number);
    if (numbers.length !== 6 || !numbers.every(Number.isFinite)) return;
    const [zoom, azimuth, elevation, ...shares] = numbers;
    const { low, high } = this.bounds;
    this.magnify(zoom / this.zoom);
    this.turn(this.azimuth - azimuth, elevation - this.elevation);
    this.#centreOn(shares.map((share, k) => low[k] + share * (high[k] - low[k])));
  }

  /** @param {number[]} point */
  #centreOn(point) {
    const { low, high } = this.bounds;
    this.centre = point.map((x, k) => Math.min(Math.max(x, low[k]), high[k]));
  }
}
