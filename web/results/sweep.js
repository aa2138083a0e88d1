// The card that plots any result of a study against a varied field.
import { h } from "../lib/dom.js";
import { count, specValue } from "../lib/format.js";
import { pathTitle } from "../lib/schema.js";
import { decimate } from "../plot/decimate.js";
import { Plot } from "../plot/plot.js";
import { card, Picker, wide } from "../ui/widgets.js";
import { filledKeys, outputKeys, quantity } from "./columns.js";
import { evenlySpread, settingsLabel, shortened } from "./runs.js";

const MOST_CURVES = 10;
const MOST_POINTS = 400;
/** Positive values that span this ratio get a logarithmic axis. */
const WIDE_RANGE = 15;

/** @param {number[]} values */
function spansDecades(values) {
  const least = Math.min(...values);
  return least > 0 && Math.max(...values) > WIDE_RANGE * least;
}

/**
 * Whether they are spread more evenly on a logarithmic axis.
 *
 * @param {number[]} values
 */
function isGeometric(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return spansDecades(values) && sorted[(sorted.length - 1) >> 1] < Math.max(...values) / 3;
}

/**
 * Numbers have their own places. Other values stand in a row.
 *
 * @param {Json[]} values
 *
 * @param {string} title
 */
function parameterAxis(values, title) {
  const distinct = [...new Set(values)];
  if (distinct.every((value) => value !== null && Number.isFinite(Number(value)))) {
    const numbers = distinct.map(Number);
    const marks = numbers.length <= 6 ? new Map(numbers.map((x) => [x, specValue(x)])) : undefined;
    return { axis: { title, marks, log: isGeometric(numbers) }, place: Number, ordered: true };
  }
  const marks = new Map(distinct.map((value, i) => [i, shortened(specValue(value ?? "none"))]));
  const place = (/** @type {Json} */ value) => distinct.indexOf(value);
  return { axis: { title, marks }, place, ordered: false };
}

/**
 * @param {Row[]} rows
 *
 * @param {string | undefined} problem
 */
function resultChoices(rows, problem) {
  const known = filledKeys(rows).filter((key) => !["level", "h", "threshold_met"].includes(key));
  const first = [...outputKeys(rows), "iterations"];
  return [...new Set([...first, ...known])].map((name) => ({
    name,
    title: quantity(name, problem).title,
  }));
}

export class Sweep {
  /** @type {() => void} */
  #redraw = () => {};
  #result = new Picker("result", "Show", () => this.#redraw());
  #parameter = new Picker("parameter", "against", () => this.#redraw());
  #level = new Picker("level", "on", () => this.#redraw());
  #note = h("p", { class: "note" });

  /**
   * @param {Schema} schema
   *
   * @param {string} stem of file names
   *
   * @param {AbortSignal} signal
   */
  constructor(schema, stem, signal) {
    this.schema = schema;
    this.plot = new Plot(`${stem}-sweep`, signal);
    this.element = card(
      "Results by parameter",
      this.plot.saveButton,
      h(
        "div",
        { class: "options" },
        this.#result.element,
        this.#parameter.element,
        this.#level.element,
      ),
      this.plot.element,
      this.#note,
    );
    wide(this.element);
  }

  /**
   * @param {import("./runs.js").Run[]} runs
   *
   * @param {string[]} paths
   *
   * @param {string | undefined} problem
   */
  show(runs, paths, problem) {
    this.#redraw = () => this.show(runs, paths, problem);
    const rows = this.#rowsOfChosenLevel(runs);
    const key = this.#result.offer(resultChoices(rows, problem));
    const variety = (/** @type {string} */ name) =>
      new Set(rows.map((row) => row[name])).size + Number(typeof rows[0]?.[name] === "number") / 2;
    const path = this.#parameter.offer(
      paths
        .toSorted((a, b) => variety(b) - variety(a))
        .map((name) => ({ name, title: pathTitle(this.schema, name) })),
    );
    const { axis, place, ordered } = parameterAxis(
      rows.map((row) => row[path]),
      pathTitle(this.schema, path),
    );
    const { title } = quantity(key, problem);
    const others = paths.filter((other) => other !== path);
    const groups = [...Map.groupBy(rows, (row) => settingsLabel(this.schema, others, row))];
    const series = evenlySpread(groups, MOST_CURVES).map(([label, own], index) => {
      const points = own.map((row) => ({ x: place(row[path]), y: row[key] ?? NaN }));
      return {
        label: shortened(label) || title,
        index,
        unjoined: !ordered,
        points: decimate(
          points.sort((a, b) => a.x - b.x),
          MOST_POINTS,
        ),
      };
    });
    const steps = key === "iterations";
    const log = spansDecades(rows.map((row) => row[key]).filter((value) => value != null));
    this.plot.draw(
      { x: axis, y: { title, log, whole: steps, fromZero: steps && !log }, series },
      "No job has this result yet.",
    );
    this.#note.textContent =
      groups.length > MOST_CURVES
        ? `${MOST_CURVES} of ${count(groups.length)} curves are drawn, evenly spread.`
        : "";
  }

  /**
   * A job that stopped early has no finest level to compare.
   *
   * @param {import("./runs.js").Run[]} runs
   */
  #rowsOfChosenLevel(runs) {
    const levels = [...new Set(runs.flatMap(({ rows }) => rows.map((row) => row.level)))];
    const chosen = this.#level.offer([
      { name: "finest", title: "the finest level" },
      ...levels.sort((a, b) => b - a).map((k) => ({ name: String(k), title: `level ${k}` })),
    ]);
    return chosen === "finest"
      ? runs.map(({ finest }) => finest).filter(({ status }) => status === "succeeded")
      : runs.flatMap(({ rows }) => rows.filter((row) => String(row.level) === chosen));
  }
}
