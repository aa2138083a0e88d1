// The viewer of a solution: its controls, the picture, the values under the pointer, and a profile.
import { fill, h } from "../lib/dom.js";
import { AXES, brief } from "../lib/format.js";
import { currentRoute, remember } from "../lib/route.js";
import { Camera } from "../scene/camera.js";
import { Scene } from "../scene/scene.js";
import { Body } from "./body.js";
import { controlsOf, rounded } from "./controls.js";
import { Drawing } from "./drawing.js";
import { downTo, fieldsOf, misfitsOf, reading, RESOLUTION, spanOf } from "./fields.js";
import { Profile } from "./profile.js";

/** A line that is drawn within so many pixels of an axis's direction takes it. */
const SNAP = 8;

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {import("../scene/picture.js").Hit} Hit
 */

/** With its index below the line. @param {string} symbol */
function typeset(symbol) {
  const [letter, index] = symbol.split("_");
  return [letter, index && h("sub", {}, index)];
}

/** What the picture is of, and what it leaves out. @param {Job} job @param {Sample} sample */
function provenance({ levels }, { detail, dimension, level, points }) {
  const solution = `the solution of level ${levels.at(-1)?.level}`;
  if (!detail) {
    const slice = dimension === 3 ? `, in the slice z = ${brief(points[0][2])}` : "";
    return (
      `An earlier version kept ${solution} at the vertices of level ${level}${slice}, so values ` +
      "between them are rough. Run the job again for a closer picture."
    );
  }
  if (detail.level === null) {
    return `Thinned: the mesh is too large to draw, so ${solution} is shown on a raster.`;
  }
  return detail.level < levels.at(-1)?.level
    ? `Thinned: ${solution} is drawn on the mesh of level ${detail.level}.`
    : `This is ${solution}, on its own mesh.`;
}

/** @param {Body} body @param {Field} field @param {boolean} isThinned */
function accuracy(body, field, isThinned) {
  if (field.labels) return "";
  if (field.byCell) {
    const where = isThinned ? "the solution's own cell at the middle of each" : "each cell";
    return `The error is the root mean square in ${where}, against the exact solution.`;
  }
  const misfits = misfitsOf(body, field)?.toSorted() ?? [0];
  const [usual, most] = [misfits[misfits.length >> 1], misfits[misfits.length - 1]];
  if (most <= RESOLUTION * spanOf(body.data(field.source ?? "u").components)) return "";
  return (
    `Between its nodes the picture differs from the solution by about the ± at the pointer: ` +
    `${brief(usual, 1)} in a usual cell, and ${brief(most, 1)} at worst. The VTU file has all.`
  );
}

export class Viewer {
  #readout = h("p", { class: "readout", role: "status" });
  #caption = h("figcaption");

  /** @param {Job} job @param {Sample} sample @param {AbortSignal} signal */
  constructor(job, sample, signal) {
    const problem = job.spec.problem.type;
    const update = () => this.#update();
    const slide = () => (this.#update(), this.scene.moved());
    this.provenance = provenance(job, sample);
    this.body = new Body(sample);
    this.fields = fieldsOf(this.body, problem);
    this.drawing = new Drawing(this.body);
    this.controls = controlsOf(this.body, this.fields, problem, {
      onChange: update,
      onMove: slide,
      rangeInView: () => this.drawing.rangeInView(this.choices, this.scene.camera),
    });
    /** @type {import("./drawing.js").Choices} */
    this.choices = this.controls.read();
    /** @type {Scene} */
    this.scene = new Scene("", signal, {
      height: 500,
      onPoint: (hit, pixel) => this.#point(hit, pixel),
      onChoose: (hit, _, pixel) => this.#choose(hit, pixel),
      onSettle: () => this.#notePose(),
    });
    const events = { onChange: update, onDraw: () => this.scene.focus() };
    this.profile = new Profile(this.body, `job-${job.id}-profile`, events, signal);
    this.element = h(
      "div",
      { class: "viewer" },
      this.controls.element,
      h("figure", {}, this.scene.element, this.#readout, this.#caption),
      this.profile.element,
    );
    this.#update(currentRoute().query.get("view") ?? "");
    this.#point(null, null);
  }

  #update(pose = this.scene.camera.pose) {
    const { body, drawing, scene } = this;
    const { field, slice, scale, stretch } = (this.choices = this.controls.read());
    const { layers, footer } = drawing.compose(this.choices);
    scene.frame(drawing.bounds(scale), body.dimension, stretch);
    if (scene.camera.pose !== pose) scene.camera.pose = pose;
    scene.label = `Picture of the solution: ${field.title}`;
    scene.show(layers, footer);
    this.profile.show(field);
    this.#showLine(this.profile.ends ?? (this.profile.start ? [this.profile.start] : []));
    this.#caption.textContent = [
      drawing.patch.triangles.length === 0 && "The slice misses the domain.",
      this.provenance,
      accuracy(body, field, this.provenance.startsWith("Thinned")),
      slice && this.choices.lines && "Lines follow the part of the field that lies in the slice.",
      scale !== 0 && "The grey outline is the body at rest, to which all coordinates refer.",
    ]
      .filter(Boolean)
      .join(" ");
  }

