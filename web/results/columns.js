// How each column of a table of levels is headed and printed.
import { h } from "../lib/dom.js";
import {
  brief,
  count,
  duration,
  fixed,
  math,
  meshWidth,
  scientific,
  specValue,
  typeset,
} from "../lib/format.js";
import { specPaths } from "./runs.js";

const UNSHOWN = [
  ...["job", "name", "status", "stop", "doubts", "failure", "reason", "reference.note"],
  ...["setup", "load", "solve", "error"].map((phase) => `${phase}_seconds`),
];

/** The server adds these to the name of the column that they are about. */
const SUFFIX = /\.(reference|difference|percent|estimate)$/;

/**
 * @typedef {object} Quantity
 * @property {string} title in words, for menus, axes and tooltips
 * @property {string} [word] a shorter heading
 * @property {string} [symbol] the heading as math
 * @property {(value: Json) => Child} [print]
 * @property {string} [style]
 * @property {"narrow"} [spare] whether a narrow screen goes without it
 */

const rate = { word: "Rate", style: "rate", print: (/** @type {number} */ x) => fixed(x, 2) };
const ratio = { print: (/** @type {number} */ x) => fixed(x, 3) };

/** @type {Record<string, Quantity>} */
const QUANTITIES = {
  level: { title: "Level" },
  h: { title: "Mesh width", symbol: "h", print: meshWidth, spare: "narrow" },
  unknowns: { title: "Unknowns", print: count },
  iterations: { title: "Steps", print: count },
  residual: { title: "Residual", spare: "narrow", print: scientific },
  error_u: { title: "Velocity error", symbol: "|u − u_h|_1", print: scientific },
  rate_u: { title: "Velocity rate", ...rate },
  error_u_l2: { title: "Velocity error in L²", symbol: "‖u − u_h‖", print: scientific },
  rate_u_l2: { title: "Velocity rate in L²", ...rate },
  error_p: { title: "Pressure error", symbol: "‖p − p_h‖", print: scientific },
  rate_p: { title: "Pressure rate", ...rate },
  estimate_u: {
    title: "Estimated velocity error",
    word: "Est. error",
    symbol: "u",
    print: scientific,
  },
  estimate_p: {
    title: "Estimated pressure error",
    word: "Est. error",
    symbol: "p",
    print: scientific,
  },
  convergence_factor: { title: "Convergence factor", word: "Factor", ...ratio },
  work_units: { title: "Work units", print: (x) => fixed(x, 1) },
  inf_sup: { title: "Inf-sup constant", symbol: "β_h", print: (x) => fixed(x, 4) },
  omega: { title: "Damping ω", symbol: "ω", ...ratio },
  gamma: { title: "γ of the theorem", symbol: "γ", ...ratio },
  delta: { title: "δ of the theorem", symbol: "δ", ...ratio },
  rho: { title: "ρ of the theorem", symbol: "ρ", ...ratio },
  delta_threshold: { title: "Threshold for δ", word: "Limit of", symbol: "δ", ...ratio },
  threshold_met: {
    title: "δ is below its threshold",
    word: "Met",
    print: (x) => (x ? "yes" : "no"),
  },
  seconds: { title: "Seconds", word: "Time", print: duration },
  total_work: { title: "Total work: unknowns × steps", word: "Total work", print: count },
  total_seconds: { title: "Total seconds", word: "Total time", print: duration },
};

/** @type {Record<string, Record<string, Partial<Quantity>>>} */
const BY_PROBLEM = {
  darcy: { error_u: { symbol: "‖u − u_h‖" } },
  elasticity: {
    error_u: { title: "Displacement error" },
    rate_u: { title: "Displacement rate" },
    error_u_l2: { title: "Displacement error in L²" },
    rate_u_l2: { title: "Displacement rate in L²" },
    estimate_u: { title: "Estimated displacement error" },
  },
  "div-curl": {
    error_p: { title: "Error of the field h", symbol: "‖h − h_h‖" },
    rate_p: { title: "Rate of the field h" },
    error_u_l2: { title: "Error of the field h in L²", symbol: "‖h − h_h‖" },
    estimate_p: { title: "Estimated error of the field h", symbol: "h" },
  },
};

/**
 * Problems measure errors in different norms, so a mixture gets headings in words.
 *
 * @param {string} key
 *
 * @param {string | undefined} problem
 *
 * @returns {Quantity}
 */
export function quantity(key, problem) {
  if (!Object.hasOwn(QUANTITIES, key)) return { title: key, print: (x) => brief(x, 7) };
  const general = QUANTITIES[key];
  if (!problem && key.startsWith("error_")) return { ...general, symbol: undefined };
  return { ...general, ...BY_PROBLEM[problem ?? ""]?.[key] };
}

/**
 * The known columns that some row has a value in.
 *
 * @param {Row[]} rows
 */
export function filledKeys(rows) {
  return Object.keys(QUANTITIES).filter((key) => rows.some((row) => row[key] != null));
}

/**
 * The columns that the jobs' outputs have added, such as "lid.force_x", if some row has a value.
 *
 * @param {Row[]} rows which all have the same keys
 */
export function outputKeys(rows) {
  const others = new Set([...UNSHOWN, ...Object.keys(QUANTITIES), ...specPaths(rows)]);
  const isAbout = (/** @type {string} */ key) =>
    SUFFIX.test(key) && key.replace(SUFFIX, "") in rows[0];
  return Object.keys(rows[0] ?? {}).filter(
    (key) => !others.has(key) && !isAbout(key) && rows.some((row) => row[key] != null),
  );
}

/**
 * The tooltip holds every digit.
 *
 * @param {Json} value
 *
 * @param {(value: Json) => Child} print
 */
export function datum(value, print) {
  if (value == null) return h("span", { class: "unknown" }, "–");
  const printed = print(value);
  const isPlainNumber = typeof value === "number" && typeof printed === "string";
  const attributes = { value: String(value), title: String(value) };
  return h("data", attributes, isPlainNumber ? typeset(printed) : printed);
}

/**
 * @param {string[]} keys
 *
 * @param {string | undefined} problem
 *
 * @returns {import("../ui/table.js").Column<Row>[]}
 */
export function resultColumns(keys, problem) {
  return keys.map((key) => {
    const { title, word, symbol, print = specValue, style = "", spare } = quantity(key, problem);
    return {
      key,
      heading: symbol ? [word && `${word} `, math(symbol)] : (word ?? title),
      hint: title,
      spare,
      style: `number ${style}`,
      cell: (row) => datum(row[key], print),
    };
  });
}
