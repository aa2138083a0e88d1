// Several jobs side by side: overlaid plots, a table of what differs, and their reference.
import { fill, h } from "../lib/dom.js";
import { withBackdrop } from "../plot/backdrop.js";
import { convergenceFigure, MEASURES } from "../plot/convergence.js";
import { Plot } from "../plot/plot.js";
import { Sheet } from "../ui/sheet.js";
import { card, Picker, wide } from "../ui/widgets.js";
import { filledKeys, quantity, resultColumns } from "./columns.js";
import { differencesTable, jobColumn, settingColumns } from "./differences.js";
import { doubtColumns, reasonColumns } from "./doubts.js";
import { quantityColumns } from "./quantities.js";
import { ReferenceCard } from "./reference.js";
import { labelPaths, runsOf, settingsLabel, shortened, specPaths } from "./runs.js";
import { TradeOff } from "./trade-off.js";
import { undrawnNote } from "./undrawn.js";

const MOST_SETTING_COLUMNS = 3;
const ERRORS = ["error_u", "error_u_l2", "error_p", "estimate_u", "estimate_p", "residual"];
const SPARE = /^(h|residual|omega|gamma|delta|rho|delta_threshold|total_.*)$/;
const DETAILS = { details: "true" };

/** @typedef {import("./runs.js").Run} Run */

export class Comparison {
  /** @type {() => void} */
  #redraw = () => {};
  #error = new Picker("y", "Show", () => this.#redraw());
  #measure = new Picker("x", "against", () => this.#redraw());
  #rows = new Picker("rows", "On", () => this.#redraw());
  #differences = h("div", { class: "contents" });
  #errorsNote = h("p", { class: "note" });
  #stepsNote = h("p", { class: "note" });
  #sheet;
  #tradeOff;

  /**
   * @param {Schema} schema
   *
   * @param {import("../ui/sheet.js").Source} source of the tidy table
   *
   * @param {() => void} reload called when the user chooses another reference
   *
   * @param {AbortSignal} signal
   */
  constructor(schema, source, reload, signal) {
    this.schema = schema;
    this.errors = new Plot(`${source.stem}-errors`, signal);
    this.steps = new Plot(`${source.stem}-steps`, signal);
    this.reference = new ReferenceCard(source, reload, signal);
    this.#tradeOff = new TradeOff(schema, source.stem, signal);
    this.#sheet = new Sheet("Jobs", source, {
      key: "columns",
      paged: true,
      tools: this.#rows.element,
    });
    this.cards = [
      this.reference.element,
      this.#tradeOff.element,
      card(
        "Convergence",
        this.errors.saveButtons,
        h("div", { class: "options" }, this.#error.element, this.#measure.element),
        this.errors.element,
        this.#errorsNote,
      ),
      card("Steps per level", this.steps.saveButtons, this.steps.element, this.#stepsNote),
      this.#sheet.element,
      this.#differences,
    ];
  }

  /**
   * Reads the tidy table, which has every job.
   *
   * @param {Json} reference of the jobs' specs, if they have one
   */
  async load(reference) {
    const rows = (await this.reference.load(reference, { query: DETAILS })) ?? [];
    return { runs: runsOf(rows), paths: specPaths(rows) };
  }

  /**
   * @param {Run[]} runs
   *
   * @param {string[]} paths that differ
   *
   * @param {string | undefined} problem
   */
  show(runs, paths, problem) {
    const jobs = runs.map(({ finest }) => finest);
    const telling = labelPaths(
      paths,
      jobs.filter(({ level }) => level != null),
    );
    const curves = runs.map(({ rows, finest }) => {
      const settings = settingsLabel(this.schema, telling, finest) || finest.name;
      return { rows, label: shortened(`#${finest.job} ${settings ?? ""}`) };
    });
    this.#redraw = () => {
      this.#drawErrors(runs, curves, problem);
      this.#showTables(runs, paths, problem);
    };
    this.#redraw();
    this.#drawSteps(runs, curves);
    this.#tradeOff.show(runs, paths, problem);
    const lead = [jobColumn(jobs), ...settingColumns(this.schema, telling)];
    this.reference.show(
      runs.flatMap(({ rows }) => rows),
      lead,
      problem,
    );
  }

  /**
   * @param {Run[]} runs
   *
   * @param {string[]} paths
   *
   * @param {string | undefined} problem
   */
  #showTables(runs, paths, problem) {
    const jobs = runs.map(({ finest }) => finest);
    const levels = this.#rows.offer([
      { name: "last", title: "the finest level" },
      { name: "all", title: "every level" },
    ]);
    const rows =
      levels === "last" ? jobs : runs.flatMap((run) => [...run.rows.slice(0, -1), run.finest]);
    const [haveErrors, haveFactors] = ["error_p", "convergence_factor"].map((key) =>
      jobs.every((job) => job[key] != null || job.level == null),
    );
    const results = resultColumns(filledKeys(rows), problem).map(({ key = "", ...column }) => ({
      ...column,
      key,
      spare:
        SPARE.test(key) ||
        (key === "convergence_factor" && !haveFactors) ||
        (haveErrors && key.startsWith("estimate")),
    }));
    const apart = paths.length > MOST_SETTING_COLUMNS && paths.length >= jobs.length;
    const settings = settingColumns(this.schema, paths).map((column) => ({
      ...column,
      spare: apart,
    }));
    const columns = [
      jobColumn(jobs),
      ...doubtColumns(jobs),
      ...settings,
      ...results.slice(0, 1),
      ...quantityColumns(rows),
      ...results.slice(1),
      ...reasonColumns(jobs),
    ];
    this.#sheet.show(columns, rows, { ...DETAILS, levels });
    fill(
      this.#differences,
      apart && wide(card("What differs", null, differencesTable(paths, jobs))),
    );
  }

  /**
   * @param {Run[]} runs
   *
   * @param {{label: string, rows: Row[]}[]} curves
   *
   * @param {string | undefined} problem
   */
  #drawErrors(runs, curves, problem) {
    const keys = filledKeys(runs.map(({ finest }) => finest));
    const key = this.#error.offer(
      ERRORS.filter((name) => keys.includes(name)).map((name) => ({
        name,
        title: quantity(name, problem).title,
      })),
    );
    const drawn = curves.filter(({ rows }) => rows.some((row) => row[key] > 0));
    const figure = convergenceFigure(
      drawn.map((curve) => ({ ...curve, key })),
      this.#measure.offer(MEASURES),
      quantity(key, problem).title,
      withBackdrop,
    );
    this.errors.draw(figure, "There are no errors to plot.");
    fill(
      this.#errorsNote,
      undrawnNote(
        runs,
        drawn.map(({ rows }) => rows[0]),
      ),
    );
  }

  /** @param {Run[]} runs @param {{label: string, rows: Row[]}[]} curves */
  #drawSteps(runs, curves) {
    const rows = curves.flatMap((curve) => curve.rows);
    const counts = [...new Set(rows.map((row) => row.iterations))];
    const log = Math.min(...counts) > 0 && Math.max(...counts) > 100 * Math.min(...counts);
    const series = curves
      .filter((curve) => curve.rows.length > 0)
      .map(({ rows: own, label }) => ({
        label,
        points: own.map((row) => ({ x: row.level, y: row.iterations, label })),
      }));
    this.steps.draw(
      {
        x: { title: "Level", marks: new Map(rows.map(({ level }) => [level, String(level)])) },
        y: { title: "Steps", log, whole: true, fromZero: !log },
        series: withBackdrop(series),
      },
      "No level is finished.",
    );
    fill(this.#stepsNote, undrawnNote(runs, rows));
  }
}
