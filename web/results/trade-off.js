// The card that plots each job's final error against all that it cost, and marks the best jobs.
import { fill, h } from "../lib/dom.js";
import { count, scientific } from "../lib/format.js";
import { href } from "../lib/route.js";
import { evenlySpread, withBackdrop } from "../plot/backdrop.js";
import { Plot } from "../plot/plot.js";
import { table } from "../ui/table.js";
import { card, Picker, wide } from "../ui/widgets.js";
import { filledKeys, outputKeys, quantity } from "./columns.js";
import { doubtBadges } from "./doubts.js";
import { jobMark, labelPaths, settingsLabel, shortened } from "./runs.js";
import { doubtedNote, undrawnNote } from "./undrawn.js";

const ERRORS = ["error_u", "error_p", "error_u_l2", "estimate_u", "estimate_p"];
const COSTS = ["total_work", "total_seconds"];
const MOST_LISTED = 8;
/** The fields that say what is solved, and not how. */
const QUESTION = /^(problem|parameters)\b|^domain(\.type)?$/i;

/**
 * The points that no other beats in one coordinate without losing in the other, from left to right.
 *
 * @template {Point} P
 *
 * @param {P[]} points
 */
function paretoFront(points) {
  /** @type {P[]} */
  const front = [];
  for (const point of points.toSorted((a, b) => a.x - b.x || a.y - b.y)) {
    const last = front.at(-1);
    if (!last || point.y < last.y || (point.y === last.y && point.x === last.x)) front.push(point);
  }
  return front;
}

/** @param {Row[]} jobs @param {string | undefined} problem */
function errorChoices(jobs, problem) {
  const known = filledKeys(jobs);
  const titled = (/** @type {string} */ name) => ({ name, title: quantity(name, problem).title });
  const [exact, estimated] = ["error", "estimate"].map((kind) =>
    ERRORS.filter((key) => key.startsWith(kind) && known.includes(key)).map(titled),
  );
  const bars = outputKeys(jobs)
    .map((key) => ({ name: `${key}.estimate`, title: `Estimated error of ${key}` }))
    .filter(({ name }) => jobs.some((job) => job[name] != null));
  return [...exact, ...bars, ...estimated];
}

export class TradeOff {
  /** @type {() => void} */
  #redraw = () => {};
  #error = new Picker("error", "Show", () => this.#redraw());
  #cost = new Picker("cost", "against", () => this.#redraw());
  #best = h("div", { class: "panel best" });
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
    this.plot = new Plot(`${stem}-cost`, signal);
    const options = h("div", { class: "options" }, this.#error.element, this.#cost.element);
    const figure = h("div", { class: "panel" }, options, this.plot.element, this.#note);
    const panels = h("div", { class: "panels" }, figure, this.#best);
    this.element = wide(card("Error against cost", this.plot.saveButtons, panels));
  }

  /**
   * @param {import("./runs.js").Run[]} runs
   *
   * @param {string[]} paths that differ
   *
   * @param {string | undefined} problem
   */
  show(runs, paths, problem) {
    this.#redraw = () => this.show(runs, paths, problem);
    const ended = runs.map(({ finest }) => finest).filter(({ status }) => status === "succeeded");
    const errors = errorChoices(ended, problem);
    const key = this.#error.offer(errors);
    // A step of multigrid costs what its sweeps do, so its count is a poor measure.
    const costs = ended.some((job) => job.work_units != null) ? COSTS.toReversed() : COSTS;
    const cost = this.#cost.offer(
      costs.map((name) => ({ name, title: quantity(name, problem).title })),
    );
    const jobs = ended.filter((job) => job[key] > 0);
    const telling = labelPaths(paths, jobs);
    const points = jobs.map((job) => ({
      ...jobMark(job, settingsLabel(this.schema, telling, job)),
      x: job[cost],
      y: job[key],
      job,
    }));
    // Choices, such as the algorithm, get colours. Numbers, such as a constant, only move a point.
    const choices = telling.filter((path) => jobs.some((job) => typeof job[path] === "string"));
    const groups = Map.groupBy(points, ({ job }) => settingsLabel(this.schema, choices, job));
    const series = [...groups].map(([label, own]) => ({
      label: shortened(label) || "Jobs",
      points: own,
      unjoined: true,
    }));
    const front = paretoFront(points);
    const [x, y] = [cost, key].map((name) => ({
      title: errors.find((error) => error.name === name)?.title ?? quantity(name, problem).title,
      log: true,
    }));
    this.plot.draw(
      { x, y, series: [...withBackdrop(series), { label: "Best", points: front, ringed: true }] },
      "No job has an error, or an estimate of it, yet.",
    );
    const notes = ["A ring marks one of the best. ", doubtedNote(jobs), undrawnNote(runs, jobs)];
    fill(this.#note, jobs.length > 0 && notes);
    this.#best.hidden = front.length === 0;
    this.#listBest(front, telling, cost);
  }

  /** @param {(Point & {job: Row})[]} front @param {string[]} telling @param {string} cost */
  #listBest(front, telling, cost) {
    const { word, print = count } = quantity(cost, undefined);
    const listed = evenlySpread(front, MOST_LISTED);
    /** @param {{job: Row}} point */
    const name = ({ job: row }) => [
      h("a", { href: href(`/jobs/${row.job}`) }, `#${row.job}`),
      " ",
      shortened(settingsLabel(this.schema, telling, row) || (row.name ?? "")).replaceAll(
        " = ",
        "\u00a0=\u00a0",
      ),
      doubtBadges(row.job, row.doubts ? row.doubts.split(" ") : []),
    ];
    fill(
      this.#best,
      h("h3", {}, "The best jobs"),
      h(
        "p",
        { class: "note" },
        "No other job is both cheaper and more accurate. ",
        telling.some((path) => QUESTION.test(path)) &&
          "But the jobs solve different problems, so this need not show the best method. ",
        front.length > listed.length && `Here are ${listed.length} of the ${count(front.length)}.`,
      ),
      table(
        "The best jobs",
        [
          { heading: "Job", cell: name },
          { heading: word, style: "number", cell: ({ x }) => print(x) },
          { heading: "Error", style: "number", cell: ({ y }) => scientific(y, 4) },
        ],
        listed,
      ),
    );
  }
}
