// One job, live: its table, plots, solution and outputs, or why it failed.
import { api } from "../lib/api.js";
import { fill, filler, h } from "../lib/dom.js";
import { download } from "../lib/export.js";
import { Follower, isActive } from "../lib/follow.js";
import { duration, memory, moment, power } from "../lib/format.js";
import { pretty } from "../lib/json.js";
import { href } from "../lib/route.js";
import { describeSpec, loadSchema } from "../lib/schema.js";
import { throttled } from "../lib/timing.js";
import { convergenceFigure, MEASURES } from "../plot/convergence.js";
import { historyFigure } from "../plot/history.js";
import { Plot } from "../plot/plot.js";
import { quantity } from "../results/columns.js";
import { warningNotices } from "../results/doubts.js";
import { LevelTables } from "../results/level-tables.js";
import { outputsCard } from "../results/outputs.js";
import { progress } from "../results/progress.js";
import { solutionCard } from "../results/solution.js";
import { downloadButton, pinButton, workActions } from "../ui/actions.js";
import {
  card,
  codeBlock,
  copyButton,
  facts,
  notice,
  pageHeader,
  Picker,
  statusBadge,
} from "../ui/widgets.js";

const PROGRESS_MILLISECONDS = 100;
/** A long history takes a while to draw. */
const REDRAW_MILLISECONDS = 300;
const MOST_DECADES_APART = 3;

/**
 * The server's message gives the cause and the cure.
 *
 * @type {Record<string, string>}
 */
const FAILURES = {
  diverged: "The iteration diverged",
  stagnated: "The iteration stagnated",
  "iteration-limit": "A level took too many steps",
  "time-limit": "The job ran out of time",
  "memory-limit": "The job ran out of memory",
  "non-finite": "A value is not finite",
  singular: "The system is singular",
  "incompatible-data": "The data contradict each other",
  "target-not-met": "The target error was not reached",
};

/** @param {Job} job @param {Schema} schema @param {Child} pinner */
function header(job, schema, pinner) {
  return pageHeader(
    job.name || `Job ${job.id}`,
    [
      job.spec.description && h("p", { class: "description" }, job.spec.description),
      facts(...describeSpec(schema, job.spec)),
      facts(
        h("span", { role: "status" }, statusBadge(job)),
        job.name && `#${job.id}`,
        job.owner,
        moment(job.created),
        job.seconds != null && duration(job.seconds),
        job.peak_memory_mb != null && memory(job.peak_memory_mb),
        job.study != null && h("a", { href: href(`/studies/${job.study}`) }, `Study ${job.study}`),
      ),
    ],
    [job.levels.length > 0 && pinner, workActions("job", job)],
  );
}

/** @param {Job} job */
function notices(job) {
  const { status, error, attempts, levels } = job;
  const kept = levels.length > 0 && "The levels that were finished are below.";
  return [
    status === "failed" &&
      error &&
      notice(
        "failure",
        h("h2", {}, FAILURES[error.code] ?? "The job failed"),
        h("p", {}, error.message),
        h("p", { class: "note" }, "Code ", h("code", {}, error.code), ". ", kept),
      ),
    status === "cancelled" && notice("info", "This job was cancelled. ", kept),
    attempts > 1 && notice("info", "The server restarted, so this job was started again."),
    warningNotices(job),
  ];
}

/**
 * In units such as metres and pascals the two estimates lie so far apart that both would look flat.
 * The pressure's is then drawn beside the other, times a power of ten.
 *
 * @param {Row[]} levels
 */
function pressureFactor(levels) {
  const row = levels.find(({ estimate_u: u, estimate_p: p }) => u > 0 && p > 0);
  const decades = row ? Math.round(Math.log10(row.estimate_u / row.estimate_p)) : 0;
  return Math.abs(decades) > MOST_DECADES_APART ? 10 ** decades : 1;
}

/**
 * The true errors, or else their estimates, dashed. Rings mark those of the reference.
 *
 * @param {Job} job
 *
 * @param {string} measure
 *
 * @param {Row[]} beside its levels with the reference's columns
 */
