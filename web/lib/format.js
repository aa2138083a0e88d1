// Numbers, times and symbols as a paper would print them.
import { h } from "./dom.js";

export const AXES = ["x", "y", "z"];
const MINUS = "−";
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SYMBOLS = new Map([
  ["alpha", "α"],
  ["omega", "ω"],
  ["mu", "μ"],
  ["sigma", "σ"],
  ["psi", "ψ"],
  ["eps", "ε"],
  ["lambda", "λ"],
  ["R0", "R₀"],
  ["r0", "r₀"],
]);

/** @param {string} text */
const signed = (text) => text.replace("-", MINUS);

/** @type {Intl.NumberFormat[]} */
const formats = [];

/**
 * Making one takes far longer than using it.
 *
 * @param {number} [digits] significant ones, at most
 */
function numberFormat(digits) {
  return (formats[digits ?? 0] ??= new Intl.NumberFormat("en", {
    maximumSignificantDigits: digits,
  }));
}

/** @param {number} value */
export const count = (value) => numberFormat().format(value);

/**
 * @param {number} value
 *
 * @param {string} one
 *
 * @param {string} [many]
 */
export function plural(value, one, many = `${one}s`) {
  return `${count(value)} ${value === 1 ? one : many}`;
}

/** @param {string} text */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} value @param {number} decimals */
export const fixed = (value, decimals) =>
  signed(value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));

/** @param {number} exponent */
function superscript(exponent) {
  return String(exponent).replace(/./g, (digit) => RAISED[Number(digit)] ?? "⁻");
}

/**
 * As plain text, for a canvas: 0.25, 1,200, 10⁻⁴, 3×10⁷.
 *
 * @param {number} value
 */
export function brief(value, digits = 3) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e-3 && size < 1e6) {
    return signed(numberFormat(digits).format(value));
  }
  return power(value, digits);
}

/**
 * As `brief`, but trailing zeros stay, for they tell how far the value is known.
 *
 * @param {number} value
 * @param {number} digits
 */
export function significant(value, digits) {
  const text = brief(value, digits);
  const [, number, rest] = /^(−?[\d,.]+)(×.*)?$/.exec(text) ?? [text, "1", `×${text}`];
  const missing = value === 0 ? 0 : digits - number.replace(/^[−0.]+|\D/g, "").length;
  if (missing <= 0) return text;
  return `${number}${number.includes(".") ? "" : "."}${"0".repeat(missing)}${rest ?? ""}`;
}

/** @param {number} value */
export function power(value, digits = 3) {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  return `${mantissa === 1 ? "" : `${signed(String(mantissa))}×`}10${superscript(exponent)}`;
}

/**
 * A number's plain text as a table prints it: a font's own raised digits are too small to read.
 *
 * @param {string} text
 *
 * @returns {Child}
 */
export function typeset(text) {
  const [number, raised] = text.split(new RegExp(`([⁻${RAISED}]+)$`));
  if (!raised) return text;
  const exponent = raised.replace(/./g, (digit) =>
    digit === "⁻" ? MINUS : String(RAISED.indexOf(digit)),
  );
  return [number.replace("×", "\u202f×\u202f"), h("sup", {}, exponent)];
}

/** @param {number} value @returns {Child} */
export function scientific(value, digits = 3) {
  if (value === 0) return "0";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  if (Number(exponent) === 0) return signed(mantissa);
  return typeset(`${signed(mantissa)}×10${superscript(Number(exponent))}`);
}

/** @param {number} width */
export function meshWidth(width) {
  return width < 1 && Number.isInteger(Math.log2(width)) ? `1/${1 / width}` : brief(width);
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 0.9995) return `${(1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
  return seconds < 120 ? `${seconds.toPrecision(3)} s` : `${(seconds / 60).toFixed(1)} min`;
}

/** @param {number} megabytes */
export function memory(megabytes) {
  return megabytes < 1024 ? `${Math.ceil(megabytes)} MB` : `${(megabytes / 1024).toFixed(1)} GB`;
}

/** Of winter and summer, in minutes. With them the server's search reads times as shown here. */
export function utcOffsets() {
  const year = new Date().getFullYear();
  return [...new Set([0, 6].map((month) => -new Date(year, month).getTimezoneOffset()))].join();
}

/** @param {string} time in RFC 3339 */
export function moment(time) {
  const text = new Date(time).toLocaleString("en-US", {
    hourCycle: "h23",
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
  return h("time", { datetime: time, title: time }, text);
}

/**
 * A value of a spec.
 *
 * @param {Json} value
 */
export function specValue(value, digits = 6) {
  if (typeof value === "number") return brief(value, digits);
  return typeof value === "string" ? value : JSON.stringify(value);
}

/**
 * Greek letters for their names.
 *
 * @param {string} text
 */
export function withSymbols(text) {
  return text.replace(/[a-z\d]+/gi, (word) => SYMBOLS.get(word) ?? word);
}

/**
 * Typesets a little TeX: single letters are italic, and _ and ^ take a character or a {group}.
 *
 * @param {string} source
 *
 * @returns {HTMLElement}
 */
export function math(source) {
  const tokens = source.match(/[_^](\{.*?\}|.)|\p{L}+|./gu) ?? [];
  return h(
    "span",
    { class: "math" },
    tokens.map((token) => {
      if (/^[_^]./.test(token)) {
        return h(token[0] === "_" ? "sub" : "sup", {}, math(token.slice(1).replace(/[{}]/g, "")));
      }
      if ("|‖".includes(token)) return h("span", { class: "bar" }, token);
      return /^\p{L}$/u.test(token) ? h("i", {}, token) : token;
    }),
  );
}

/**
 * Prose in which `backticks` mark code.
 *
 * @param {string} text
 *
 * @returns {Child}
 */
export function prose(text) {
  return text.split("`").map((part, i) => (i % 2 ? h("code", {}, part) : part));
}
