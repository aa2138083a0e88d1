// The probes, forces and stream function that a spec asked for.
import { h } from "../lib/dom.js";
import { AXES, brief, math } from "../lib/format.js";
import { table } from "../ui/table.js";
import { card, wide } from "../ui/widgets.js";
import { datum } from "./columns.js";

/** @param {Child} heading @param {(row: Json) => number | null} pick */
function column(heading, pick) {
  const cell = (/** @type {Json} */ row) => datum(pick(row), (value) => brief(value, 6));
  return { heading, cell, style: "number" };
}

/** @param {Json[]} probes */
function probeTable(probes) {
  const axes = AXES.slice(0, probes[0].at.length);
  return table(
    "Probes",
    [
      ...axes.map((axis, i) => column(math(axis), (probe) => probe.at[i])),
      ...axes.map((axis, i) => column(math(`u_${axis}`), (probe) => probe.u[i])),
      column(math("p"), (probe) => probe.p),
      ...(probes[0].psi == null ? [] : [column(math("ψ"), (probe) => probe.psi)]),
    ],
    probes,
  );
}

/** @param {Record<string, Json>} boundaries */
function boundaryTable(boundaries) {
  const rows = Object.entries(boundaries).map(([name, values]) => ({ name, ...values }));
  return table(
    "Boundaries",
    [
      { heading: "Boundary", cell: (row) => row.name },
      ...AXES.slice(0, rows[0].force.length).map((axis, i) =>
        column(["Force ", math(`F_${axis}`)], (row) => row.force[i]),
      ),
      column("Outward flux", (row) => row.flux),
    ],
    rows,
  );
}

/** @param {Json} outputs of a job */
export function outputsCard(outputs) {
  const { probes, boundaries, stream_function: psi } = outputs ?? {};
  if (!probes && !boundaries && !psi) return null;
  const part = (/** @type {string} */ title, /** @type {Child} */ body) => h("div", {}, h("h3", {}, title), body);
  const extremes = ["min", "max"].map((key) => column(math(`${key} ψ`), (row) => row[key]));
  return wide(card("Outputs", null, h("div", { class: "outputs" },
    boundaries && part("Forces and fluxes", boundaryTable(boundaries)),
    probes && part("Probes", probeTable(probes)),
    psi && part("Stream function", table("Stream function", extremes, [psi])))));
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
