// JSON values, addressed by paths such as "problem.exact.u.0", and printed for people.

const LINE_WIDTH = 46;

/** @param {Json} value */
export function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {Json} a @param {Json} b */
export function same(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** @param {string} path @param {string} ancestor */
export function isWithin(path, ancestor) {
  return path === ancestor || path.startsWith(`${ancestor}.`);
}

/**
 * @param {Json} root
 *
 * @param {string} path
 *
 * @returns {Json}
 */
export function getAt(root, path) {
  return path
    .split(".")
    .reduce(
      (node, key) => (node instanceof Object && Object.hasOwn(node, key) ? node[key] : undefined),
      root,
    );
}

/**
 * Setting `undefined` removes the member, and the objects that this leaves empty.
 *
 * @param {Json} root
 *
 * @param {string} path
 *
 * @param {Json} value
 */
export function setAt(root, path, value) {
  const [key, rest] = path.split(/\.(.*)/s);
  if (rest === undefined) {
    if (value === undefined) delete root[key];
    else root[key] = value;
    return;
  }
  if (!(getAt(root, key) instanceof Object)) {
    if (value === undefined) return;
    root[key] = {};
  }
  setAt(root[key], rest, value);
  const emptied = isObject(root[key]) && Object.keys(root[key]).length === 0;
  if (emptied && !Array.isArray(root)) delete root[key];
}

/** @param {Json} value @returns {string} */
function oneLine(value) {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).map(([key, item]) => `${oneLine(key)}: ${oneLine(item)}`);
  return `{${members.join(", ")}}`;
}

/**
 * What is short stays on one line, and so do tables of numbers, such as a mesh.
 *
 * @param {Json} value
 *
 * @param {string} [indent]
 *
 * @param {number} [taken] by the key before it
 *
 * @returns {string}
 */
export function pretty(value, indent = "", taken = 0) {
  const line = oneLine(value);
  const isShort = line.length + indent.length + taken <= LINE_WIDTH && (indent || line === "{}");
  if (!(value instanceof Object) || isShort || !line.includes('"')) return line;
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, item]) =>
      `${inner}${isList ? "" : `${oneLine(key)}: `}${pretty(item, inner, isList ? 0 : key.length)}`,
  );
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}
