// Turns a body and the user's choices into the layers of a scene.
import { AXES, brief } from "../lib/format.js";
import { COLOURS } from "../plot/plot.js";
import { boundsOf, creasesOf, normalsOf, welded } from "../scene/shapes.js";
import { colourBar, colourScale, legend } from "./colours.js";
import { valuesOn } from "./fields.js";
import { sliceOf, surfaceOf, wholeOf } from "./patches.js";
import { streamlines } from "./streamlines.js";

/** Lines on a dark ramp, and on a light one. */
const INK = { light: "#ffffff", dark: "#1d2530" };

/**
 * @typedef {import("./body.js").Body} Body
 * @typedef {import("./patches.js").Patch} Patch
 * @typedef {import("../scene/picture.js").Layer} Layer
 * @typedef {import("../scene/camera.js").Camera} Camera
 *
 * @typedef {object} Choices
 * @property {import("./fields.js").Field} field
 * @property {number[] | null} range of the colours, if the user has set one
 * @property {boolean} lines
 * @property {boolean} mesh
 * @property {number} scale of the displacement; 0 shows the body at rest
 * @property {{axis: number, at: number} | null} slice without it, a solid body shows its surface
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

/** @param {number} region */
const regionColour = (region) => (isNaN(region) ? "border" : `series-${region % COLOURS}`);

/**
 * The triangles that face away: the far walls, and the near side of what stands in the flow.
 *
 * @param {number[]} triangles
 *
 * @param {Float64Array} normals
 *
 * @param {Camera} camera
 */
function farSide(triangles, normals, { directions, stretch }) {
  const [x, y, z] = directions[2].map((into, k) => into / stretch[k]);
  const far = [];
  for (let t = 0; t < triangles.length; t += 3) {
    if (normals[t] * x + normals[t + 1] * y + normals[t + 2] * z > 0) {
      far.push(triangles[t], triangles[t + 1], triangles[t + 2]);
    }
  }
  return far;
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
  #normals = remembered(normalsOf);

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

  /** @param {Choices} choices */
  #colouring({ field, range, scale, slice }) {
    const values = this.#values(field, this.patch);
    const remarks = [
      slice && `${AXES[slice.axis]} = ${brief(slice.at, 10)}`,
      scale && `displacement drawn ${scale === 1 ? "to scale" : `× ${brief(scale, 6)}`}`,
    ].filter(Boolean);
    const below = remarks.length ? [remarks.join("; ")] : [];
    if (field.labels) {
      const { triangles } = this.patch;
      const present = new Set(field.parts()[0]);
      const entries = field.labels.map((name, i) => ({ name, colour: regionColour(i) }));
      const colour = (/** @type {number} */ t) => regionColour(values[triangles[3 * t]]);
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
    /** @type {Layer[]} */
    const fixed = [
      surface,
      ...(scale ? [{ ...this.outline, colour: "muted", width: 0.8 }] : []),
      { ...this.outline, points: skinPoints, colour: "text", width: 0.8 },
      ...(slice ? [{ points, segments: patch.rim, colour: "text", width: 0.8 }] : []),
    ];
    /** @type {Layer[]} from the last time that the camera was at rest */
    let flow = [];
    /** @param {Camera} camera @param {boolean} moving @returns {Layer[]} */
    const layers = (camera, moving) => {
      const all = [];
      if (slice) {
        const triangles = farSide(
          skin.triangles,
          this.#normals(skinPoints, skin.triangles),
          camera,
        );
        all.push({ points: skinPoints, triangles, colour: "wall", shadow: 0.3 });
      }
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
        flow = [{ ...lines, colour: `${ink}d0`, width: 0.9 }];
      }
      return [...all, ...flow, ...fixed];
    };
    return { layers, footer };
  }
}
