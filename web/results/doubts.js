// The reasons for which a result may be wrong: in full on a job's page, and by code in tables.
import { h } from "../lib/dom.js";
import { count, plural } from "../lib/format.js";
import { doubtHelpUrl } from "../lib/manual.js";
import { href } from "../lib/route.js";
import { notice } from "../ui/widgets.js";

/**
 * The server's message gives the figure and the cure.
 *
 * @type {Record<string, string>}
 */
const TITLES = {
  "mass-balance": "The flow does not add up",
  "iteration-error": "The iteration may have stopped too early",
  "unresolved-data": "The mesh does not resolve the data",
  "not-converging": "The levels do not settle",
  "faceted-boundary": "A round boundary is taken as flat",
  "unused-condition": "A condition or boundary is not used",
};

/**
 * Each doubt is among the warnings too, and is shown once. Jobs that were stored before there were
 * doubts have no list of them.
 *
 * @param {Job} job
 */
export function warningNotices({ warnings, doubts = [] }) {
  return [
    doubts.map(({ code, message }) =>
      notice(
        "warning",
        h("h2", {}, TITLES[code] ?? code),
        h("p", {}, message),
        h(
          "p",
          { class: "note" },
          ["Doubt ", h("code", {}, code), ". The result may be wrong. "],
          h("a", { href: doubtHelpUrl(code) }, "What it means, and what to do"),
        ),
      ),
    ),
    warnings
      .filter((warning) => !doubts.some(({ message }) => message === warning))
      .map((warning) => notice("warning", warning)),
  ];
}

/**
 * Each leads to the job, which explains it.
 *
 * @param {number} job
 *
 * @param {string[]} codes
 */
export function doubtBadges(job, codes) {
  return codes.map((code) => [
    " ",
    h("a", { class: "badge doubt", href: href(`/jobs/${job}`), title: TITLES[code] }, code),
  ]);
}

/**
 * A column of a tidy table, if any row has a doubt.
 *
 * @param {Row[]} rows
 *
 * @returns {import("../ui/table.js").Column<Row>[]}
 */
export function doubtColumns(rows) {
  if (!rows.some((row) => row.doubts)) return [];
  /** @param {Row} row */
  const cell = ({ job, doubts }) => doubtBadges(job, doubts ? doubts.split(" ") : []);
  return [{ key: "doubts", heading: "Doubts", hint: "Doubts", cell }];
}

/**
 * The column that says why a job failed or is doubted, if any is.
 *
 * @param {Row[]} rows
 *
 * @returns {import("../ui/table.js").Column<Row>[]}
 */
export function reasonColumns(rows) {
  if (!rows.some((row) => row.reason)) return [];
  /** @param {Row} row */
  const cell = ({ reason }) => reason;
  return [{ key: "reason", heading: "Reason", hint: "Reason", style: "remark", cell }];
}

/**
 * Says so above the plots, since the table may be far down, and shows a page at a time.
 *
 * @param {import("./runs.js").Run[]} runs
 */
export function doubtedRunsNotice(runs) {
  const doubted = runs.filter(({ finest }) => finest.doubts).length;
  return (
    doubted > 0 &&
    notice(
      "warning",
      `The results of ${count(doubted)} of ${plural(runs.length, "job")} may be wrong. `,
      "The table of jobs, below, says which and why.",
    )
  );
}
