// One study, live: its progress, its results by parameter, and its jobs compared.
import { api } from "../lib/api.js";
import { fill, filler, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { count, moment, plural } from "../lib/format.js";
import { same } from "../lib/json.js";
import { href } from "../lib/route.js";
import { loadSchema, pathTitle } from "../lib/schema.js";
import { inTurn, untilVisible } from "../lib/timing.js";
import { Comparison } from "../results/comparison.js";
import { doubtedRunsNotice } from "../results/doubts.js";
import { Sweep } from "../results/sweep.js";
import { workActions } from "../ui/actions.js";
import { facts, loading, notice, pageHeader, statusBadge } from "../ui/widgets.js";

/** A larger study is asked for its table less often. */
const JOBS_PER_SECOND_OF_WAITING = 400;

/** @param {Study} study @param {Schema} schema */
function variedFields({ vary }, schema) {
  return Object.keys(vary)
    .map((path) => pathTitle(schema, path))
    .join(" × ");
}

/** @param {Study} study @param {Schema} schema */
function header(study, schema) {
  const { id, progress } = study;
  const jobs = (/** @type {string} */ text, status = "") =>
    h("a", { href: href("/jobs", { study: id, status }), id: `jobs-${status}` }, text);
  const states = /** @type {Status[]} */ ([
    "succeeded",
    "running",
    "queued",
    "failed",
    "cancelled",
  ]);
  const done = progress.total - progress.queued - progress.running;
  return [
    pageHeader(
      study.name || `Study ${id}`,
      [
        study.base.description && h("p", { class: "description" }, study.base.description),
        facts(jobs(plural(progress.total, "job")), `Varies ${variedFields(study, schema)}`),
        facts(
          h("span", { role: "status" }, statusBadge(study)),
          study.name && `Study ${id}`,
          study.owner,
          moment(study.created),
          ...states.map(
            (status) =>
              progress[status] % progress.total > 0 &&
              jobs(`${count(progress[status])} ${status}`, status),
          ),
        ),
      ],
      workActions("study", study),
    ),
    isActive(study) &&
      h(
        "div",
        { class: "progress" },
        h("progress", { max: progress.total, value: done, "aria-label": "Jobs done" }),
      ),
    progress.failed > 0 &&
      notice(
        "warning",
        jobs(plural(progress.failed, "job"), "failed"),
        " failed. The table of jobs, below, says why, and what to try.",
      ),
  ];
}

/**
 * Where it varies, each job has its own source and note.
 *
 * @param {Study} study
 */
function referenceOf({ base, vary }) {
  const varies = Object.keys(vary).some((path) => /^reference/i.test(path));
  return varies ? { source: "Each job's own reference" } : base.reference;
}

/** @param {Page} page */
export async function studyView({ root, id, signal }) {
  const path = `v1/studies/${id}`;
  const [schema, first] = await Promise.all([loadSchema(signal), api.get(path, signal)]);
  /** @type {Study} */
  let study = first;
  const source = { path: `${path}/levels`, stem: `study-${id}` };
  const [top, doubts, body] = [h("div"), h("div"), h("div", {}, loading())];
  const [fillTop, fillBody] = [top, body].map(filler);
  fill(root, top, doubts, body);

  const showResults = inTurn(async () => {
    const { runs, paths } = await comparison.load(referenceOf(study));
    if (isActive(study) && runs.every(({ rows, finest }) => !rows.length && !finest.failure)) {
      fillBody("waiting", () => loading("Results appear here as jobs finish."));
      return;
    }
    fillBody("results", () => h("div", { class: "cards" }, sweep.element, comparison.cards));
    const { problem = "stokes" } = study.base;
    const type = paths.includes("problem") ? undefined : String(problem.type ?? problem);
    fill(doubts, doubtedRunsNotice(runs));
    sweep.show(runs, paths, type);
    comparison.show(runs, paths, type);
  });
  const sweep = new Sweep(schema, source.stem, signal);
  const comparison = new Comparison(schema, source, showResults, signal);

  const wait = Math.ceil(study.progress.total / JOBS_PER_SECOND_OF_WAITING);
  for (let shown = null; ;) {
    fillTop(study.progress, () => header(study, schema));
    if (!same(study.progress, shown)) await showResults();
    if (!isActive(study)) return;
    shown = study.progress;
    await untilVisible(signal);
    study = await api.get(`${path}?wait=${wait}`, signal);
  }
}
