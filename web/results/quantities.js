// A job's quantities: their values on each level, and their error bars.
import { h } from "../lib/dom.js";
import { brief, fixed, scientific, significant, typeset } from "../lib/format.js";
import { PagedTable } from "../ui/table.js";
import { datum, outputKeys, resultColumns } from "./columns.js";

/** A table shows this many quantities side by side, until the user chooses. */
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
  return significant(value, Math.min(Math.max(digits, 1), 10));
}

/** @param {Row[]} levels */
export function levelColumnsOfQuantities(levels) {
  return resultColumns(["level", ...outputKeys(levels)], undefined).map((column, i) => ({
    ...column,
    spare: i > MOST_COLUMNS,
  }));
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
 * For a tidy table. A job that has ended has error bars on its finest level.
 *
 * @param {Row[]} rows
 *
 * @returns {import("../ui/table.js").Column<Row>[]}
 */
export function quantityColumns(rows) {
  return outputKeys(rows).map((key, i) => {
    const bar = `${key}.estimate`;
    return {
      key,
      fields: bar in rows[0] ? [key, bar] : [key],
      heading: key,
      style: "number",
      spare: i >= MOST_COLUMNS,
      cell: (row) => [
        datum(row[key], (value) => rounded(value, row[bar])),
        row[bar] != null && h("span", { class: "note" }, " ± ", typeset(significant(row[bar], 2))),
      ],
    };
  });
}
