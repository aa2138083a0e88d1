// The card that plots any result of a study against one varied field, and against two.
import { fill, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { plural } from "../lib/format.js";
import { pathTitle } from "../lib/schema.js";
import { withBackdrop } from "../plot/backdrop.js";
import { Plot } from "../plot/plot.js";
import { card, Picker, wide } from "../ui/widgets.js";
import { filledKeys, outputKeys, quantity } from "./columns.js";
import { parameterAxis, rowAxis, spansDecades } from "./parameters.js";
import { jobMark, kindsOf, settingsLabel, shortened, tellingPaths } from "./runs.js";
import { doubtedNote, undrawnNote } from "./undrawn.js";

const UNPLOTTED = ["level", "h", "threshold_met"];

/**
 * @typedef {import("./runs.js").Run} Run
 *
 * @typedef {object} Result what is plotted
 * @property {string} key its column
 * @property {import("../plot/axes.js").Axis} axis
 * @property {string[]} others the fields that tell apart the jobs at one place of the plot
 */

/**
 * What the spec asks for comes first: its quantities, and the values of its reference.
 *
 * @param {Row[]} rows
 *
 * @param {string | undefined} problem
 */
function resultChoices(rows, problem) {
  const known = filledKeys(rows).filter((key) => !UNPLOTTED.includes(key));
  const printed = known.filter((key) => `${key}.reference` in rows[0]);
  const first = [...outputKeys(rows), ...(printed.length === 1 ? printed : []), "iterations"];
  return [...new Set([...first, ...known])].map((name) => ({
    name,
    title: quantity(name, problem).title,
  }));
}

/** @param {string} title @param {Plot} plot @param {Child} options @param {Child} note */
function panel(title, plot, options, note) {
  const tools = h("div", { class: "tools" }, plot.saveButtons);
  const choices = h("div", { class: "options" }, options);
  return h(
    "div",
    { class: "panel" },
    h("header", {}, h("h3", {}, title), tools),
    choices,
    plot.element,
    note,
  );
}

export class Sweep {
  /** @type {() => void} */
  #redraw = () => {};
  #result = new Picker("result", "Show", () => this.#redraw());
  #level = new Picker("level", "on", () => this.#redraw());
  #parameter = new Picker("parameter", "Against", () => this.#redraw());
  #second = new Picker("second", "Also against", () => this.#redraw());
  #slice = new Picker("slice", "with", () => this.#redraw());
  #curvesNote = h("p", { class: "note" });
  #mapNote = h("p", { class: "note" });
  #mapPanel;

  /**
   * @param {Schema} schema
   *
   * @param {string} stem of file names
   *
   * @param {AbortSignal} signal
   */
  constructor(schema, stem, signal) {
    this.schema = schema;
    this.curves = new Plot(`${stem}-sweep`, signal);
    this.map = new Plot(`${stem}-map`, signal);
    const mapOptions = [this.#second.element, this.#slice.element];
    this.#mapPanel = panel("Heat map", this.map, mapOptions, this.#mapNote);
    const curves = panel("Curves", this.curves, this.#parameter.element, this.#curvesNote);
    const options = h("div", { class: "options" }, this.#result.element, this.#level.element);
    const panels = h("div", { class: "panels" }, curves, this.#mapPanel);
    this.element = wide(card("Results by parameter", options, panels));
  }

  /**
   * @param {Run[]} runs
   *
   * @param {string[]} paths
   *
   * @param {string | undefined} problem
   */
  show(runs, paths, problem) {
    this.#redraw = () => this.show(runs, paths, problem);
    const results = this.#rowsOfChosenLevel(runs);
    const key = this.#result.offer(resultChoices(results, problem));
    const rows = results.filter((row) => row[key] != null);
    const jobs = runs.map(({ finest }) => finest);
    const variety = (/** @type {string} */ name) =>
      kindsOf([name], jobs) + Number(typeof jobs[0][name] === "number") / 2;
    const choices = paths
      .toSorted((a, b) => variety(b) - variety(a))
      .map((name) => ({ name, title: pathTitle(this.schema, name) }));
    const path = this.#parameter.offer(choices);
    const log = spansDecades(rows.map((row) => row[key]));
    const steps = key === "iterations";
    const axis = {
      title: quantity(key, problem).title,
      log,
      whole: steps,
      fromZero: steps && !log,
    };
    this.#drawCurves(rows, { key, axis, path, others: tellingPaths(paths, jobs, [path]) });
    const barless = rows.filter((row) => row[`${key}.estimate`] === null).length;
    fill(
      this.#curvesNote,
      doubtedNote(rows),
      barless > 0 && `No error bar is known for ${plural(barless, "point")}. `,
      undrawnNote(runs, rows),
    );

    // A field that only goes along with the first, as in a list of objects, spans no plane.
    const crossing = choices.filter(
      ({ name }) =>
        kindsOf([path, name], jobs) > Math.max(kindsOf([path], jobs), kindsOf([name], jobs)),
    );
    this.#mapPanel.hidden = crossing.length === 0;
    if (crossing.length === 0) return;
    const plane = [path, this.#second.offer(crossing)];
    this.#drawMap(runs, rows, { key, axis, plane, others: tellingPaths(paths, jobs, plane) });
  }

  /**
   * @param {Row[]} rows
   *
   * @param {Result & {path: string}} result
   */
  #drawCurves(rows, { key, axis, path, others }) {
    const values = rows.map((row) => row[path]);
    const across = parameterAxis(values, pathTitle(this.schema, path));
    const groups = Map.groupBy(rows, (row) => settingsLabel(this.schema, others, row));
    const series = [...groups].map(([label, own]) => ({
      label: shortened(label) || axis.title,
      unjoined: !across.ordered,
      points: own
        .map((row) => ({
          ...jobMark(row, label),
          x: across.place(row[path]),
          y: row[key],
          error: row[`${key}.estimate`] ?? undefined,
        }))
        .sort((a, b) => a.x - b.x),
    }));
    const figure = { x: across.axis, y: axis, series: withBackdrop(series) };
    this.curves.draw(figure, "No job has this result yet.");
  }

  /**
   * A job without the result keeps its cell, so that the map shows where jobs fail.
   *
   * @param {Run[]} runs
   *
   * @param {Row[]} rows
   *
   * @param {Result & {plane: string[]}} result
   */
  #drawMap(runs, rows, { key, axis, plane, others }) {
    const slices = Map.groupBy(runs, ({ finest }) => settingsLabel(this.schema, others, finest));
    const chosen = this.#slice.offer(
      [...slices.keys()].map((name) => ({ name, title: shortened(name) || "the defaults" })),
    );
    const own = slices.get(chosen) ?? [];
    const jobs = own.map(({ finest }) => finest);
    const [across, up] = plane.map((path) =>
      rowAxis(
        jobs.map((job) => job[path]),
        pathTitle(this.schema, path),
      ),
    );
    const values = new Map(rows.map((row) => [row.job, row[key]]));
    const points = jobs
      .filter(({ job, status }) => values.has(job) || !isActive({ status }))
      .map((job) => ({
        ...jobMark(job, settingsLabel(this.schema, plane, job)),
        x: across.place(job[plane[0]]),
        y: up.place(job[plane[1]]),
        value: values.get(job.job) ?? NaN,
      }));
    const [x, y] = [across, up].map((one) => ({ ...one.axis, cells: true }));
    const series = [{ label: axis.title, points, unjoined: true }];
    this.map.draw({ x, y, heat: axis, series }, "No job has this result yet.");
    fill(
      this.#mapNote,
      slices.size > 1 && `These are the jobs with ${chosen || "the defaults"}. `,
      points.some(({ flagged }) => flagged) && "A marked corner is a job with a doubt. ",
      undrawnNote(own, rows),
    );
  }

  /**
   * A job that stopped early has no finest level to compare.
   *
   * @param {Run[]} runs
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
