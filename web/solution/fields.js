// The fields that a solution can be coloured by, in its problem's own words, and their values.
import { AXES, brief } from "../lib/format.js";
import { rangeOf } from "./body.js";

/** The share of a value that single precision can be trusted to tell. */
export const RESOLUTION = 1e-6;
const STRESSES = { 2: ["xx", "yy", "xy"], 3: ["xx", "yy", "zz", "xy", "yz", "xz"] };
/** @type {Record<string, {flow: string, size: string, letter: string} | undefined>} */
const WORDS = {
  elasticity: { flow: "Displacement", size: "Displacement", letter: "u" },
  "div-curl": { flow: "Field", size: "Magnitude", letter: "h" },
};

/**
 * @typedef {import("./body.js").Body} Body
 *
 * @typedef {object} Field
 * @property {string} name in the address
 * @property {string} title
 * @property {string} symbol
 * @property {() => Float64Array[]} parts what it is made of, by node or by cell
 * @property {(parts: Float64Array) => number} [combine] without it, there is one part
 * @property {boolean} [byCell]
 * @property {FieldName} [source] whose misfit it has
 * @property {string[]} [labels] of its values, if those are numbers of regions
 */

/** @param {Float64Array} vector */
function length(vector) {
  let square = 0;
  for (let k = 0; k < vector.length; k++) square += vector[k] * vector[k];
  return Math.sqrt(square);
}

/** @param {Float64Array} s a stress in space; or one in plane strain, and the pressure */
function vonMises(s) {
  const zz = s.length === 6 ? s[2] : -s[3];
  const shear = s.length === 6 ? s[3] ** 2 + s[4] ** 2 + s[5] ** 2 : s[2] ** 2;
  return Math.sqrt(((s[0] - s[1]) ** 2 + (s[1] - zz) ** 2 + (zz - s[0]) ** 2) / 2 + 3 * shear);
}

/** @param {Body} body @param {string} problem its type @returns {Field[]} */
export function fieldsOf(body, problem) {
  const { flow, size, letter } = WORDS[problem] ?? { flow: "Velocity", size: "Speed", letter: "u" };
  const of = (/** @type {FieldName} */ source) => body.data(source).components;
  /** @param {string} name @param {string} word @param {string} symbol */
  const named = (name, word, symbol) => ({ name, title: `${word} ${symbol}`, symbol });
  /** @param {FieldName} source @param {number} k */
  const component = (source, k) => ({ source, parts: () => [of(source)[k]] });
  /** @type {Field[]} */
  const fields = [
    { ...named("speed", size, `|${letter}|`), source: "u", parts: () => of("u"), combine: length },
    ...of("u").map((_, k) => ({
      ...named(`u_${AXES[k]}`, flow, `${letter}_${AXES[k]}`),
      ...component("u", k),
    })),
  ];
  if (body.has("p")) fields.push({ ...named("pressure", "Pressure", "p"), ...component("p", 0) });
  if (body.has("psi")) {
    fields.push({ ...named("psi", "Stream function", "ψ"), ...component("psi", 0) });
  }
  if (body.has("stress") && problem === "elasticity") {
    const parts = () => [...of("stress"), ...(body.dimension === 2 ? of("p") : [])];
    const words = { name: "von_mises", title: "Von Mises stress", symbol: "von Mises" };
    fields.push({ ...words, source: "stress", parts, combine: vonMises });
  }
  for (const [k, pair] of STRESSES[body.dimension === 3 ? 3 : 2].entries()) {
    const words = named(`stress_${pair}`, "Stress", `σ_${pair}`);
    if (body.has("stress")) fields.push({ ...words, ...component("stress", k) });
  }
  for (const source of /** @type {const} */ (["u", "p"])) {
    if (!body.detail?.[source]?.error) continue;
    const symbol = `error of ${source === "u" ? letter : "p"}`;
    const parts = () => [/** @type {Float64Array} */ (body.data(source).error)];
    fields.push({
      name: `error_${source}`,
      title: `E${symbol.slice(1)}`,
      symbol,
      parts,
      byCell: true,
    });
  }
  if (body.regions) {
    const { names: labels, ofCells } = body.regions;
    const words = { name: "regions", title: "Regions", symbol: "region" };
    fields.push({ ...words, parts: () => [ofCells], byCell: true, labels });
  }
  return fields;
}

