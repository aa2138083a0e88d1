// The probes, forces and stream function that a spec asked for.
import { h } from "../lib/dom.js";
import { AXES, brief, math } from "../lib/format.js";
import { table } from "../ui/table.js";
import { card, wide } from "../ui/widgets.js";
import { datum } from "./columns.js";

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
  return AXES.map((axis, i) => [heading(axis), (row) => row[member][i]]);
}

/** @param {Job} job */
export function outputsCard({ outputs, spec }) {
  const { probes, boundaries, stream_function: extremes } = outputs ?? {};
  // Around a hole that leaks there is no stream function, as a warning says.
  const psi = extremes?.min != null && extremes;
  if (!probes && !boundaries && !psi) return null;
  const flow = spec.problem.type === "div-curl" ? "h" : "u";
  const parts = [
    boundaries &&
      part(
        "Boundaries",
        Object.entries(boundaries).map(([name, own]) => ({ name, ...own })),
        [
          ["Name", (row) => row.name],
          ...components("force", (axis) => ["Force ", math(`F_${axis}`)]),
          ["Outward flux", (row) => row.flux],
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
      part(
        "Stream function",
        [psi],
        [
          [math("min ψ"), (row) => row.min],
          [math("max ψ"), (row) => row.max],
        ],
      ),
  ];
  return wide(card("Outputs", null, h("div", { class: "outputs" }, parts)));
}

/**
 * The same numbers by name, to be plotted against a parameter.
 *
 * @param {Json} outputs
 */
export function flatOutputs(outputs) {
  /** @type {Record<string, number>} */
  const flat = {};
  /** @param {number[]} vector @param {(axis: string) => string} name */
  const addVector = (vector, name) => vector.forEach((value, i) => (flat[name(AXES[i])] = value));
  for (const [name, { force, flux }] of Object.entries(outputs?.boundaries ?? {})) {
    addVector(force, (axis) => `Force on ${name}, ${axis}`);
    flat[`Flux through ${name}`] = flux;
  }
  (outputs?.probes ?? []).forEach((/** @type {Json} */ probe, /** @type {number} */ i) => {
    addVector(probe.u, (axis) => `Velocity at probe ${i + 1}, ${axis}`);
    flat[`Pressure at probe ${i + 1}`] = probe.p;
    flat[`ψ at probe ${i + 1}`] = probe.psi;
  });
  flat["Minimum of ψ"] = outputs?.stream_function?.min;
  flat["Maximum of ψ"] = outputs?.stream_function?.max;
  return flat;
}
