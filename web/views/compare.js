// The jobs that the address names, compared. It follows those that are not finished.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { plural } from "../lib/format.js";
import { href, withQuery } from "../lib/route.js";
import { describeSpec, loadSchema } from "../lib/schema.js";
import { untilVisible } from "../lib/timing.js";
import { outputKeys } from "../results/columns.js";
import { Comparison } from "../results/comparison.js";
import { doubtedRunsNotice } from "../results/doubts.js";
import { runsOf, specPaths } from "../results/runs.js";
import { copyLinkButton, tableDownloads } from "../ui/actions.js";
import { emptyState, facts, notice, pageHeader } from "../ui/widgets.js";

const MOST_WITH_BARS = 100;

/** @param {number[]} ids */
function missingNotice(ids) {
  return (
    ids.length > 0 &&
    notice(
      "info",
      "Without a finished level, and so not shown:",
      ids.map((id) => [" ", h("a", { href: href(`/jobs/${id}`) }, `#${id}`)]),
    )
  );
}

/**
 * The table has only levels, so the error bars come from the jobs themselves.
 *
 * @param {Comparison["bars"]} bars
 *
 * @param {import("../results/runs.js").Run[]} runs
 *
 * @param {AbortSignal} signal
 */
async function loadBars(bars, runs, signal) {
  const ended = runs
    .slice(0, MOST_WITH_BARS)
    .map(({ finest: { job, status } }) => ({ job, status }))
    .filter((row) => !isActive(row) && !bars.has(row.job));
  const jobs = await Promise.all(ended.map(({ job }) => api.get(`v1/jobs/${job}`, signal)));
  for (const job of jobs) bars.set(job.id, job.outputs?.quantities);
}

/** @param {Page} page */
export async function compareView({ root, query, signal }) {
  const ids = [...new Set((query.get("jobs") ?? "").match(/\d+/g))].map(Number);
  if (ids.length === 0) {
    fill(
      root,
      emptyState(
        "Nothing to compare",
        "Tick two or more jobs in the list.",
        h("a", { class: "button primary", href: href("/jobs") }, "See the jobs"),
      ),
    );
    return;
  }
  const jobs = ids.join(",");
  const [schema, first] = await Promise.all([
    loadSchema(signal),
    api.get(`v1/jobs/${ids[0]}`, signal),
  ]);
  const downloads = tableDownloads("v1/compare", "comparison", { jobs });
  const comparison = new Comparison(schema, "comparison", downloads, signal);
  const top = h("div");
  const cards = h("div", { class: "cards" }, comparison.cards);
  const finished = new Set();
  for (;;) {
    /** @type {Row[]} */
    const rows = await api.get(withQuery("v1/compare", { jobs }), signal);
    const [runs, paths] = [runsOf(rows), specPaths(rows)];
    if (outputKeys(rows).length > 0) await loadBars(comparison.bars, runs, signal);
    const shared = Object.fromEntries(
      Object.entries(first.spec).filter(([key]) => !paths.includes(key)),
    );
    fill(
      top,
      pageHeader(
        `${plural(ids.length, "job")} compared`,
        facts(...describeSpec(schema, shared)),
        copyLinkButton(),
      ),
      missingNotice(ids.filter((id) => !runs.some(({ finest }) => finest.job === id))),
      doubtedRunsNotice(runs),
    );
    if (!cards.isConnected) fill(root, top, cards);
    comparison.show(runs, paths, shared.problem?.type);

    for (const row of rows) if (!isActive({ status: row.status })) finished.add(row.job);
    const awaited = ids.find((id) => !finished.has(id));
    if (awaited === undefined) return;
    await untilVisible(signal);
    if (!isActive(await api.get(`v1/jobs/${awaited}?wait=2`, signal))) finished.add(awaited);
  }
}
