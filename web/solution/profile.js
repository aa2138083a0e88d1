// The plot of a field along a line, which the user types or draws in the picture.
import { h } from "../lib/dom.js";
import { AXES } from "../lib/format.js";
import { Plot } from "../plot/plot.js";
import { button } from "../ui/widgets.js";
import { rangeOf } from "./body.js";
import { rounded } from "./controls.js";
import { downTo, valueAt } from "./fields.js";
import { NumbersBox } from "./inputs.js";

const STEPS = 500;
/** A step in which the line meets a wall is cut into so many. */
const STEPS_AT_A_WALL = 50;
const MOST_WALLS = 20;

/**
 * @typedef {import("./body.js").Body} Body
 * @typedef {import("./fields.js").Field} Field
 */

/**
 * Against the coordinate, if only one changes, and else against the distance.
 *
 * @param {number[]} from
 *
 * @param {number[]} to
 */
function abscissa(from, to) {
  const changing = [...from.keys()].filter((k) => from[k] !== to[k]);
  const [k] = changing;
  if (changing.length === 1) {
    const others = from.flatMap((x, i) => (i === k ? [] : `${AXES[i]} = ${x}`));
    return { title: `${AXES[k]}, at ${others.join(", ")}`, start: from[k], end: to[k] };
  }
  const end = Math.hypot(...from.map((x, i) => to[i] - x));
  return { title: `Distance from (${from.join(", ")}) towards (${to.join(", ")})`, start: 0, end };
}

/**
 * Places along a line, each with its share of the way. They crowd where it meets a wall, for a
 * profile that stopped short of it would seem to slip there.
 *
 * @param {Body} body
 * @param {number[]} from
 * @param {number[]} to
 */
function stations(body, from, to) {
  const pointAt = (/** @type {number} */ share) => from.map((x, k) => x + share * (to[k] - x));
  const places = body.placesAlong(from, to, STEPS);
  let walls = 0;
  return places.flatMap((place, i) => {
    const own = { place, share: i / STEPS };
    if (i === STEPS || !place === !places[i + 1] || ++walls > MOST_WALLS) return own;
    const fine = body.placesAlong(pointAt(i / STEPS), pointAt((i + 1) / STEPS), STEPS_AT_A_WALL, 0);
    const between = fine.map((one, j) => ({
      place: one,
      share: (i + j / STEPS_AT_A_WALL) / STEPS,
    }));
    return [own, ...between.slice(1, -1).filter((one) => one.place)];
  });
}

export class Profile {
  /** @type {number[][] | null} the ends that have been set, while a line is being drawn */
  #drawn = null;
  #body;
  #plot;
  #ends;
  #onChange;
  #hint = h("span", { class: "note", role: "status" });
  #note = h("p", { class: "note" });
  #result;
  #shown = "";

  /**
   * @param {Body} body
   *
   * @param {string} name of the plot's files
   *
   * @param {{onChange: () => void, onDraw: () => void}} events
   *
   * @param {AbortSignal} signal
   */
  constructor(body, name, { onChange, onDraw }, signal) {
    const { low, high } = body.bounds;
    const axes = AXES.slice(0, body.dimension);
    const middle = axes.map((_, k) => rounded((low[k] + high[k]) / 2, (high[k] - low[k]) / 100));
    const rule = {
      count: body.dimension,
      placeholder: axes.join(", "),
      cure: `Type ${axes.join(", ")}, such as ${middle.join(", ")}.`,
    };
    this.#body = body;
    this.#onChange = onChange;
    this.#plot = new Plot(name, signal);
    this.#ends = [
      new NumbersBox({ ...rule, key: "from", label: "Plot along the line from" }, onChange),
      new NumbersBox({ ...rule, key: "to", label: "to" }, onChange),
    ];
    const draw = button("Draw it", () => (this.#restart([]), onDraw()));
    this.clear = button("Clear", () => (this.#restart(null), draw.focus()), "quiet");
    const saving = h("div", { class: "saving" }, this.#note, this.#plot.saveButtons);
    this.#result = h("div", {}, this.#plot.element, saving);
    const boxes = this.#ends.map((end) => end.element);
    this.element = h(
      "div",
      { class: "profile" },
      h("div", { class: "options" }, h("span", {}, boxes, draw, this.clear, this.#hint)),
      this.#result,
    );
  }

  /** The start of the line that is being drawn, if it has one yet. */
  get start() {
    return this.#drawn?.[0];
  }

  /** Both, or null. */
  get ends() {
    const [from, to] = this.#ends.map(({ numbers }) => numbers);
    return from && to ? [from, to] : null;
  }

  /** Takes a point that was clicked, if a line is being drawn. @param {number[]} point */
  take(point) {
    if (!this.#drawn) return;
    this.#ends[this.#drawn.length].set(point.join(", "));
    this.#drawn = this.#drawn.length === 0 ? [point] : null;
    this.#onChange();
  }

  /** @param {Field} field */
  show(field) {
    const { ends } = this;
    const wanted = this.start ? "its end" : "its start";
    this.#hint.textContent = this.#drawn && `Click ${wanted}, or press Enter with the cross on it.`;
    this.clear.hidden = !ends && !this.#drawn;
    this.#result.hidden = !ends;
    const shown = JSON.stringify([ends, field.name]);
    if (!ends || shown === this.#shown) return;
    this.#shown = shown;
    const [from, to] = ends;
    const { title, start, end } = abscissa(from, to);
    const places = start === end || field.labels ? [] : stations(this.#body, from, to);
    const values = places.map(({ place }) => place && valueAt(this.#body, field, place));
    const points = values.map((one, i) => ({
      x: start + (end - start) * places[i].share,
      y: one?.value ?? NaN,
    }));
    const series = [{ label: field.title, points, index: 0, plain: true }];
    const [least, most] = rangeOf(Float64Array.from(points, ({ y }) => y));
    const fromZero = least >= 0 && least < 0.1 * most;
    let whyBlank = start === end ? "Both ends are the same point." : "The line misses the domain.";
    if (field.labels) whyBlank = "Regions have no values to plot. Choose another colour.";
    this.#plot.draw({ x: { title }, y: { title: field.title, fromZero }, series }, whyBlank);
    const misfit = Math.max(0, ...values.map((one) => one?.misfit ?? 0));
    this.#note.textContent =
      misfit > 0
        ? `Along this line the picture is off by up to about ${downTo(misfit, misfit)}.`
        : "";
  }

  /** @param {number[][] | null} drawn */
  #restart(drawn) {
    this.#drawn = drawn;
    for (const end of this.#ends) end.set("");
    this.#onChange();
  }
}
