// Where the names of a mesh's parts are written, so that they are in sight and clear of each other.
import { DepthBuffer } from "../scene/depth-buffer.js";

/** In pixels. */
const [DISTANCE, HEIGHT, CHARACTER_WIDTH, SAMPLE_SPACING] = [11, 14, 7.5, 5];
const [MOST_LABELS, MOST_CHARACTERS, MOST_TRIES] = [30, 24, 300];

/**
 * @typedef {import("./mesh-parts.js").Part} Part
 * @typedef {{x: number, y: number, angle: number}} Place in pixels and radians
 */

/** @param {Place[]} places @returns {Place[]} the most central and level first */
function bestFirst(places) {
  const [x, y] = /** @type {const} */ (["x", "y"]).map(
    (axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length,
  );
  /** @param {Place} place */
  const cost = (place) => Math.hypot(place.x - x, place.y - y) + 10 * Math.abs(place.angle);
  const sorted = places.toSorted((a, b) => cost(a) - cost(b));
  const stride = Math.ceil(sorted.length / MOST_TRIES);
  return sorted.filter((_, i) => i % stride === 0);
}

/** The centres of a label's characters. @param {string} text @param {Place} place */
function footprint(text, { x, y, angle }) {
  return [...text].map((_, i, all) => {
    const along = (i - (all.length - 1) / 2) * CHARACTER_WIDTH;
    return [x + along * Math.cos(angle), y + along * Math.sin(angle)];
  });
}

export class Labels {
  /** @type {import("../scene/picture.js").Label[]} */
  layers = [];
  /** @type {number[][]} */
  #taken = [];

  /** @param {import("../scene/camera.js").Camera} camera @param {Float64Array} points */
  constructor(camera, points) {
    this.camera = camera;
    this.pixels = camera.project(points);
  }

  /** @param {number[]} pixel */
  #isFree([x, y]) {
    const { left, top, width, height } = this.camera.area;
    const isInside = x > left && x < left + width && y > top && y < top + height;
    return (
      isInside && this.#taken.every((other) => Math.hypot(x - other[0], y - other[1]) >= HEIGHT)
    );
  }

  /**
   * A label for which there is no room is left out: the list has all names.
   *
   * @param {Part} part
   * @param {Place[]} places
   * @param {(pixel: number[]) => boolean} [isOnPart] a place where this holds for all is better
   */
  #add({ title, colour }, places, isOnPart = () => true) {
    if (this.layers.length >= MOST_LABELS) return;
    const letters = [...title];
    const isLong = letters.length > MOST_CHARACTERS;
    const text = isLong ? `${letters.slice(0, MOST_CHARACTERS - 1).join("")}…` : title;
    const sorted = bestFirst(places);
    const isFree = (/** @type {Place} */ at) =>
      footprint(text, at).every((one) => this.#isFree(one));
    const place =
      sorted.find((at) => footprint(text, at).every(isOnPart) && isFree(at)) ?? sorted.find(isFree);
    if (!place) return;
    this.#taken.push(...footprint(text, place));
    const at = this.camera.pointAt(place.x, place.y);
    this.layers.push({ at, text, colour, angle: (place.angle * 180) / Math.PI, onTop: true });
  }

  /** On the domain's side of lines in 2D. @param {Part} part @param {number[][]} lines */
  addAlong(part, lines) {
    const { left, top, width, height } = this.camera.area;
    /** @type {Place[]} */
    const places = [];
    for (const line of lines) {
      const [[x, y], [toX, toY]] = line.map((v) => [this.pixels[3 * v], this.pixels[3 * v + 1]]);
      const [dx, dy] = [toX - x, toY - y];
      const length = Math.hypot(dx, dy);
      const angle = Math.abs(dx) < 1e-3 * length ? -Math.PI / 2 : Math.atan(dy / dx);
      const count = Math.min(Math.ceil(length / SAMPLE_SPACING), MOST_TRIES);
      for (let i = 0.5; i < count; i++) {
        const [inX, inY] = [(DISTANCE * dy) / length, (-DISTANCE * dx) / length];
        places.push({ x: x + (i * dx) / count + inX, y: y + (i * dy) / count + inY, angle });
      }
    }
    const inSight = places.filter(
      ({ x, y }) => x > left && x < left + width && y > top && y < top + height,
    );
    this.#add(part, inSight);
  }

  /**
   * On what can be seen of each named part of a surface.
   *
   * @param {ArrayLike<number>} triangles
   * @param {(triangle: number) => Part | undefined} partOf
   */
  addOn(triangles, partOf) {
    const { buffer, places } = placesInSight(this.camera, this.pixels, triangles, partOf);
    for (const [part, own] of [...places].sort(([, a], [, b]) => a.length - b.length)) {
      const isOnPart = (/** @type {number[]} */ [x, y]) =>
        [-HEIGHT / 2, HEIGHT / 2].every((down) => {
          const triangle = (buffer.owners[buffer.indexAt(x, y + down)] ?? 0) - 1;
          return triangle >= 0 && partOf(triangle) === part;
        });
      if (part.kind !== "side") this.#add(part, own, isOnPart);
    }
  }
}

/**
 * Draws a rough picture, and lists the samples that show each part.
 *
 * @param {import("../scene/camera.js").Camera} camera
 * @param {Float64Array} pixels
 * @param {ArrayLike<number>} triangles
 * @param {(triangle: number) => Part | undefined} partOf
 */
export function placesInSight(camera, pixels, triangles, partOf) {
  const buffer = new DepthBuffer(camera.area, 1 / SAMPLE_SPACING);
  buffer.draw(pixels, triangles);
  /** @type {Map<Part, Place[]>} */
  const places = new Map();
  buffer.owners.forEach((owner, i) => {
    const part = owner > 0 && partOf(owner - 1);
    if (!part) return;
    const x = camera.area.left + ((i % buffer.columns) + 0.5) * SAMPLE_SPACING;
    const y = camera.area.top + (Math.floor(i / buffer.columns) + 0.5) * SAMPLE_SPACING;
    if (!places.has(part)) places.set(part, []);
    places.get(part)?.push({ x, y, angle: 0 });
  });
  return { buffer, places };
}
