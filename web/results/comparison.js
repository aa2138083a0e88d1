// Several jobs side by side: overlaid plots, and a table of what differs.
import { h } from "../lib/dom.js";
import { count, specValue } from "../lib/format.js";
import { href } from "../lib/route.js";
import { pathTitle } from "../lib/schema.js";
import { convergenceFigure, MEASURES } from "../plot/convergence.js";
import { Plot } from "../plot/plot.js";
import { PagedTable } from "../ui/table.js";
import { card, Picker, statusBadge, wide } from "../ui/widgets.js";
import { datum, filledKeys, quantity, resultColumns } from "./columns.js";
import { evenlySpread, settingsLabel, shortened, tellingPaths } from "./runs.js";

const MOST_CURVES = 10;
const ERRORS = ["error_u", "error_p", "estimate_u", "estimate_p", "residual"];
const LEFT_TO_THE_JOB = ["h", "residual", "gamma", "delta", "rho", "delta_threshold"];

/** @typedef {import("./runs.js").Run} Run */

export class Comparison {
  /** @type {() => void} */
  #redraw = () => {};
  #error = new Picker("y", "Show", () => this.#redraw());
  #measure = new Picker("x", "against", () => this.#redraw());
  #table = new PagedTable("The jobs on their finest levels");
  #note = h("p", { class: "note" });

  /**
   * @param {Schema} schema
   *
   * @param {string} stem of file names
   *
   * @param {Child} downloads of the whole table
   *
   * @param {AbortSignal} signal
   */
  constructor(schema, stem, downloads, signal) {
    this.schema = schema;
    this.errors = new Plot(`${stem}-errors`, signal);
    this.steps = new Plot(`${stem}-steps`, signal);
    const jobs = card("What differs, and the finest level", downloads, this.#table.element);
    this.cards = [
      card(
        "Convergence",
        this.errors.saveButton,
        h("div", { class: "options" }, this.#error.element, this.#measure.element),
        this.errors.element,
        this.#note,
      ),
      card("Steps per level", this.steps.saveButton, this.steps.element),
      wide(jobs),
    ];
  }

  /**
   * @param {Run[]} runs
   *
   * @param {string[]} paths that differ
   *
   * @param {string | undefined} problem
   */
  show(runs, paths, problem) {
    this.#redraw = () => this.show(runs, paths, problem);
    const keys = filledKeys(runs.map(({ finest }) => finest));
    const curves = this.#curves(runs, paths);
    const key = this.#error.offer(
      ERRORS.filter((name) => keys.includes(name)).map((name) => ({
        name,
        title: quantity(name, problem).title,
      })),
    );
    this.errors.draw(
      convergenceFigure(
        curves.map((curve) => ({ ...curve, key })),
        this.#measure.offer(MEASURES),
        quantity(key, problem).title,
      ),
      "There are no errors to plot.",
    );
    this.#drawSteps(curves);
    this.#note.textContent =
      runs.length > curves.length
        ? `${curves.length} of ${count(runs.length)} jobs are drawn, evenly spread. ` +
          "Tick others in the list of jobs to compare them."
        : "";
    const hasErrors = keys.includes("error_p");
    const shown = keys.filter(
      (name) => !LEFT_TO_THE_JOB.includes(name) && !(hasErrors && name.startsWith("estimate")),
    );
    this.#table.show(
      [...this.#leadColumns(runs, paths), ...resultColumns(shown, problem)],
      runs.map(({ finest }) => finest),
    );
  }

  /** @param {Run[]} runs @param {string[]} paths */
  #curves(runs, paths) {
    const telling = tellingPaths(paths, runs);
    return evenlySpread(runs, MOST_CURVES).map(({ rows, finest }, index) => {
      const settings = settingsLabel(this.schema, telling, finest) || finest.name;
      return { rows, index, label: shortened(`#${finest.job} ${settings ?? ""}`) };
    });
  }

  /** @param {{label: string, index: number, rows: Row[]}[]} curves */
  #drawSteps(curves) {
    const rows = curves.flatMap((curve) => curve.rows);
    const counts = rows.map((row) => row.iterations);
    const log = Math.min(...counts) > 0 && Math.max(...counts) > 100 * Math.min(...counts);
    this.steps.draw(
      {
        x: { title: "Level", marks: new Map(rows.map(({ level }) => [level, String(level)])) },
        y: { title: "Steps", log, whole: true, fromZero: !log },
        series: curves.map(({ rows: own, ...style }) => ({
          ...style,
          points: own.map((row) => ({ x: row.level, y: row.iterations })),
        })),
      },
      "No level is finished.",
    );
  }

  /**
   * @param {Run[]} runs
   *
   * @param {string[]} paths
   *
   * @returns {import("../ui/table.js").Column<Row>[]}
   */
  #leadColumns(runs, paths) {
    const namesDiffer = runs.some(({ finest }) => finest.name !== runs[0].finest.name);
    /** @param {Row} row */
    const job = (row) => [
      h(
        "a",
        { href: href(`/jobs/${row.job}`), id: `job-${row.job}`, title: row.name },
        shortened(`#${row.job} ${(namesDiffer && row.name) || ""}`),
      ),
      row.status !== "succeeded" && [" ", statusBadge({ status: row.status })],
    ];
    return [
      { key: "job", heading: "Job", cell: job },
      ...paths.map((path) => ({
        key: path,
        heading: pathTitle(this.schema, path),
        hint: path,
        style: "setting",
        cell: (/** @type {Row} */ row) => datum(row[path], (value) => shortened(specValue(value))),
      })),
    ];
  }
}
