// Turns a body and the user's choices into the layers of a scene.
import { AXES, brief } from "../lib/format.js";
import { regionColour } from "../plot/mesh-parts.js";
import { boundsOf, creasesOf, welded } from "../scene/shapes.js";
import { rangeOf } from "./body.js";
import { colourBar, colourScale, legend } from "./colours.js";
import { valuesOn } from "./fields.js";
import { sliceOf, surfaceOf, wholeOf } from "./patches.js";
import { streamlines } from "./streamlines.js";

/** Lines on a dark ramp, and on a light one. */
const INK = { light: "#ffffff", dark: "#1d2530" };
/** More of them, as on a raster's steps, would hide a slice, and are drawn faintly. */
const MOST_CREASES = 2000;
/** Points within this share of the body's size are one. */
const COINCIDENT = 1e-6;

/**
 * @typedef {import("./body.js").Body} Body
 * @typedef {import("./patches.js").Patch} Patch
 * @typedef {import("../scene/picture.js").Layer} Layer
 * @typedef {import("../scene/camera.js").Camera} Camera
 *
 * @typedef {{axis: number, at: number}} Slice
 *
 * @typedef {object} Choices
 * @property {import("./fields.js").Field} field
 * @property {number[] | null} range of the colours, if the user has set one
 * @property {boolean} lines
 * @property {boolean} mesh
 * @property {number} scale of the displacement; 0 shows the body at rest
 * @property {Slice | null} slice without it, a solid body shows its surface
 */

/**
 * Keeps the last result for as long as the arguments stay the same.
 *
 * @template {unknown[]} A
 *
 * @template R
 *
 * @param {(...given: A) => R} compute
 *
 * @returns {(...given: A) => R}
 */
function remembered(compute) {
  /** @type {{given: A, result: R} | undefined} */
  let last;
  return (...given) => {
    if (!last || given.some((one, i) => one !== last?.given[i])) {
      last = { given, result: compute(...given) };
    }
    return last.result;
  };
}

/** The hue that it has in the form. @param {number} region */
const fillOf = (region) => (isNaN(region) ? "border" : `${regionColour(region)}-strong`);

/**
 * The part of a surface that lies behind a plane.
 *
 * @param {{points: Float64Array, triangles: number[]}} surface
 * @param {(vertex: number) => number} behind how far
 */
function cutAway({ points, triangles }, behind) {
  const all = [...points];
  const kept = [];
  for (let t = 0; t < triangles.length; t += 3) {
    const polygon = [];
    for (let i = 0; i < 3; i++) {
      const a = triangles[t + i];
      const b = triangles[t + ((i + 1) % 3)];
      if (behind(a) > 0) polygon.push(a);
      if (behind(a) > 0 === behind(b) > 0) continue;
      const share = behind(a) / (behind(a) - behind(b));
      const cut = [0, 1, 2].map((k) => (1 - share) * points[3 * a + k] + share * points[3 * b + k]);
      polygon.push(all.push(...cut) / 3 - 1);
    }
    for (let i = 2; i < polygon.length; i++) kept.push(polygon[0], polygon[i - 1], polygon[i]);
  }
  return { points: new Float64Array(all), triangles: kept };
}

/**
 * The segments that a plane's rim has twice: the plates, with the body on both sides.
 *
 * @param {Patch} patch
 */
function platesOf(patch) {
  const { coordinates, bounds } = patch.body;
  const axes = coordinates.map((nodal) => patch.valuesOf(nodal));
  const placeOf = (/** @type {number} */ vertex) =>
    axes.map((values, k) => {
      const share = (values[vertex] - bounds.low[k]) / (bounds.high[k] - bounds.low[k]);
      return Math.round(share / COINCIDENT);
    });
  const seen = new Set();
  const plates = [];
  for (let i = 0; i < patch.rim.length; i += 2) {
    const ends = patch.rim.slice(i, i + 2);
    const [first, second] = ends.map(placeOf).map(String).sort();
    if (first !== second && seen.has(`${first} ${second}`)) plates.push(...ends);
    seen.add(`${first} ${second}`);
  }
  return plates;
}

export class Drawing {
  /** @param {Body} body */
  constructor(body) {
    this.body = body;
    /** All of a plane body, or the surface of a solid one. */
    this.skin = body.dimension === 3 ? surfaceOf(body) : wholeOf(body);
    const points = this.skin.points();
    const segments =
      body.dimension === 3 ? creasesOf(points, welded(points, this.skin.triangles)) : this.skin.rim;
    this.outline = { points, segments };
    /** What the field is shown on. */
    this.patch = this.skin;
  }

