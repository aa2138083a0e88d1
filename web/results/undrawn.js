// Says which jobs a plot leaves out, and why, and how it marks the doubted ones.
import { h } from "../lib/dom.js";
import { count, plural } from "../lib/format.js";
import { href } from "../lib/route.js";

const MOST_NAMED = 8;

/** @type {Record<string, string>} */
const WHY = {
  succeeded: "without this value",
  failed: "failed",
  cancelled: "cancelled",
  queued: "not finished",
  running: "not finished",
};

/** @param {Row[]} drawn */
export function doubtedNote(drawn) {
  return drawn.some(({ doubts }) => doubts) && "A hollow point is a job with a doubt. ";
}

/**
 * @param {import("./runs.js").Run[]} runs
 *
 * @param {Row[]} drawn a row of each job that the plot has
 *
 * @returns {Child}
 */
export function undrawnNote(runs, drawn) {
  const ids = new Set(drawn.map((row) => row.job));
  const left = runs.map(({ finest }) => finest).filter(({ job }) => !ids.has(job));
  if (left.length === 0) return null;
  const reasons = [...Map.groupBy(left, ({ status }) => WHY[status])].map(([why, own], i) => [
    i > 0 ? ";" : "",
    own
      .slice(0, MOST_NAMED)
      .map(({ job }) => [" ", h("a", { href: href(`/jobs/${job}`) }, `#${job}`)]),
    own.length > MOST_NAMED && ` and ${count(own.length - MOST_NAMED)} more`,
    ` (${why})`,
  ]);
  const verb = left.length === 1 ? "is" : "are";
  return [
    `${count(left.length)} of ${plural(runs.length, "job")} ${verb} not drawn:`,
    reasons,
    ". ",
  ];
}