function errorFigure({ levels, spec }, measure, beside) {
  const keys = spec.problem.exact ? ["error_u", "error_p"] : ["estimate_u", "estimate_p"];
  if (spec.output?.l2_error) keys.push("error_u_l2");
  const curves = keys.map((key, index) => ({
    key,
    rows: levels,
    label: quantity(key, spec.problem.type).title,
    index,
    dashed: key.startsWith("estimate"),
  }));
  const factor = spec.problem.exact ? 1 : pressureFactor(levels);
  const scaled = (/** @type {string} */ key, /** @type {Row[]} */ rows) =>
    rows.map((row) => ({ ...row, [key]: factor * row[key] }));
  if (factor !== 1) {
    curves[1].label += ` × ${power(factor)}`;
    curves[1].rows = scaled("estimate_p", levels);
  }
  // The reference's work and time are not ours, so it has no place on those axes.
  const others = (["h", "unknowns"].includes(measure) ? curves : []).map(
    ({ key, label, index }) => ({
      key: `${key}.reference`,
      rows: scaled("estimate_p.reference", beside),
      label: `${label}, reference`,
      index,
      unjoined: true,
      ringed: true,
    }),
  );
  return convergenceFigure([...curves, ...others], measure, "Error");
}

/** @param {Job} job which has matrices */
function matricesCard(job) {
  const save = () => download(`v1/jobs/${job.id}/matrices.tar`, `job-${job.id}-matrices.tar`);
  return card(
    "Matrices",
    downloadButton("TAR", save),
    h(
      "p",
      { class: "note" },
      `The system A u + Bᵀp = f, B u − C p = g of level ${job.levels.at(-1)?.level} for the free ` +
        "unknowns, and the pressures' mass matrix M, as Matrix Market files.",
    ),
  );
}

/** @param {Job} job */
function specCard(job) {
  const text = pretty(job.spec);
  return card(
    "Spec, with all defaults",
    copyButton("Copy", () => text),
    h("div", { class: "filling" }, codeBlock(text)),
  );
}

/** @param {Page} page */
export async function jobView({ root, id, signal }) {
  const path = `v1/jobs/${id}`;
  const [first, schema] = await Promise.all([api.get(path, signal), loadSchema(signal)]);
  const redraw = throttled(draw, REDRAW_MILLISECONDS, signal);
  const tick = throttled(showProgress, PROGRESS_MILLISECONDS, signal);
  const follower = new Follower(first, () => (follower.ended ? draw() : redraw()));
  const [top, messages] = [h("div"), h("div")];
  const [answer, ending] = [h("div", { class: "contents" }), h("div", { class: "contents" })];
  const [fillTop, fillMessages] = [top, messages].map(filler);
  const [fillAnswer, fillEnding] = [answer, ending].map(filler);
  const errors = new Plot(`job-${id}-errors`, signal);
  const history = new Plot(`job-${id}-history`, signal);
  const measure = new Picker("x", "Against", drawErrors);
  const tables = new LevelTables(follower, drawErrors, signal);
  const pinner = pinButton(first.id, signal);

  function showProgress() {
    fill(tables.status, progress(follower));
    if (follower.job.status === "running") tick();
  }

  function drawErrors() {
    const { job } = follower;
    errors.draw(
      errorFigure(job, measure.offer(MEASURES), tables.beside),
      isActive(job) ? "The errors appear as levels finish." : "There are no errors to plot.",
    );
  }

  function draw() {
    const { job, steps, ended } = follower;
    const headed = [job.status, job.queue_position, job.seconds, job.levels.length > 0];
    fillTop(headed, () => header(job, schema, pinner));
    fillMessages([job.status, job.warnings, job.doubts, job.attempts], () => notices(job));
    showProgress();
    tables.show(job);
    drawErrors();
    history.draw(historyFigure(steps), ended ? "No steps were recorded." : "Waiting for steps…");
    // With an exact solution the question is the method's error. Without one it is the solution.
    const solution = () => [outputsCard(job), job.has_solution && solutionCard(job, signal)];
    fillAnswer(isActive(job), () => !job.spec.problem.exact && solution());
    fillEnding(isActive(job), () => [
      job.spec.problem.exact && solution(),
      job.has_matrices && matricesCard(job),
      specCard(job),
    ]);
  }

  const saveHistory = () => download(`${path}/iterations?format=csv`, `job-${id}-history.csv`);
  fill(
    root,
    top,
    messages,
    h(
      "div",
      { class: "cards" },
      answer,
      tables.cards,
      card(
        "Convergence",
        errors.saveButtons,
        h("div", { class: "options" }, measure.element),
        errors.element,
      ),
      card(
        "Residual history",
        [downloadButton("CSV", saveHistory), history.saveButtons],
        history.element,
      ),
      ending,
    ),
  );
  draw();
  await follower.run(signal);
}