  #slice = remembered((/** @type {number} */ axis, /** @type {number} */ at) =>
    sliceOf(this.body, axis, at),
  );
  #scale = remembered(colourScale);
  #values = remembered(valuesOn);
  #skinPoints = remembered((/** @type {number} */ scale) =>
    scale ? this.skin.points(scale) : this.outline.points,
  );

  /** They hold the body at rest too. @param {number} scale of the displacement */
  bounds(scale) {
    const { low, high } = this.body.bounds;
    if (!scale) return { low, high };
    const moved = boundsOf(this.#skinPoints(scale));
    return boundsOf([...low, ...high, ...moved.low, ...moved.high]);
  }

  /** The point of the body at rest. @param {import("../scene/picture.js").Hit | null} hit */
  pointOf(hit) {
    const { patch } = this;
    if (!hit || !("triangles" in hit.layer) || hit.layer.triangles !== patch.triangles) return null;
    return this.body.coordinates.map((nodal) =>
      hit.vertices.reduce(
        (sum, vertex, i) => sum + hit.weights[i] * patch.valuesOf(nodal)[vertex],
        0,
      ),
    );
  }

  /** @param {Choices} choices @param {Camera} camera */
  rangeInView({ field, scale }, camera) {
    const { left, top, width, height } = camera.area;
    const pixels = camera.project(this.patch.points(scale));
    const isInView = (/** @type {number} */ _, /** @type {number} */ i) =>
      Math.abs(pixels[3 * i] - left - width / 2) <= width / 2 + 1 &&
      Math.abs(pixels[3 * i + 1] - top - height / 2) <= height / 2 + 1;
    return rangeOf(this.#values(field, this.patch).filter(isInView));
  }

  /** @param {Choices} choices */
  #colouring({ field, range, scale, slice, mesh }) {
    const values = this.#values(field, this.patch);
    const { level } = this.body;
    const remarks = [
      slice && `${AXES[slice.axis]} = ${brief(slice.at, 10)}`,
      scale && `displacement drawn ${scale === 1 ? "to scale" : `× ${brief(scale, 6)}`}`,
      mesh && (level === null ? "raster" : `mesh of level ${level}`),
    ].filter(Boolean);
    const below = remarks.length ? [remarks.join("; ")] : [];
    if (field.labels) {
      const { triangles } = this.patch;
      const present = new Set(field.parts()[0]);
      const entries = field.labels.map((name, i) => ({ name, colour: fillOf(i) }));
      const colour = (/** @type {number} */ t) => fillOf(values[triangles[3 * t]]);
      const footer = legend(
        entries.filter((_, i) => present.has(i)),
        below,
      );
      return { paint: { colour }, ink: INK.dark, footer };
    }
    const ramp = this.#scale(this.body, field, range);
    const paint = { colour: "border", field: { values, ramp } };
    const ink = ramp.diverges ? INK.dark : INK.light;
    return { paint, ink, footer: colourBar(ramp, field.title, below) };
  }

  /** @param {Choices} choices */
  compose(choices) {
    const { body, skin } = this;
    const { slice, scale } = choices;
    const patch = (this.patch = slice ? this.#slice(slice.axis, slice.at) : skin);
    const { paint, ink, footer } = this.#colouring(choices);
    const skinPoints = this.#skinPoints(scale);
    const points = slice ? patch.points(scale) : skinPoints;
    const shadow = body.dimension === 3 && !slice ? 0.3 : 0;
    const surface = { points, triangles: patch.triangles, ...paint, shadow };
    const isJagged = slice && this.outline.segments.length > 2 * MOST_CREASES;
    const plates = platesOf(patch);
    /** @type {Layer[]} */
    const fixed = [
      surface,
      ...(scale ? [{ ...this.outline, colour: "muted", width: 0.8 }] : []),
      { ...this.outline, points: skinPoints, colour: isJagged ? "#80889430" : "text", width: 0.8 },
      { points, segments: plates, colour: INK.light, width: 4.5 },
      { points, segments: plates, colour: INK.dark, width: 2.5 },
      ...(slice ? [{ points, segments: patch.rim, colour: "text", width: 0.8 }] : []),
    ];
    const walls = remembered((/** @type {Slice} */ { axis, at }, /** @type {number} */ away) => {
      const heights = skin.valuesOf(body.coordinates[axis]);
      // A wall that lies in the slice would show through it.
      const gap = 1e-4 * (body.bounds.high[axis] - body.bounds.low[axis]);
      const whole = { points: skinPoints, triangles: skin.triangles };
      const rest = cutAway(whole, (vertex) => away * (heights[vertex] - at) - gap);
      return { ...rest, colour: "wall", shadow: 0.3 };
    });
    /** @type {Layer[]} from the last time that the camera was at rest */
    let flow = [];
    /** @param {Camera} camera @param {boolean} moving @returns {Layer[]} */
    const layers = (camera, moving) => {
      const all = [];
      if (slice) all.push(walls(slice, camera.directions[2][slice.axis] < 0 ? -1 : 1));
      if (choices.mesh) {
        // The finer it looks, the fainter it is drawn, or it would hide the field.
        const { width, height } = camera.extent;
        const edge = camera.scale * Math.sqrt((width * height) / patch.mesh.length);
        const colour = ink + (edge < 2 ? "38" : edge < 5 ? "60" : "a0");
        all.push({ points, segments: patch.mesh, colour, width: 0.45, detail: true });
      }
      if (choices.lines && !moving && patch.triangles.length > 0) {
        const velocity = body.data("u").components.map((nodal) => patch.valuesOf(nodal));
        const lines = streamlines(camera, surface, velocity, slice?.axis ?? 2);
        // Light lines need a rim to be seen at the light end of their ramp.
        flow = ink === INK.light ? [{ ...lines, colour: `${INK.dark}38`, width: 2.2 }] : [];
        flow.push({ ...lines, colour: `${ink}d8`, width: 0.9 });
      }
      return [...all, ...flow, ...fixed];
    };
    return { layers, footer };
  }
}
