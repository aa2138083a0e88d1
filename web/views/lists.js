// The lists of jobs and of studies, with search, filters and paging. They keep themselves fresh.
import { api } from "../lib/api.js";
import { fill, filler, h } from "../lib/dom.js";
import { capitalized, count, duration, moment, utcOffsets } from "../lib/format.js";
import { currentRoute, go, href, hrefWith, remember, withQuery } from "../lib/route.js";
import { describeSpec, loadSchema } from "../lib/schema.js";
import { latestOnly, sleep, untilVisible } from "../lib/timing.js";
import { doubtBadges } from "../results/doubts.js";
import { elapsed } from "../results/progress.js";
import { table } from "../ui/table.js";
import { button, emptyState, loading, pageHeader, statusBadge } from "../ui/widgets.js";

const PAGE_SIZE = 25;
const REFRESH_MILLISECONDS = 2000;
const TYPING_MILLISECONDS = 150;
const MOST_SETTINGS = 6;
const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];

/**
 * The jobs to compare. They stay ticked from page to page.
 *
 * @type {Set<number>}
 */
const ticked = new Set();

/**
 * @typedef {object} List
 * @property {"jobs" | "studies"} kind
 * @property {string} lead
 * @property {string} whenEmpty
 * @property {(rows: Json[]) => import("../ui/table.js").Column<Json>[]} columns
 * @property {Child} [tools]
 */

/**
 * @param {string} kind
 *
 * @param {string} noun
 *
 * @param {(work: Json) => Child} describe
 */
function commonColumns(kind, noun, describe) {
  /** @param {Work} work */
  const name = (work) => [
    h(
      "a",
      { href: href(`/${kind}/${work.id}`), id: `open-${work.id}` },
      work.name || `${noun} ${work.id}`,
    ),
    h("small", {}, work.name && `#${work.id} · `, describe(work)),
  ];
  /** @param {Work & Pick<Job, "doubts">} work */
  const status = (work) => [
    statusBadge(work),
    doubtBadges(
      work.id,
      (work.doubts ?? []).map(({ code }) => code),
    ),
  ];
  return [
    { heading: noun, style: "name", cell: name },
    { heading: "Status", style: "badges", cell: status },
    { heading: "Owner", style: "optional", cell: (/** @type {Work} */ work) => work.owner },
    { heading: "Submitted", style: "optional", cell: (/** @type {Work} */ w) => moment(w.created) },
  ];
}

/**
 * @param {string} kind
 *
 * @param {URLSearchParams} query
 *
 * @param {() => void} onChange
 */
function filters(kind, query, onChange) {
  /** @param {{target: HTMLInputElement}} event */
  const apply = ({ target }) => {
    remember({ [target.name]: target.value.trim(), after: null });
    onChange();
  };
  /** @param {string} name @param {string} placeholder */
  const search = (name, placeholder) =>
    h("input", { type: "search", name, placeholder, value: query.get(name), oninput: apply });
  const option = (/** @type {string} */ value) =>
    h("option", { value, selected: value === query.get("status") }, capitalized(value || "any"));
  const study = kind === "jobs" && query.get("study");
  return h(
    "form",
    {
      class: "filters",
      role: "search",
      onsubmit: (/** @type {Event} */ event) => event.preventDefault(),
    },
    h("label", { class: "grow" }, "Search", search("q", "Name, method, setting…")),
    h(
      "label",
      {},
      "Status",
      h("select", { name: "status", onchange: apply }, ["", ...STATUSES].map(option)),
    ),
    h("label", {}, "Owner", search("owner", "Anyone")),
    study &&
      button(`Only study ${study} ✕`, () => {
        location.hash = hrefWith({ study: null, after: null });
      }),
  );
}

/**
 * `after` in the address lists where each page began, which gives the way back.
 *
 * @param {string[]} trail
 *
 * @param {number | null} next
 */
function pager(trail, next) {
  /** @param {string} label @param {unknown[] | false} after */
  const link = (label, after) =>
    after
      ? h("a", { class: "button", id: label, href: hrefWith({ after: after.join() }) }, label)
      : h("button", { disabled: true }, label);
  return (
    (trail.length > 0 || next !== null) &&
    h(
      "nav",
      { class: "pager", "aria-label": "Pages" },
      `Page ${trail.length + 1}`,
      link("Newer", trail.length > 0 && trail.slice(0, -1)),
      link("Older", next !== null && [...trail, next]),
    )
  );
}

