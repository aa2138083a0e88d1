// A job's quantities: their values on each level, and their error bars.
import { h } from "../lib/dom.js";
import { brief, count, fixed, scientific } from "../lib/format.js";
import { PagedTable, table } from "../ui/table.js";
import { datum, outputKeys, resultColumns } from "./columns.js";

/** A table shows this many quantities side by side. The downloads have all. */
const MOST_COLUMNS = 40;

/**
 * With two digits more than the estimate vouches for.
 *
 * @param {number} value
 *
 * @param {number | null | undefined} estimate
 */
function rounded(value, estimate) {
  if (!estimate || !value) return brief(value, 7);
  const digits = 2 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(estimate));
  return brief(value, Math.min(Math.max(digits, 1), 10));
}

/** @param {Row[]} levels */
export function quantitiesByLevel(levels) {
  const keys = outputKeys(levels);
  const shown = ["level", ...keys.slice(0, MOST_COLUMNS)];
  return (
    keys.length > 0 && [
      table("Quantities by level", resultColumns(shown, undefined), levels),
      keys.length > MOST_COLUMNS &&
        h("p", { class: "note" }, `The downloads have all ${count(keys.length)} quantities.`),
    ]
  );
}

/** @param {Record<string, ErrorBar>} bars */
export function errorBarTable(bars) {
  const rows = Object.entries(bars).map(([name, bar]) => ({ name, ...bar }));
  /**
   * @param {string} key
   * @param {string} heading
   * @param {(value: number, row: Row) => Child} print
   * @returns {import("../ui/table.js").Column<Row>}
   */
  const number = (key, heading, print) => ({
    key,
    heading,
    style: "number",
    cell: (row) => datum(row[key], (value) => print(value, row)),
  });
  const paged = new PagedTable("Error bars");
  paged.show(
    [
      { key: "name", heading: "Quantity", cell: (row) => row.name },
      number("value", "Value", (value, row) => rounded(value, row.estimate)),
      number("estimate", "Est. error", (value) => scientific(value, 2)),
      number("extrapolated", "Extrapolated", (value, row) => rounded(value, row.estimate / 10)),
      number("order", "Order", (value) => fixed(value, 2)),
      ...(rows.some((row) => row.note)
        ? [{ key: "note", heading: "Note", cell: (/** @type {Row} */ row) => row.note }]
        : []),
    ],
    rows,
  );
  return paged.element;
}

/**
 * For a table of jobs on their finest levels. A job that has ended adds its error bars.
 *
 * @param {Row[]} rows
 *
 * @param {Map<number, Record<string, ErrorBar> | undefined>} bars by job
 *
 * @returns {import("../ui/table.js").Column<Row>[]}
 */
export function quantityColumns(rows, bars) {
  return outputKeys(rows)
    .slice(0, MOST_COLUMNS)
    .map((key) => ({
      key,
      heading: key,
      style: "number",
      cell: (row) => {
        const estimate = bars.get(row.job)?.[key]?.estimate;
        return [
          datum(row[key], (value) => rounded(value, estimate)),
          estimate != null && h("span", { class: "note" }, ` ± ${brief(estimate, 2)}`),
        ];
      },
    }));
}
