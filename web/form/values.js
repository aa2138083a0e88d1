// What is typed into a field: a value, several with commas, or "0.1 to 1 step 0.1".

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const RANGE = /^(\S+)\s+to\s+(\S+)(?:\s+(step|count)\s+(\S+))?(\s+log)?$/i;
const USUAL_COUNT = 5;

/**
 * A formula such as 1/16 stays text, for the server to read.
 *
 * @param {string} text
 */
export function parseValue(text) {
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * Splits at commas, except within brackets as in atan2(y, x).
 *
 * @param {string} text
 */
export function splitList(text) {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (character === "," && depth <= 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/**
 * @param {string} text
 *
 * @param {boolean} mayBeOff
 *
 * @returns {Json} a list or a range
 */
export function parseValues(text, mayBeOff) {
  const range = RANGE.exec(text.trim());
  if (!range) {
    return splitList(text).map((part) =>
      mayBeOff && /^(off|null)$/i.test(part) ? null : parseValue(part),
    );
  }
  const [, from, to, spacing = "count", amount = String(USUAL_COUNT), log] = range;
  return {
    from: parseValue(from),
    to: parseValue(to),
    [spacing.toLowerCase()]: parseValue(amount),
    ...(log && { scale: "log" }),
  };
}

/** @param {Json} value */
export function valueText(value) {
  if (value === null) return "off";
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

/**
 * The inverse of parseValues.
 *
 * @param {Json} values
 */
export function valuesText(values) {
  if (Array.isArray(values)) return values.map(valueText).join(", ");
  const { from, to, step, count, scale } = Object(values);
  const spacing = step === undefined ? `count ${count}` : `step ${step}`;
  return `${from} to ${to} ${spacing}${/^log/i.test(scale) ? " log" : ""}`;
}
