// One job, live: its table, plots, solution and outputs, or why it failed.
import { api } from "../lib/api.js";
import { fill, filler, h } from "../lib/dom.js";
import { download } from "../lib/export.js";
import { Follower, isActive } from "../lib/follow.js";
import { count, duration, memory, moment, scientific } from "../lib/format.js";
import { pretty } from "../lib/json.js";
import { href } from "../lib/route.js";
import { describeSpec, loadSchema } from "../lib/schema.js";
import { throttled } from "../lib/timing.js";
import { convergenceFigure, MEASURES } from "../plot/convergence.js";
import { historyFigure } from "../plot/history.js";
import { Plot } from "../plot/plot.js";
import { filledKeys, quantity, resultColumns } from "../results/columns.js";
import { warningNotices } from "../results/doubts.js";
import { outputsCard } from "../results/outputs.js";
import { quantitiesByLevel } from "../results/quantities.js";
import { solutionCard } from "../results/solution.js";
import { downloadButton, tableDownloads, workActions } from "../ui/actions.js";
import { table } from "../ui/table.js";
import {
  card,
  codeBlock,
  copyButton,
  facts,
  notice,
  pageHeader,
  Picker,
  statusBadge,
  wide,
} from "../ui/widgets.js";

const REDRAW_MILLISECONDS = 150;
/** Past this, estimates of errors that are known are left to the downloads. */
const MOST_COLUMNS = 14;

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

/** @param {Job} job @param {Schema} schema */
function header(job, schema) {
  return pageHeader(
    job.name || `Job ${job.id}`,
    [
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
    workActions("job", job),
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

/** @param {Follower} follower */
function progress({ job, steps }) {
  if (!isActive(job)) return null;
  const { first, last } = job.spec.levels;
  const step = steps.at(-1);
  const level = first + job.levels.length;
  const doing = level > last ? "Finishing…" : `Level ${level} of ${first}–${last}`;
  const waiting =
    job.waiting ?? `Waiting for a worker, at place ${job.queue_position} in the queue.`;
  return h(
    "div",
    { class: "progress" },
    h("progress", { max: last - first + 1, value: job.levels.length, "aria-label": "Levels done" }),
    h(
      "p",
      {},
      job.status === "queued" ? waiting : doing,
      step &&
        step.level === level && [
          `, step ${count(step.iteration)}, residual `,
          scientific(step.residual ?? 0),
        ],
    ),
  );
}

/** @param {Job} job */
function levelTable(job) {
  if (job.levels.length === 0) {
    return h(
      "p",
      { class: "note" },
      isActive(job) ? "Rows appear here as levels finish." : "No level was finished.",
    );
  }
  // A cascadic method takes too few steps on a level to have a convergence factor.
  const keys = filledKeys(job.levels).filter(
    (key) => key !== "convergence_factor" || !job.spec.level_change,
  );
  const crowded = keys.length > MOST_COLUMNS && keys.includes("error_p");
  const shown = keys.filter((key) => !(crowded && key.startsWith("estimate")));
  return [
    table("Levels", resultColumns(shown, job.spec.problem.type), job.levels),
    quantitiesByLevel(job.levels),
  ];
}

/**
 * The true errors, or else their estimates, dashed.
 *
 * @param {Job} job
 *
 * @param {string} measure
 */
function errorFigure({ levels, spec }, measure) {
  const keys = spec.problem.exact ? ["error_u", "error_p"] : ["estimate_u", "estimate_p"];
  if (spec.output?.l2_error) keys.push("error_u_l2");
  const curves = keys.map((key, index) => ({
    key,
    rows: levels,
    label: quantity(key, spec.problem.type).title,
    index,
    dashed: key.startsWith("estimate"),
  }));
  return convergenceFigure(curves, measure, "Error");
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
  const follower = new Follower(first, throttled(draw, REDRAW_MILLISECONDS, signal));
  const [top, messages, status, levels] = [h("div"), h("div"), h("div"), h("div")];
  const [fillTop, fillMessages, fillLevels] = [top, messages, levels].map(filler);
  const errors = new Plot(`job-${id}-errors`, signal);
  const history = new Plot(`job-${id}-history`, signal);
  const measure = new Picker("x", "against", draw);
  const ending = h("div", { class: "contents" });
  const fillEnding = filler(ending);

  function draw() {
    const { job, steps, ended } = follower;
    const active = isActive(job);
    fillTop([job.status, job.queue_position, job.seconds], () => header(job, schema));
    fillMessages([job.status, job.warnings, job.doubts, job.attempts], () => notices(job));
    fill(status, progress(follower));
    fillLevels([active, job.levels], () => levelTable(job));
    errors.draw(
      errorFigure(job, measure.offer(MEASURES)),
      active ? "The errors appear as levels finish." : "There are no errors to plot.",
    );
    history.draw(historyFigure(steps), ended ? "No steps were recorded." : "Waiting for steps…");
    fillEnding(active, () => [
      outputsCard(job),
      job.has_solution && solutionCard(job, signal),
      job.has_matrices && matricesCard(job),
      specCard(job),
    ]);
  }

  const levelsCard = card("Levels", tableDownloads(`${path}/levels`, `job-${id}`), status, levels);
  const saveHistory = () => download(`${path}/iterations?format=csv`, `job-${id}-history.csv`);
  fill(
    root,
    top,
    messages,
    h(
      "div",
      { class: "cards" },
      wide(levelsCard),
      card("Convergence", [measure.element, errors.saveButton], errors.element),
      card(
        "Residual history",
        [downloadButton("CSV", saveHistory), history.saveButton],
        history.element,
      ),
      ending,
    ),
  );
  draw();
  await follower.run(signal);
}