  #notePose() {
    const { pose, bounds, dimension } = this.scene.camera;
    remember({ view: pose === new Camera(bounds, dimension).pose ? null : pose });
  }

  /** The size of a pixel along each axis. */
  get #pixel() {
    const { scale, stretch } = this.scene.camera;
    return stretch.map((factor) => 1 / (factor * scale));
  }

  /** With no more digits than the picture can tell. @param {number[]} point */
  #plain(point) {
    const { slice } = this.choices;
    return point.map((x, k) => (k === slice?.axis ? slice.at : rounded(x, this.#pixel[k])));
  }

  /** @param {Hit | null} hit @param {number[] | null} pixel */
  #point(hit, pixel) {
    const { body, profile } = this;
    const end = profile.start && pixel && this.#endAt(hit, pixel);
    if (profile.start) this.#showLine(end ? [profile.start, end] : [profile.start]);
    const exact = this.drawing.pointOf(hit);
    // The values are those at the rounded point, unless that is outside.
    for (const point of exact ? [this.#plain(exact), exact] : []) {
      const [place] = body.placesAlong(point, point, 0);
      if (!place) continue;
      const { field } = this.choices;
      const beside = this.fields.filter(({ name, labels }) =>
        labels ? labels.length > 1 : /^(u_.|pressure)$/.test(name),
      );
      const at = point.map((x, k) => `${AXES[k]} = ${downTo(x, this.#pixel[k] / 100)}`);
      const items = [...new Set([field, ...beside])].map((one) =>
        h(one === field ? "b" : "span", {}, typeset(one.symbol), " ", reading(body, one, place)),
      );
      return fill(this.#readout, h("span", {}, at.join(", ")), items);
    }
    fill(this.#readout, h("span", { class: "note" }, "Point at the picture to read its values."));
  }

  /**
   * Where a line that is being drawn would end. A click beside the domain goes to its box, so that
   * a line can reach from wall to wall.
   *
   * @param {Hit | null} hit
   *
   * @param {number[]} pixel
   */
  #endAt(hit, [x, y]) {
    const { body, choices } = this;
    const plane = choices.slice ?? (body.dimension === 2 ? { axis: 2, at: 0 } : null);
    const beside = plane && this.scene.camera.planeAt(plane.axis, plane.at)(x, y);
    const point = this.drawing.pointOf(hit) ?? beside?.slice(0, body.dimension);
    if (!point?.every(Number.isFinite)) return null;
    const { low, high } = body.bounds;
    const { start } = this.profile;
    return this.#plain(point).map((at, k) => {
      if (start && Math.abs(at - start[k]) < SNAP * this.#pixel[k]) return start[k];
      const wall = at < low[k] ? low[k] : at > high[k] ? high[k] : null;
      return wall === null ? at : rounded(wall, 10 * RESOLUTION * (high[k] - low[k]));
    });
  }

  /** @param {Hit | null} hit @param {number[]} pixel */
  #choose(hit, pixel) {
    const point = this.#endAt(hit, pixel);
    if (point) this.profile.take(point);
  }

  /** On a deformed body the line moves with it. @param {number[][]} ends none, one or two */
  #showLine(ends) {
    const { body } = this;
    const { scale } = this.choices;
    if (ends.length === 0) return this.scene.highlight([]);
    const [from, to = from] = ends;
    const steps = scale ? 40 : 1;
    const places = scale ? body.placesAlong(from, to, steps) : [null, null];
    const line = places.map((place, i) =>
      [0, 1, 2].map((k) => {
        if (k >= body.dimension) return 0;
        const u =
          place && body.interpolate(body.data("u").components[k], place.cell, place.weights);
        return from[k] + ((to[k] - from[k]) * i) / steps + scale * (u ?? 0);
      }),
    );
    const isJoined = (/** @type {number} */ i) => i > 0 && !places[i - 1] === !places[i];
    const segments = [...line.keys()].filter(isJoined).flatMap((i) => [i - 1, i]);
    const shape = { points: line.flat(), segments, onTop: true };
    this.scene.highlight([
      { ...shape, colour: "card", width: 4 },
      { ...shape, colour: "series-1", width: 2 },
      ...[line[0], line[steps]].map((at) => ({ at, colour: "series-1", onTop: true })),
    ]);
  }
}
