// Several jobs side by side: overlaid plots, and a table of what differs.
import { fill, h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { convergenceFigure, MEASURES } from "../plot/convergence.js";
import { Plot } from "../plot/plot.js";
import { PagedTable } from "../ui/table.js";
import { card, Picker, wide } from "../ui/widgets.js";
import { filledKeys, quantity, resultColumns } from "./columns.js";
import { differencesTable, jobColumn, settingColumns } from "./differences.js";
import { doubtColumns } from "./doubts.js";
import { quantityColumns } from "./quantities.js";
import { evenlySpread, settingsLabel, shortened, tellingPaths } from "./runs.js";

const MOST_CURVES = 10;
const MOST_SETTING_COLUMNS = 3;
const ERRORS = ["error_u", "error_u_l2", "error_p", "estimate_u", "estimate_p", "residual"];
const LEFT_TO_THE_JOB = ["h", "residual", "omega", "gamma", "delta", "rho", "delta_threshold"];

/** @typedef {import("./runs.js").Run} Run */

export class Comparison {
  /**
   * The error bars of the jobs that have ended, by id.
   *
   * @type {Map<number, Record<string, ErrorBar> | undefined>}
   */
  bars = new Map();
  /** @type {() => void} */
  #redraw = () => {};
  #error = new Picker("y", "Show", () => this.#redraw());
  #measure = new Picker("x", "against", () => this.#redraw());
  #table = new PagedTable("The jobs on their finest levels");
  #differences = h("div", { class: "contents" });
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
    const jobs = card("On the finest level", downloads, this.#table.element);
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
      this.#differences,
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
    this.#showTables(
      runs.map(({ finest }) => finest),
      paths,
      problem,
    );
  }

  /**
   * @param {Row[]} jobs
   *
   * @param {string[]} paths
   *
   * @param {string | undefined} problem
   */
  #showTables(jobs, paths, problem) {
    const allHaveErrors = jobs.every((job) => job.error_p != null);
    const keys = filledKeys(jobs).filter(
      (key) => !LEFT_TO_THE_JOB.includes(key) && !(allHaveErrors && key.startsWith("estimate")),
    );
    const apart = paths.length > MOST_SETTING_COLUMNS && paths.length >= jobs.length;
    const settings = settingColumns(this.schema, apart ? [] : paths);
    this.#table.show(
      [
        jobColumn(jobs),
        ...doubtColumns(jobs),
        ...settings,
        ...resultColumns(keys.slice(0, 1), problem),
        ...quantityColumns(jobs, this.bars),
        ...resultColumns(keys.slice(1), problem),
      ],
      jobs,
    );
    fill(
      this.#differences,
      apart && wide(card("What differs", null, differencesTable(paths, jobs))),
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
}
