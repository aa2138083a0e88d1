// Reads a tidy table, which has a row for each job and level, as a list of runs.
import { specValue } from "../lib/format.js";
import { pathTitle } from "../lib/schema.js";

const LABEL_LENGTH = 44;

/**
 * @typedef {object} Run one job of a comparison
 * @property {Row[]} rows its levels
 * @property {Row} finest its last row
 */

/**
 * @param {Row[]} rows
 *
 * @returns {Run[]}
 */
export function runsOf(rows) {
  return [...Map.groupBy(rows, (row) => row.job)].map(([, own]) => ({
    rows: own,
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
export function shortened(text) {
  return text.length > LABEL_LENGTH ? `${text.slice(0, LABEL_LENGTH - 1)}…` : text;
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
 * A few paths that tell the runs apart as well as all of them do.
 *
 * @param {string[]} paths
 *
 * @param {Run[]} runs
 */
export function tellingPaths(paths, runs) {
  const kinds = (/** @type {string[]} */ some) =>
    new Set(runs.map(({ finest }) => JSON.stringify(some.map((path) => finest[path])))).size;
  // Names such as the domain's make better labels than options, and formulas the worst.
  const rank = (/** @type {string} */ path) =>
    Number(path.includes(".")) + Number(path.startsWith("problem."));
  return paths
    .toSorted((a, b) => rank(a) - rank(b))
    .reduce(
      (kept, path) => (kinds([...kept, path]) > kinds(kept) ? [...kept, path] : kept),
      /** @type {string[]} */ ([]),
    );
}

/**
 * At most so many, from the first to the last.
 *
 * @template T
 *
 * @param {T[]} items
 *
 * @param {number} most
 */
export function evenlySpread(items, most) {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))],
  );
}
