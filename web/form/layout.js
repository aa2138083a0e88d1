// Which control each field of the schema gets, where it stands, and when it is shown.
import { h } from "../lib/dom.js";
import { membersOf } from "../lib/schema.js";
import { choice, names, targetQuantity } from "./choices.js";
import { boolean, freeText, points, reference, scalar, variedWhole } from "./controls.js";
import { integrals, namedParts, parameters } from "./definitions.js";
import { meshSource } from "./mesh-source.js";
import { byRegion } from "./regional.js";
import { curves, pairs } from "./shapes.js";
import { tensor, vector } from "./vectors.js";

/** @typedef {import("./form.js").Form} Form */

/**
 * By path, or else by x-kind. Any other field is typed as a number or a formula.
 *
 * @type {Record<string, import("./controls.js").Control>}
 */
const CONTROLS = {
  boolean,
  choice,
  conditions: (form) => form.conditions.control(),
  curves,
  integrals,
  names,
  pairs,
  parameters,
  points,
  tensor,
  vector,
  text: freeText,
  mesh: meshSource,
  "domain.boundaries": namedParts,
  "domain.regions": namedParts,
  "target_error.quantity": targetQuantity,
  reference,
};

/**
 * The fields of each part of the form, in order. A group stands for those of its members that are
 * not listed. What is left goes into a last, folded part.
 */
export const PARTS = {
  aboveMesh: [
    "problem.type",
    "domain.type",
    "domain.id",
    "domain.pattern",
    "domain.missing_quadrant",
  ],
  equations: [
    ...["exact", "boundary", "f", "g", "sigma"].map((key) => `problem.${key}`),
    "problem",
    "problem.parameters",
  ],
  geometry: ["domain.boundaries", "domain.curves", "domain.regions", "domain", "domain.grading"],
  output: ["output.boundaries", "output.probes", "output.integrals", "output", "name"],
  method: ["element", "algorithm", "level_change"],
  levels: ["levels", "target_error"],
};
export const PLACED = Object.values(PARTS).flat();

/** @param {Form} form */
const hasThreshold = (form) =>
  form.defaultValues("level_change.constant").some((constant) => constant !== "auto");

/**
 * Fields that the chosen types have, but that would be refused or do nothing unless this holds.
 *
 * @type {Record<string, ((form: Form) => boolean) | undefined>}
 */
const MATTERS = {
  "algorithm.seed": (form) => form.draft.values("algorithm.start").includes("random"),
  "domain.grading": (form) => form.combinations.dimension === 2,
  "level_change.order": hasThreshold,
  "level_change.measure": hasThreshold,
  "level_change.residual": hasThreshold,
  "output.iteration_errors": (form) => form.data.isExact,
  "output.l2_error": (form) => form.data.isExact,
  "output.stream_function": (form) => form.combinations.dimension === 2,
};

/** It changes when a field must appear or go. @param {Form} form */
export function mattersNow(form) {
  return Object.values(MATTERS).map((matters) => matters?.(form));
}

/**
 * Whatever is given is shown, so that it can be taken out again.
 *
 * @param {Form} form
 * @param {string} path
 * @param {Schema} field
 */
function isShown(form, path, field) {
  if (form.draft.isGiven(path)) return true;
  const matters = MATTERS[path]?.(form) ?? true;
  return matters && form.combinations.applies(path, field) && form.data.shows(path);
}

/** @param {Form} form @param {string} path */
function isVariedWhole(form, path) {
  const values = form.draft.vary.get(path);
  return Array.isArray(values) && values.some((value) => value instanceof Object);
}

/**
 * @param {Form} form
 * @param {string} path
 * @param {Schema} field
 *
 * @returns {Child}
 */
export function controlOf(form, path, field) {
  const [group, member] = path.split(".");
  if (member && isVariedWhole(form, group)) {
    return member === "type" && variedWhole(form, group, membersOf(form.schema)[group]);
  }
  if (!isShown(form, path, field)) return null;
  if (isVariedWhole(form, path)) {
    return !PLACED.includes(`${path}.type`) && variedWhole(form, path, field);
  }
  if (field["x-kind"] === "object" && !CONTROLS[path]) {
    const title = h("h3", {}, `${field.title}: `, h("span", {}, field.description.toLowerCase()));
    const members = Object.entries(membersOf(field))
      .filter(([key]) => !PLACED.includes(`${path}.${key}`))
      .map(([key, own]) => controlOf(form, `${path}.${key}`, own));
    return [path === "level_change" && [title, onlyFor(form, path, field)], members];
  }
  const plain = CONTROLS[path] ?? CONTROLS[field["x-kind"]] ?? scalar;
  const control = (field["x-by-region"] ? byRegion(plain) : plain)(form, path, field);
  const note = onlyFor(form, path, field);
  if (note && control instanceof HTMLElement) control.append(note);
  return control;
}

/**
 * In a study, names the jobs that a field is for, unless that is all of them.
 *
 * @param {Form} form
 * @param {string} path
 * @param {Schema} field
 */
function onlyFor(form, path, field) {
  const { takers, areAll } = form.combinations.takers(path, field);
  const titles = takers.map(({ title }) => title).join(", ");
  return !areAll && takers.length > 0 && h("p", { class: "hint wide" }, `Only for ${titles}.`);
}
