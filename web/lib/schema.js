// Reads the JSON Schema of a spec, which gives the page its fields, titles and choices.
import { api } from "./api.js";
import { AXES, capitalized, withSymbols } from "./format.js";

/** @type {Schema | undefined} */
let loaded;

/** @param {AbortSignal} signal @returns {Promise<Schema>} */
export async function loadSchema(signal) {
  return (loaded ??= await api.get("v1/schema", signal));
}

/** Undefined until a view has loaded it. */
export const loadedSchema = () => loaded;

/** @param {Schema} field @returns {Record<string, Schema>} */
export function membersOf(field) {
  return field.properties ?? field.anyOf?.[1]?.properties ?? field.items?.properties ?? {};
}

/**
 * The paths of the fields in a group and in its groups, each group before its members.
 *
 * @param {Schema} group
 *
 * @returns {[string, Schema][]}
 */
export function fieldsIn(group, prefix = "") {
  return Object.entries(membersOf(group)).flatMap(([key, field]) => [
    /** @type {[string, Schema]} */ ([prefix + key, field]),
    ...(field["x-kind"] === "object" ? fieldsIn(field, `${prefix}${key}.`) : []),
  ]);
}

/**
 * The member that a bare value stands for, as "cmu" does for {"type": "cmu"}.
 *
 * @param {Schema | undefined} field
 */
export function shorthandOf(field) {
  return field?.["x-kind"] === "object" && field.anyOf ? Object.keys(membersOf(field))[0] : null;
}

/**
 * @param {Schema} schema
 *
 * @param {string} path
 *
 * @returns {Schema | undefined}
 */
export function fieldAt(schema, path) {
  /** @type {Schema | undefined} */
  let field = schema;
  for (const key of path.split(".")) {
    /** @type {Record<string, Schema>} */
    const members = field ? membersOf(field) : {};
    field = Object.hasOwn(members, key) ? members[key] : undefined;
  }
  return field;
}

/**
 * @param {Schema} schema
 *
 * @param {string} path
 *
 * @returns {Choice[]}
 */
export function choicesAt(schema, path) {
  return (fieldAt(schema, `${path}.type`) ?? fieldAt(schema, path))?.["x-choices"] ?? [];
}

/**
 * For a path that leads on from a field: into a condition, a region or a component.
 *
 * @param {Schema} schema
 * @param {string} path
 *
 * @returns {string | undefined}
 */
function partTitle(schema, path) {
  const [, index, kind] = /^problem\.boundary\.(\d+)\.(.+)$/.exec(path) ?? [];
  if (kind) {
    return `${pathTitle(schema, `problem.boundary.${kind}`)} of condition ${Number(index) + 1}`;
  }
  const [, field, region] = /^(problem\.\w+)\.(?:regions\.([^.]+)|else)$/.exec(path) ?? [];
  if (field) return `${pathTitle(schema, field)} ${region ? `in ${region}` : "elsewhere"}`;
  const [, vector, axis] = /^(.+)\.([012])$/.exec(path) ?? [];
  const isVector = vector && fieldAt(schema, vector)?.["x-kind"] === "vector";
  return isVector ? `${pathTitle(schema, vector)} (${AXES[Number(axis)]})` : undefined;
}

/**
 * A short heading for the field at a path.
 *
 * @param {Schema} schema
 *
 * @param {string} path
 *
 * @returns {string}
 */
export function pathTitle(schema, path) {
  if (path.startsWith("level_change.")) return capitalized(path.replace(/[_.]/g, " "));
  if (path.startsWith("limits.")) return `Limit on ${path.slice("limits.".length)}`;
  // Tables have a column "Steps" already, which counts a level's.
  if (path === "algorithm.steps") return "Smoothing or inner steps";
  const title = fieldAt(schema, path)?.title;
  if (title && path.startsWith("problem.exact.")) return `Exact ${title.toLowerCase()}`;
  if (title) return withSymbols(title);
  const name = path.replace(/^(problem\.)?(parameters\.)?/, "");
  return (!path.includes("parameters.") && partTitle(schema, path)) || name;
}

/**
 * The titles of a spec's problem, domain, element and algorithm.
 *
 * @param {Schema} schema
 *
 * @param {Json} spec
 */
export function describeSpec(schema, spec) {
  return ["problem", "domain", "element", "algorithm"].flatMap((key) => {
    const name = spec[key]?.type ?? spec[key];
    if (name === "mesh") return "Own mesh";
    return choicesAt(schema, key).find((choice) => choice.name === name)?.title ?? [];
  });
}
