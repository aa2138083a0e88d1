// Layers of triangles, lines and labels as one camera sees them, and what lies under a pixel.
import { DepthBuffer, weightsAt } from "./depth-buffer.js";

/** A line is picked from this many pixels away. */
const REACH = 9;
/** Towards the lamp, which is above the eye and to its left. */
const LIGHT = [-0.3, -0.5, -0.81];
const DOT_CORNERS = 16;

/**
 * In all layers, `points` has x, y and z of each in turn. For colours, see marks.js.
 *
 * @typedef {object} Surface
 * @property {ArrayLike<number>} points
 * @property {ArrayLike<number>} triangles three points each
 * @property {string | ((triangle: number) => string)} colour also where a value is NaN
 * @property {{values: ArrayLike<number>, ramp: Ramp}} [field] colours by a value at each point
 * @property {number} [shadow] how much darker a face turned from the light is; 0.35 in 3D
 *
 * @typedef {{min: number, max: number, shades: number[][]}} Ramp red, green and blue of each
 *
 * @typedef {object} Lines
 * @property {ArrayLike<number>} points
 * @property {ArrayLike<number>} segments two points each
 * @property {string} colour
 * @property {number} width in pixels
 * @property {boolean} [pickable] then it is picked before any surface
 * @property {boolean} [onTop] whether it shows through surfaces
 * @property {boolean} [detail] whether it may be left out while the picture moves
 *
 * @typedef {object} Label is hidden when its point is, unless `onTop`
 * @property {number[]} at
 * @property {string} [text] without it, a dot
 * @property {string} colour
 * @property {number[]} [offset] in pixels, to the right and down
 * @property {number} [angle] in degrees, clockwise
 * @property {boolean} [onTop]
 *
 * @typedef {Surface | Lines | Label} Layer
 *
 * @typedef {object} Hit
 * @property {Surface | Lines} layer the very object that was shown
 * @property {number} index of the triangle or segment
 * @property {number[]} vertices its points' numbers
 * @property {number[]} weights of those at the place: barycentric coordinates
 * @property {number[]} point the place
 *
 * @typedef {import("./marks.js").Mark} Mark
 */

/** From 0 to 1. @param {Float64Array} pixels @param {ArrayLike<number>} all @param {number} t */
function lightOn(pixels, all, t) {
  const [a, b, c] = [3 * all[3 * t], 3 * all[3 * t + 1], 3 * all[3 * t + 2]];
  const [ux, vx] = [pixels[b] - pixels[a], pixels[c] - pixels[a]];
  const [uy, vy] = [pixels[b + 1] - pixels[a + 1], pixels[c + 1] - pixels[a + 1]];
  const [uz, vz] = [pixels[b + 2] - pixels[a + 2], pixels[c + 2] - pixels[a + 2]];
  const [x, y, z] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  return Math.abs(x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2]) / Math.sqrt(x * x + y * y + z * z);
}

/** On the scale from 0 to the number of shades. @param {NonNullable<Surface["field"]>} field */
function shadeNumbers({ values, ramp: { min, max, shades } }) {
  const perValue = max > min ? shades.length / (max - min) : 0;
  const numbers = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) numbers[i] = (values[i] - min) * perValue;
  return numbers;
}

/**
 * Colours the pixels that a surface has won.
 *
 * @param {Uint8ClampedArray} data of the image
 *
 * @param {DepthBuffer} buffer
 *
 * @param {{surface: Surface, pixels: Float64Array, first: number, shadow: number}} drawn
 *
 * @param {import("./marks.js").Inks} ink
 */
function shade(data, { owners, seen }, { surface, pixels, first, shadow }, ink) {
  const { triangles, colour, field } = surface;
  const shades = Float32Array.from(field?.ramp.shades.flat() ?? []);
  const last = shades.length / 3 - 1;
  const lights = new Float32Array(triangles.length / 3).fill(shadow ? NaN : 1);
  let plain = typeof colour === "string" ? ink(colour) : [];
  for (let i = 0, before = -1; i < owners.length; i++) {
    const t = owners[i] - 1 - first;
    if (t < 0 || t >= lights.length) continue;
    if (t !== before && typeof colour !== "string") plain = ink(colour(t));
    before = t;
    if (!(lights[t] >= 0)) lights[t] = 1 - shadow * (1 - lightOn(pixels, triangles, t));
    const at =
      field && !Number.isNaN(seen[i]) ? 3 * (Math.min(Math.max(seen[i], 0), last) | 0) : -1;
    for (let k = 0; k < 3; k++) data[4 * i + k] = lights[t] * (at < 0 ? plain[k] : shades[at + k]);
    data[4 * i + 3] = 255;
  }
}

