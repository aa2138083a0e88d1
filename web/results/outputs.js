// What a spec asked for on its last level: quantities, forces, probes and the stream function.
import { h } from "../lib/dom.js";
import { AXES, brief, math } from "../lib/format.js";
import { QUANTITIES_HELP_URL } from "../lib/manual.js";
import { table } from "../ui/table.js";
import { card, wide } from "../ui/widgets.js";
import { datum } from "./columns.js";
import { errorBarTable } from "./quantities.js";

/**
 * A table of numbers, without the columns that the problem has no values for.
 *
 * @param {string} label
 *
 * @param {Json[]} rows
 *
 * @param {[Child, (row: Json) => Json][]} columns
 */
function part(label, rows, columns) {
  const print = (/** @type {Json} */ value) =>
    typeof value === "number" ? brief(value, 6) : value;
  const filled = columns
    .filter(([, pick]) => rows.some((row) => pick(row) != null))
    .map(([heading, pick]) => ({
      heading,
      style: typeof pick(rows[0]) === "string" ? "" : "number",
      cell: (/** @type {Json} */ row) => datum(pick(row), print),
    }));
  return h("div", {}, h("h3", {}, label), table(label, filled, rows));
}

/**
 * @param {string} member a vector
 *
 * @param {(axis: string) => Child} heading
 *
 * @returns {[Child, (row: Json) => Json][]}
 */
function components(member, heading) {
  return AXES.map((axis, i) => [heading(axis), (row) => row[member]?.[i]]);
}

/** @param {Job} job */
export function outputsCard({ outputs, spec }) {
  const { probes, boundaries, quantities, stream_function: extremes } = outputs ?? {};
  // Around a hole that leaks there is no stream function, as a warning says.
  const psi = extremes?.min != null && extremes;
  if (!probes && !boundaries && !psi && !quantities) return null;
  const flow = spec.problem.type === "div-curl" ? "h" : "u";
  const hasSection = Object.values(boundaries ?? {}).some((own) => own.normal);
  // The quantities have these values too, but no normal. Older jobs have no quantities.
  const parts = [
    boundaries &&
      (hasSection || !quantities) &&
      part(
        "Boundaries",
        Object.entries(boundaries).map(([name, own]) => ({ name, ...own })),
        [
          ["Name", (row) => row.name],
          ...components("force", (axis) => ["Force ", math(`F_${axis}`)]),
          ["Torque", (row) => (Array.isArray(row.torque) ? null : row.torque)],
          ...components("torque", (axis) => ["Torque ", math(`T_${axis}`)]),
          [hasSection ? "Flux" : "Outward flux", (row) => row.flux],
          ...components("normal", (axis) => ["Along ", math(`n_${axis}`)]),
        ],
      ),
    probes &&
      part("Probes", probes, [
        ...components("at", math),
        ...components("u", (axis) => math(`${flow}_${axis}`)),
        [math("p"), (row) => row.p],
        [math("ψ"), (row) => row.psi],
      ]),
    psi &&
      !quantities &&
      part(
        "Stream function",
        [psi],
        [
          [math("min ψ"), (row) => row.min],
          [math("max ψ"), (row) => row.max],
        ],
      ),
  ];
  return wide(
    card(
      "Outputs",
      quantities &&
        h("a", { class: "button quiet", href: QUANTITIES_HELP_URL }, "How to read this"),
      quantities && errorBarTable(quantities),
      h("div", { class: "outputs" }, parts),
    ),
  );
}
