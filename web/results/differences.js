// The columns that say which job a row is, and how it differs from the others.
import { h } from "../lib/dom.js";
import { specValue } from "../lib/format.js";
import { href } from "../lib/route.js";
import { pathTitle } from "../lib/schema.js";
import { table } from "../ui/table.js";
import { statusBadge } from "../ui/widgets.js";
import { datum } from "./columns.js";
import { shortened } from "./runs.js";

/** Enough for formulas, though not for a mesh. */
const MOST_CHARACTERS = 240;

/** @typedef {import("../ui/table.js").Column<Row>} Column */

/** @param {Row[]} jobs @returns {Column} */
export function jobColumn(jobs) {
  const namesDiffer = jobs.some(({ name }) => name !== jobs[0].name);
  /** @param {Row} row */
  const cell = ({ job, name, status }) => [
    h(
      "a",
      { href: href(`/jobs/${job}`), id: `job-${job}`, title: name },
      shortened(`#${job} ${(namesDiffer && name) || ""}`),
    ),
    status !== "succeeded" && [" ", statusBadge({ status })],
  ];
  const fields = [
    "job",
    ...(namesDiffer ? ["name"] : []),
    ...(jobs.some(({ status }) => status !== "succeeded") ? ["status"] : []),
  ];
  return { key: "job", fields, heading: "Job", hint: "Job", cell };
}

/**
 * @param {Schema} schema
 *
 * @param {string[]} paths
 *
 * @returns {Column[]}
 */
export function settingColumns(schema, paths) {
  return paths.map((path) => ({
    key: path,
    heading: pathTitle(schema, path),
    hint: path,
    style: "setting",
    cell: (row) => datum(row[path], (value) => shortened(specValue(value))),
  }));
}

/**
 * For a few jobs that differ in much: a row for each field.
 *
 * @param {string[]} paths
 *
 * @param {Row[]} jobs
 */
export function differencesTable(paths, jobs) {
  return table(
    "What differs",
    [
      { heading: "Field", cell: (path) => h("code", {}, path) },
      ...jobs.map((row) => ({
        heading: `#${row.job}`,
        style: "whole",
        cell: (/** @type {string} */ path) =>
          datum(row[path], (value) => shortened(specValue(value), MOST_CHARACTERS)),
      })),
    ],
    [...Map.groupBy(paths, (path) => path.split(".")[0]).values()].flat(),
  );
}
