// The jobs that the address names, compared. It follows those that are not finished.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { plural } from "../lib/format.js";
import { href } from "../lib/route.js";
import { describeSpec, loadSchema } from "../lib/schema.js";
import { inTurn, untilVisible } from "../lib/timing.js";
import { Comparison } from "../results/comparison.js";
import { doubtedRunsNotice } from "../results/doubts.js";
import { copyLinkButton } from "../ui/actions.js";
import { emptyState, facts, pageHeader } from "../ui/widgets.js";

/** Of more jobs than this, the sources of their references are not looked up. */
const MOST_READ = 30;

/**
 * The sources and notes of the jobs' references, as one.
 *
 * @param {Job[]} jobs
 *
 * @param {boolean} areAll
 */
function jointReference(jobs, areAll) {
  const references = jobs.flatMap(({ spec }) => spec.reference ?? []);
  if (references.length === 0) return undefined;
  if (!areAll) return { source: "Each job's own reference" };
  const distinct = (/** @type {string} */ key) => [
    ...new Set(references.flatMap((one) => one[key] ?? [])),
  ];
  const notes = distinct("note");
  return {
    source: distinct("source").join("; "),
    note: notes.length > 1 ? "Each job's page has its own note on the differences." : notes[0],
  };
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
  const [schema, ...jobs] = await Promise.all([
    loadSchema(signal),
    ...ids.slice(0, MOST_READ).map((id) => api.get(`v1/jobs/${id}`, signal)),
  ]);
  const source = { path: "v1/compare", stem: "comparison", query: { jobs: ids.join(",") } };
  const top = h("div");
  /** @type {Row | undefined} */
  let awaited;
  const show = inTurn(async () => {
    const { runs, paths } = await comparison.load(jointReference(jobs, ids.length <= MOST_READ));
    const shared = Object.fromEntries(
      Object.entries(jobs[0].spec).filter(([key]) => !paths.includes(key)),
    );
    fill(
      top,
      pageHeader(
        `${plural(ids.length, "job")} compared`,
        facts(...describeSpec(schema, shared)),
        copyLinkButton(),
      ),
      doubtedRunsNotice(runs),
    );
    if (!top.isConnected) fill(root, top, h("div", { class: "cards" }, comparison.cards));
    comparison.show(runs, paths, shared.problem?.type);
    awaited = runs.find(({ finest: { status } }) => isActive({ status }))?.finest;
  });
  const comparison = new Comparison(schema, source, show, signal);
  for (await show(); awaited; await show()) {
    const { job } = awaited;
    await untilVisible(signal);
    await api.get(`v1/jobs/${job}?wait=2`, signal);
  }
}