/** @param {Page} page @param {List} list */
async function listView({ root, query, signal }, { kind, lead, whenEmpty, columns, tools }) {
  const results = h("div", { class: "card flush" }, loading());
  const fillResults = filler(results);
  const nothing = (/** @type {boolean} */ filtered) =>
    filtered
      ? emptyState(`No ${kind} match`, "Try fewer words, or another filter.")
      : emptyState(
          `No ${kind} yet`,
          whenEmpty,
          h("a", { class: "button primary", href: href("/") }, "Start from an example"),
        );

  const watch = latestOnly(async (watching) => {
    await sleep(results.querySelector(".loading") ? 0 : TYPING_MILLISECONDS, watching);
    const { after = "", ...wanted } = Object.fromEntries(currentRoute().query);
    const trail = after.split(",").filter(Boolean);
    if (wanted.q) wanted.utc_offset = utcOffsets();
    const path = withQuery(`v1/${kind}`, { ...wanted, limit: PAGE_SIZE, after: trail.at(-1) });
    for (;;) {
      const { [kind]: rows, next } = await api.get(path, watching);
      const running = rows.filter((/** @type {Job} */ row) => row.status === "running");
      fillResults([path, rows, kind === "jobs" && running.map(elapsed)], () => [
        rows.length > 0
          ? table(capitalized(kind), columns(rows), rows)
          : nothing(currentRoute().query.size > 0),
        pager(trail, next),
      ]);
      await sleep(REFRESH_MILLISECONDS, watching);
      await untilVisible(watching);
    }
  }, signal);
  const start = () =>
    watch().catch((error) => {
      if (error.name === "AbortError") return;
      fillResults(error.message, () => emptyState("The list cannot be shown", error.message));
    });

  fill(root, pageHeader(capitalized(kind), lead, tools), filters(kind, query, start), results);
  await start();
}

/**
 * Its titles, and the settings that its study varies, or in which it differs from the jobs on the
 * page that would look the same.
 *
 * @param {Job} job
 *
 * @param {Job[]} page
 *
 * @param {Schema} schema
 */
function describeJob(job, page, schema) {
  const titles = (/** @type {Job} */ { spec, study }) =>
    [...describeSpec(schema, spec), ...(study ? [`Study ${study}`] : [])].join(" · ");
  const own = titles(job);
  const alike = page.filter((other) => other.name === job.name && titles(other) === own);
  const settings = (job.settings ?? []).filter(
    (setting) => job.study || alike.some((other) => other.settings?.includes(setting) === false),
  );
  return [
    own,
    h(
      "span",
      { class: "settings" },
      settings.slice(0, MOST_SETTINGS).map((setting) => [" ", h("code", {}, setting)]),
      settings.length > MOST_SETTINGS && " …",
    ),
  ];
}

/** @param {Job} job */
function timeOf(job) {
  if (job.status === "running") return elapsed(job);
  return job.seconds == null ? "–" : duration(job.seconds);
}

/** @param {Page} page */
export async function jobsView(page) {
  const schema = await loadSchema(page.signal);
  const compare = button(
    "",
    () => go("/compare", { jobs: [...ticked].sort((a, b) => a - b).join() }),
    "primary",
  );
  const clear = button(
    "Clear",
    () => {
      ticked.clear();
      for (const box of page.root.querySelectorAll("input")) box.checked = false;
      showTicked();
    },
    "quiet",
  );
  function showTicked() {
    fill(compare, "Compare", ticked.size > 0 && ` ${ticked.size}`);
    compare.disabled = ticked.size < 2;
    clear.hidden = ticked.size === 0;
  }
  const tick = (/** @type {Job} */ { id }) =>
    h("input", {
      type: "checkbox",
      id: `tick-${id}`,
      checked: ticked.has(id),
      "aria-label": `Compare job ${id}`,
      onchange: () => {
        if (!ticked.delete(id)) ticked.add(id);
        showTicked();
      },
    });
  showTicked();
  await listView(page, {
    kind: "jobs",
    lead: "Tick several to compare them.",
    whenEmpty: "Every job is kept here, with its results.",
    tools: [clear, compare],
    columns: (jobs) => [
      { heading: h("span", { class: "unseen" }, "Compare"), style: "tick", cell: tick },
      ...commonColumns("jobs", "Job", (job) => describeJob(job, jobs, schema)),
      { heading: "Time", style: "number optional", cell: timeOf },
    ],
  });
}

/** @param {Page} page */
export async function studiesView(page) {
  await listView(page, {
    kind: "studies",
    lead: "A study runs a job for each combination of some values.",
    whenEmpty: "To make one, give a field of a new job several values.",
    columns: () => [
      ...commonColumns("studies", "Study", ({ vary }) => Object.keys(vary).join(" × ")),
      {
        heading: "Succeeded",
        style: "number optional",
        cell: ({ progress }) => `${count(progress.succeeded)} of ${count(progress.total)}`,
      },
    ],
  });
}
