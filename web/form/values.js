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
function splitList(text) {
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
 * @param {boolean} [isWhole] so that "4 to 6" means 4, 5 and 6
 *
 * @returns {Json} a list or a range
 */
export function parseValues(text, mayBeOff, isWhole = false) {
  const range = RANGE.exec(text.trim());
  if (!range) {
    return splitList(text).map((part) =>
      mayBeOff && /^(off|null)$/i.test(part) ? null : parseValue(part),
    );
  }
  const usual = isWhole ? ["step", range[5] ? "2" : "1"] : ["count", String(USUAL_COUNT)];
  const [, from, to, spacing = usual[0], amount = usual[1], log] = range;
  return {
    from: parseValue(from),
    to: parseValue(to),
    [spacing.toLowerCase()]: parseValue(amount),
    ...(log && { scale: "log" }),
  };
}

/**
 * As in "0.5, 0; 1, 1", "0.5 0; 1 1" or "(0.5, 0), (1, 1)".
 *
 * @param {string} text
 */
export function parsePoints(text) {
  const points = text.split(";").flatMap((piece) => {
    const [parts, words] = [splitList(piece), piece.trim().split(/\s+/)];
    const bracketed = parts.map((part) => splitList(/^[([](.*)[)\]]$/.exec(part)?.[1] ?? ""));
    if (bracketed.every((point) => point.length > 1)) return bracketed;
    return [words.every((word) => NUMBER.test(word)) ? words : parts];
  });
  return points.map((point) => point.map(parseValue));
}

/** With an exponent in place of a row of zeros, as it was likely typed. @param {number} value */
function numberText(value) {
  const [plain, short] = [String(value), value.toExponential().replace("+", "")];
  return /00000|\.0000/.test(plain) && short.length < plain.length ? short : plain;
}

/** @param {Json} value */
export function valueText(value) {
  if (value === null) return "off";
  if (typeof value === "number") return numberText(value);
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
  const spacing = step === undefined ? `count ${count}` : `step ${valueText(step)}`;
  return `${valueText(from)} to ${valueText(to)} ${spacing}${/^log/i.test(scale) ? " log" : ""}`;
}
