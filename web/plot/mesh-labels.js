// Where the names of a mesh's parts are written, so that they are in sight and clear of each other.
import { DepthBuffer } from "../scene/depth-buffer.js";

/** In pixels. */
const [DISTANCE, HEIGHT, CHARACTER_WIDTH, SAMPLE_SPACING, SMALL_BODY] = [11, 14, 7.5, 5, 250];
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
  const cost = (place) => Math.hypot(place.x - x, place.y - y) + 30 * Math.abs(place.angle);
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

  /**
   * @param {import("../scene/camera.js").Camera} camera
   * @param {Float64Array} pixels of the mesh's vertices
   * @param {ArrayLike<number>} triangles all that are drawn
   */
  constructor(camera, pixels, triangles) {
    this.camera = camera;
    this.pixels = pixels;
    /** A rough picture, which tells what is in sight. */
    this.samples = new DepthBuffer(camera.area, 1 / SAMPLE_SPACING);
    this.samples.draw(pixels, triangles);
  }

  /**
   * @param {number[]} pixel
   * @param {number} margin
   * @param {(triangle: number) => boolean} isWanted
   */
  #liesOn([x, y], margin, isWanted) {
    return [-margin, margin]
      .flatMap((step) => [this.samples.ownerAt(x + step, y), this.samples.ownerAt(x, y + step)])
      .every((triangle) => triangle !== null && isWanted(triangle));
  }

  /** @param {number} x @param {number} y */
  #isInside(x, y) {
    const { left, top, width, height } = this.camera.area;
    return x > left && x < left + width && y > top && y < top + height;
  }

  /** @param {number[]} pixel */
  #isFree([x, y]) {
    return (
      this.#isInside(x, y) &&
      this.#taken.every((other) => Math.hypot(x - other[0], y - other[1]) >= HEIGHT)
    );
  }

  /**
   * A label for which there is no room is left out: the list has all names.
   *
   * @param {Part} part
   * @param {Place[]} places
   * @param {(pixel: number[]) => boolean} isOnPart a place where this holds for all is better
   */
  #add({ title, colour }, places, isOnPart) {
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
    // Beside a small round body, a name that is nearly level looks better level.
    for (const place of places.length * SAMPLE_SPACING < SMALL_BODY ? places : []) {
      if (Math.abs(place.angle) < 0.25) place.angle = 0;
    }
    const inSight = places.filter(({ x, y }) => this.#isInside(x, y));
    this.#add(part, inSight, (pixel) => this.#liesOn(pixel, SAMPLE_SPACING, () => true));
  }

  /** The samples that show each part. @param {(triangle: number) => Part | undefined} partOf */
  placesInSight(partOf) {
    const { owners, columns, area } = this.samples;
    /** @type {Map<Part, Place[]>} */
    const places = new Map();
    owners.forEach((owner, i) => {
      const part = owner > 0 && partOf(owner - 1);
      if (!part) return;
      const x = area.left + ((i % columns) + 0.5) * SAMPLE_SPACING;
      const y = area.top + (Math.floor(i / columns) + 0.5) * SAMPLE_SPACING;
      if (!places.has(part)) places.set(part, []);
      places.get(part)?.push({ x, y, angle: 0 });
    });
    return places;
  }

  /** On what is seen of each named part. @param {(triangle: number) => Part | undefined} partOf */
  addOn(partOf) {
    const named = [...this.placesInSight(partOf)].filter(([{ kind }]) => kind !== "side");
    for (const [part, own] of named.sort(([, a], [, b]) => a.length - b.length)) {
      this.#add(part, own, (pixel) => this.#liesOn(pixel, HEIGHT, (t) => partOf(t) === part));
    }
  }
}
