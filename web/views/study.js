// One study, live: its progress, its results by parameter, and its jobs compared.
import { api } from "../lib/api.js";
import { fill, filler, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { count, moment, plural } from "../lib/format.js";
import { same } from "../lib/json.js";
import { href, withQuery } from "../lib/route.js";
import { loadSchema, pathTitle } from "../lib/schema.js";
import { untilVisible } from "../lib/timing.js";
import { Comparison } from "../results/comparison.js";
import { doubtedRunsNotice } from "../results/doubts.js";
import { runsOf, specPaths } from "../results/runs.js";
import { Sweep } from "../results/sweep.js";
import { tableDownloads, workActions } from "../ui/actions.js";
import { emptyState, facts, loading, notice, pageHeader, statusBadge } from "../ui/widgets.js";

/** A larger study is asked for its table less often. */
const JOBS_PER_SECOND_OF_WAITING = 400;

/** @param {Study} study @param {Schema} schema */
export function variedFields({ vary }, schema) {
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
        facts(jobs(plural(progress.total, "job")), variedFields(study, schema)),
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
        " failed. Each says why, and what to try.",
      ),
  ];
}

/**
 * The tidy table has only levels, so the error bars come from the jobs themselves.
 *
 * @param {Study} study
 *
 * @param {AbortSignal} signal
 */
async function loadBars({ id, base, vary }, signal) {
  /** @type {Comparison["bars"]} */
  const bars = new Map();
  let more = /probes|boundaries|integrals|stream_function/i.test(
    JSON.stringify([base.output, vary]),
  );
  for (let after = null; more; more = after !== null) {
    /** @type {{jobs: Job[], next: number | null}} */
    const page = await api.get(withQuery("v1/jobs", { study: id, limit: 1000, after }), signal);
    for (const job of page.jobs) bars.set(job.id, job.outputs?.quantities);
    after = page.next;
  }
  return bars;
}

/** @param {Page} page */
export async function studyView({ root, id, signal }) {
  const path = `v1/studies/${id}`;
  const schema = await loadSchema(signal);
  /** @type {Study} */
  let study = await api.get(path, signal);
  const stem = `study-${id}`;
  const sweep = new Sweep(schema, stem, signal);
  const comparison = new Comparison(schema, stem, tableDownloads(`${path}/levels`, stem), signal);
  const [top, doubts, body] = [h("div"), h("div"), h("div", {}, loading())];
  const [fillTop, fillBody] = [top, body].map(filler);
  fill(root, top, doubts, body);

  async function showResults() {
    const [rows, bars] = await Promise.all([
      api.get(`${path}/levels`, signal),
      loadBars(study, signal),
    ]);
    if (rows.length === 0) {
      fillBody(study.status, () =>
        isActive(study)
          ? loading("Results appear here as jobs finish.")
          : emptyState("No results", "No job of this study finished a level."),
      );
      return;
    }
    fillBody(null, () => h("div", { class: "cards" }, sweep.element, comparison.cards));
    const [runs, paths] = [runsOf(rows), specPaths(rows)];
    const { problem = "stokes" } = study.base;
    const type = paths.includes("problem") ? undefined : String(problem.type ?? problem);
    fill(doubts, doubtedRunsNotice(runs));
    sweep.show(runs, paths, type);
    comparison.bars = bars;
    comparison.show(runs, paths, type);
  }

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