/** @param {number} x @param {number} y @param {number} radius */
function disc(x, y, radius) {
  const angles = Array.from({ length: DOT_CORNERS }, (_, i) => (2 * Math.PI * i) / DOT_CORNERS);
  return angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

/** @param {Surface | Lines} layer @param {number} index @param {number[]} weights @returns {Hit} */
function hitOn(layer, index, weights) {
  const all = "triangles" in layer ? layer.triangles : layer.segments;
  const vertices = weights.map((_, i) => all[weights.length * index + i]);
  const point = [0, 1, 2].map((k) =>
    vertices.reduce((sum, vertex, i) => sum + weights[i] * layer.points[3 * vertex + k], 0),
  );
  return { layer, index, vertices, weights, point };
}

export class Picture {
  /** @type {Map<ArrayLike<number>, Float64Array>} layers often share their points */
  #projected = new Map();

  /**
   * @param {import("./camera.js").Camera} camera
   *
   * @param {Layer[]} layers lines and labels lie over surfaces; otherwise the later is on top
   *
   * @param {{density: number, ink: import("./marks.js").Inks}} sheet
   */
  constructor(camera, layers, { density, ink }) {
    this.camera = camera;
    this.layers = layers;
    this.buffer = new DepthBuffer(camera.area, density);
    const image = new ImageData(this.buffer.columns, this.buffer.rows);
    const drawn = layers
      .filter((one) => "triangles" in one)
      .map((surface) => {
        const [pixels, first] = [this.#pixelsOf(surface), this.buffer.drawn];
        this.buffer.draw(pixels, surface.triangles, surface.field && shadeNumbers(surface.field));
        return {
          surface,
          pixels,
          first,
          shadow: surface.shadow ?? (camera.dimension === 3 ? 0.35 : 0),
        };
      });
    for (const one of drawn) shade(image.data, this.buffer, one, ink);
    /** @type {Mark[]} */
    this.marks = [{ image, area: camera.area }, ...this.marksOf(layers)];
  }

  /** Of lines and labels, which need not be the picture's own. @param {Layer[]} layers */
  marksOf(layers) {
    return [
      ...layers.filter((one) => "segments" in one).map((lines) => this.#linesMark(lines)),
      ...layers.filter((one) => "at" in one).flatMap((label) => this.#labelMarks(label)),
    ];
  }

  /** @param {number} x @param {number} y @returns {Hit | null} */
  pick(x, y) {
    return this.#pickLine(x, y) ?? this.#pickSurface(x, y);
  }

  /** @param {Surface | Lines} layer */
  #pixelsOf({ points }) {
    const pixels = this.#projected.get(points) ?? this.camera.project(points);
    this.#projected.set(points, pixels);
    return pixels;
  }

  /** @param {Lines} lines @returns {Mark} */
  #linesMark(lines) {
    const { segments, colour, width } = lines;
    const pixels = this.#pixelsOf(lines);
    const hiding = this.camera.dimension === 3 && !lines.onTop;
    /** @type {number[][]} */
    const paths = [];
    let path = [NaN, NaN];
    /** @type {Parameters<DepthBuffer["trace"]>[4]} */
    const extend = (x, y, toX, toY) => {
      const gap = Math.abs(x - path[path.length - 2]) + Math.abs(y - path[path.length - 1]);
      if (gap < 1e-3) path.push(toX, toY);
      else paths.push((path = [x, y, toX, toY]));
    };
    for (let i = 0; i < segments.length; i += 2) {
      this.buffer.trace(pixels, segments[i], segments[i + 1], hiding, extend);
    }
    return { paths, colour, width };
  }

  /** @param {Label} label @returns {Mark[]} */
  #labelMarks({ at, text, colour, offset = [0, 0], angle, onTop }) {
    const [x, y, depth] = this.camera.project(at);
    const { left, top, width, height } = this.camera.area;
    const inside = x > left - 1 && x < left + width + 1 && y > top - 1 && y < top + height + 1;
    if (!inside || !(onTop || this.buffer.shows(x, y, depth))) return [];
    if (text) return [{ text, x: x + offset[0], y: y + offset[1], colour, angle, strong: true }];
    return [
      { paths: [disc(x, y, 5)], colour: "card" },
      { paths: [disc(x, y, 3.5)], colour },
    ];
  }

  /** @param {number} x @param {number} y */
  #pickLine(x, y) {
    let [least, hit] = [REACH, /** @type {Hit | null} */ (null)];
    for (const layer of this.layers) {
      if (!("segments" in layer && layer.pickable)) continue;
      const pixels = this.#pixelsOf(layer);
      for (let i = 0; i < layer.segments.length; i += 2) {
        const [a, b] = [3 * layer.segments[i], 3 * layer.segments[i + 1]];
        const [dx, dy] = [pixels[b] - pixels[a], pixels[b + 1] - pixels[a + 1]];
        const along = ((x - pixels[a]) * dx + (y - pixels[a + 1]) * dy) / (dx * dx + dy * dy);
        const s = Math.min(Math.max(along, 0), 1);
        const [nearX, nearY] = [pixels[a] + s * dx, pixels[a + 1] + s * dy];
        const distance = Math.hypot(nearX - x, nearY - y);
        if (!(distance <= least)) continue;
        const depth = (1 - s) * pixels[a + 2] + s * pixels[b + 2];
        if (!layer.onTop && !this.buffer.shows(nearX, nearY, depth)) continue;
        [least, hit] = [distance, hitOn(layer, i / 2, [1 - s, s])];
      }
    }
    return hit;
  }

  /** @param {number} x @param {number} y */
  #pickSurface(x, y) {
    let index = this.buffer.ownerAt(x, y) ?? -1;
    for (const layer of this.layers.filter((one) => "triangles" in one)) {
      if (index >= 0 && 3 * index < layer.triangles.length) {
        const [a, b, c] = [0, 1, 2].map((i) => layer.triangles[3 * index + i]);
        return hitOn(layer, index, weightsAt(this.#pixelsOf(layer), a, b, c, x, y));
      }
      index -= layer.triangles.length / 3;
    }
    return null;
  }
}
