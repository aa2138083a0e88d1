// Reads a tidy table, which has a row for each job and level, as a list of runs.
import { specValue } from "../lib/format.js";
import { href } from "../lib/route.js";
import { pathTitle } from "../lib/schema.js";

const LABEL_LENGTH = 44;

/**
 * @typedef {object} Run one job of a comparison
 * @property {Row[]} rows its levels
 * @property {Row} finest its last row, which has no level if it finished none
 */

/**
 * @param {Row[]} rows
 *
 * @returns {Run[]}
 */
export function runsOf(rows) {
  return [...Map.groupBy(rows, (row) => row.job)].map(([, own]) => ({
    rows: own.filter((row) => row.level != null),
    finest: own[own.length - 1],
  }));
}

/**
 * The spec fields, which stand between a row's status and its level.
 *
 * @param {Row[]} rows
 */
export function specPaths(rows) {
  const keys = Object.keys(rows[0] ?? {});
  return keys.includes("status")
    ? keys.slice(keys.indexOf("status") + 1, keys.indexOf("level"))
    : [];
}

/** @param {string} text */
export function shortened(text, most = LABEL_LENGTH) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/**
 * Such as "cmu, α = 0.8".
 *
 * @param {Schema} schema
 *
 * @param {string[]} paths
 *
 * @param {Row} row
 */
export function settingsLabel(schema, paths, row) {
  return paths
    .filter((path) => row[path] != null)
    .map((path) => {
      const speaksForItself = typeof row[path] === "string" && /^[a-z][\w-]{2,}$/i.test(row[path]);
      const name = pathTitle(schema, path).replace(/^Level change( constant)?$/, "C");
      return speaksForItself ? row[path] : `${name} = ${specValue(row[path])}`;
    })
    .join(", ");
}

/**
 * How many combinations of values the jobs have at these paths.
 *
 * @param {string[]} paths
 *
 * @param {Row[]} jobs
 */
export function kindsOf(paths, jobs) {
  return new Set(jobs.map((job) => JSON.stringify(paths.map((path) => job[path])))).size;
}

/**
 * A few paths that tell the jobs apart as well as all of them do, beside those that are `given`.
 *
 * @param {string[]} paths
 *
 * @param {Row[]} jobs
 *
 * @param {string[]} [given]
 */
export function tellingPaths(paths, jobs, given = []) {
  // Names such as the domain's make better labels than options, and formulas the worst.
  const rank = (/** @type {string} */ path) =>
    Number(path.includes(".")) + Number(path.startsWith("problem."));
  return paths
    .toSorted((a, b) => rank(a) - rank(b))
    .reduce(
      (kept, path) =>
        kindsOf([...kept, path], jobs) > kindsOf(kept, jobs) ? [...kept, path] : kept,
      given,
    )
    .slice(given.length);
}

/**
 * Those that are worth printing beside a job's number. A mesh's first few vertices say nothing.
 *
 * @param {string[]} paths
 *
 * @param {Row[]} jobs
 */
export function labelPaths(paths, jobs) {
  return tellingPaths(paths, jobs).filter((path) => !/^domain\.(vertices|cells)$/.test(path));
}

/**
 * What a job's point in a plot says, and where it leads.
 *
 * @param {Row} row
 *
 * @param {string} settings
 */
export function jobMark({ job, doubts }, settings) {
  const label = shortened(`#${job} ${settings}`.trim());
  const flagged = Boolean(doubts);
  return { label: flagged ? `${label} (${doubts})` : label, href: href(`/jobs/${job}`), flagged };
}
