// Text as LaTeX that prints it, whatever it holds. The server's tables keep the same rules.

const GREEK = `alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho
  varsigma sigma tau upsilon varphi chi psi omega`.split(/\s+/);
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/** @type {Record<string, string>} */
const ESCAPES = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "×": "$\\times$",
  "±": "$\\pm$",
  "−": "$-$",
  "‖": "$\\|$",
  "…": "\\dots{}",
  "–": "--",
  "₀": "$_0$",
};

/** @param {string} character */
function escaped(character) {
  const code = character.codePointAt(0) ?? 0;
  const greek = GREEK[code - "α".charCodeAt(0)];
  if (ESCAPES[character]) return ESCAPES[character];
  if ("{}$&#%_".includes(character)) return `\\${character}`;
  if (/\p{Cc}/u.test(character)) return " ";
  if (greek) return greek === "-" ? "o" : `$\\${greek}$`;
  if (/[ -~À-ÏÑ-Ýß-ïñ-ýÿ]/.test(character)) return character;
  // XeTeX and LuaTeX, which have \Umathchar, read any character. pdfTeX gets its number.
  const number = code.toString(16).toUpperCase().padStart(4, "0");
  return `\\ifdefined\\Umathchar{}${character}\\else{}(U+${number})\\fi{}`;
}

/** @param {string} raised digits and signs */
function exponent(raised) {
  return `$^{${raised.replace(/./g, (digit) => "0123456789-"[SUPERSCRIPTS.indexOf(digit)])}}$`;
}

/** @param {string} text */
export function latexText(text) {
  const pieces = new RegExp(`([${SUPERSCRIPTS}]+)|.`, "gsu");
  return text
    .toWellFormed()
    .replace(pieces, (piece, raised) => (raised ? exponent(raised) : escaped(piece)));
}