/** @param {Field} field @param {Float64Array[]} parts each at the same places */
export function combined({ combine }, parts) {
  if (!combine) return parts[0];
  const [values, here] = [new Float64Array(parts[0].length), new Float64Array(parts.length)];
  for (let i = 0; i < values.length; i++) {
    for (let k = 0; k < parts.length; k++) here[k] = parts[k][i];
    values[i] = combine(here);
  }
  return values;
}

/** @param {Field} field @param {import("./patches.js").Patch} patch */
export function valuesOn(field, patch) {
  const parts = field.parts();
  if (field.byCell) return new Float64Array(patch.cells.map((cell) => parts[0][cell]));
  return combined(
    field,
    parts.map((part) => patch.valuesOf(part)),
  );
}

/** @type {WeakMap<Float64Array, number[]>} */
const ranges = new WeakMap();

/** @param {Float64Array} part */
function knownRange(part) {
  const range = ranges.get(part) ?? rangeOf(part);
  ranges.set(part, range);
  return range;
}

/** The widest range among them. @param {Float64Array[]} parts */
export function spanOf(parts) {
  return Math.max(...parts.map(knownRange).map(([least, most]) => most - least));
}

/**
 * Values were packed in single precision, counted from the end of their range that is nearest to 0.
 * This is the least difference that can be trusted within a cell.
 *
 * @param {Body} body
 *
 * @param {Float64Array[]} parts
 *
 * @param {number} cell
 */
function resolutionIn({ cells, size }, parts, cell) {
  const nodes = [...cells.subarray(size * cell, size * (cell + 1))];
  const sizes = parts.flatMap((part) => {
    const [least, most] = knownRange(part);
    const offset = Math.min(Math.max(least, 0), most);
    return nodes.map(
      (node) => RESOLUTION * Math.abs(part[node] - offset) + 1e-13 * Math.abs(offset),
    );
  });
  return Math.max(...sizes);
}

/**
 * By cell, how far the picture's value is from the solution's, as far as that is known.
 *
 * @param {Body} body
 *
 * @param {Field} field
 */
export function misfitsOf(body, { source }) {
  return source && body.data(source).misfit;
}

/**
 * The misfit is 0 where the value is the solution's own, and NaN where an old sample cannot tell.
 *
 * @param {Body} body
 *
 * @param {Field} field
 *
 * @param {import("./body.js").Place} place
 */
export function valueAt(body, field, { cell, weights }) {
  const parts = field.parts();
  if (field.byCell) return { value: parts[0][cell], misfit: 0 };
  const here = Float64Array.from(parts, (part) => body.interpolate(part, cell, weights));
  const value = field.combine?.(here) ?? here[0];
  const misfit = (misfitsOf(body, field)?.[cell] ?? NaN) * Math.sqrt(parts.length);
  const noise = resolutionIn(body, body.data(field.source ?? "u").components, cell);
  return { value, misfit: misfit <= noise ? 0 : misfit };
}

/** With the digits down to those of `unit`. @param {number} value @param {number} unit */
export function downTo(value, unit) {
  if (!(unit > 0)) return brief(value, 6);
  const last = Math.floor(Math.log10(unit));
  const steps = Math.round(Math.abs(value) / 10 ** last);
  return brief(Math.sign(value) * steps * 10 ** last, Math.min(String(steps).length, 15));
}

/** @param {Body} body @param {Field} field @param {import("./body.js").Place} place */
export function reading(body, field, place) {
  const { value, misfit } = valueAt(body, field, place);
  if (field.labels) return `= ${field.labels[value] ?? "none"}`;
  if (!Number.isFinite(value)) return "has no value";
  if (field.byCell) return `≈ ${brief(value, 2)}`;
  if (isNaN(misfit)) return `≈ ${downTo(value, 3e-3 * spanOf(field.parts()))}`;
  if (misfit === 0) return `= ${downTo(value, 30 * resolutionIn(body, field.parts(), place.cell))}`;
  // Rounded up, and by enough to cover the rounding of the value.
  const unit = 10 ** Math.floor(Math.log10(misfit));
  return `= ${downTo(value, misfit)} ± ${brief(Math.ceil(misfit / unit + 0.5) * unit, 2)}`;
}
