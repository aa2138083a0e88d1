// The plain controls of the form. A control's name is the path of what it edits.
import { h } from "../lib/dom.js";
import { withSymbols } from "../lib/format.js";
import { fieldHelpUrl } from "../lib/manual.js";
import { fieldAt } from "../lib/schema.js";
import { parsePoints, parseValues, valuesText, valueText } from "./values.js";

/** Descriptions that the look of a control makes needless. */
const TRUISMS = [
  "Free text.",
  "A formula.",
  "One formula for each axis.",
  "The divergence.",
  "The velocity there.",
  "The pressure there.",
];
/** @type {Record<string, string>} */
const LONG_TITLES = {
  f: "Right-hand side f",
  g: "Divergence g",
  sigma: "Boundary flux sigma",
  mu: "Coefficient mu",
  alpha: "Step length alpha",
  omega: "Damping omega",
};

/**
 * @typedef {import("./form.js").Form} Form
 * @typedef {(form: Form, path: string, field: Schema) => Child} Control
 */

/** @param {string} path */
export const idOf = (path) => `field-${encodeURIComponent(path)}`;

/** @param {string} title of a field in the schema */
export const labelOf = (title) => withSymbols(LONG_TITLES[title] ?? title);

/**
 * The schema's plain-text mathematics, made easier on the eye.
 *
 * @param {string} text
 */
function hint(text) {
  const nicer = withSymbols(text)
    .replace(/(?<=^|[ (^])-(?=\S)/g, "−")
    .replaceAll(" - ", " − ")
    .replace(/(?<=[)u])\.n\b/g, "·n")
    .replace("grad ", "∇");
  return nicer
    .split(/(\^−?\w|(?<=ψ)_\w)/)
    .map((part, i) => (i % 2 ? h(part[0] === "^" ? "sup" : "sub", {}, part.slice(1)) : part));
}

/**
 * It opens beside the form, so that the field stays in sight.
 *
 * @param {string} path
 *
 * @param {string} name
 */
function helpLink(path, name) {
  const label = `${name}, in the manual`;
  const href = fieldHelpUrl(path);
  return h("a", { class: "help", href, target: "manual", title: label, "aria-label": label }, "?");
}

/**
 * A label, a control, a hint, and room for faults. Several controls make a labelled group.
 *
 * @param {string} path
 *
 * @param {Pick<Schema, "title" | "description">} field
 *
 * @param {Child} control
 *
 * @param {{style?: string, group?: boolean, tool?: Child}} [options]
 */
export function frame(path, { title, description }, control, { style = "", group, tool } = {}) {
  const id = idOf(path);
  const name = labelOf(title);
  return h(
    "div",
    {
      class: `field ${style}`,
      "data-path": path,
      role: group && "group",
      "aria-labelledby": group && `${id}-label`,
    },
    h(
      "div",
      { class: "label" },
      h(group ? "span" : "label", { id: `${id}-label`, for: !group && id }, name),
      helpLink(path, name),
      tool,
    ),
    control,
    h("p", { class: "error", id: `${id}-error`, "aria-live": "polite" }),
    description && !TRUISMS.includes(description) && h("p", { class: "hint" }, hint(description)),
  );
}

/**
 * Makes controls a second copy of those elsewhere in the form, by giving them ids of their own.
 *
 * @param {HTMLElement} element
 */
export function asTwin(element) {
  for (const name of ["id", "for", "aria-labelledby"]) {
    for (const inner of element.querySelectorAll(`[${name}]`)) {
      inner.setAttribute(name, `twin-${inner.getAttribute(name)}`);
    }
  }
  return element;
}

/**
 * @param {string} path
 *
 * @param {string} value
 *
 * @param {(text: string) => void} onInput
 */
export function textInput(path, value, onInput) {
  const input = h("input", {
    type: "text",
    id: idOf(path),
    name: path,
    value,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });
  input.addEventListener("input", () => onInput(input.value));
  return input;
}

/** @param {Form} form @param {string} path */
const isWhole = (form, path) => fieldAt(form.schema, path)?.["x-kind"] === "integer";

/**
 * Says so where "1,5" or "210,000" has been taken for two values.
 *
 * @param {Form} form
 */
export function noteCommas(form) {
  for (const note of form.element.querySelectorAll(".comma")) note.remove();
  for (const input of form.element.querySelectorAll("input")) {
    const { name, value } = input;
    const looksLikeOne = /^[-+]?\d+(,\d+|(,\d{3})+(\.\d*)?)(e[-+]?\d+)?$/i.test(value.trim());
    if (!looksLikeOne || !form.draft.vary.has(name) || isWhole(form, name)) continue;
    const text =
      `This is a list: ${valuesText(form.draft.values(name))}. ` +
      "A single number has no comma, as in 1.5 or 210000.";
    input.closest("[data-path]")?.append(h("p", { class: "hint comma", role: "status" }, text));
  }
}

/**
 * Takes one number or formula, or several.
 *
 * @param {Form} form
 *
 * @param {string} path
 *
 * @param {(values: Json) => void} [store]
 *
 * @param {boolean} [mayBeOff]
 */
export function valuesInput(form, path, store, mayBeOff = false) {
  const { draft } = form;
  return textInput(path, valuesText(draft.vary.get(path) ?? draft.values(path)), (text) => {
    const values = parseValues(text, mayBeOff, isWhole(form, path));
    if (store) store(values);
    else draft.assign(path, values);
    form.edited();
  });
}

/** @type {Control} */
export function scalar(form, path, field) {
  const input = valuesInput(form, path, undefined, field["x-null-is-off"]);
  const isLong = field["x-kind"] !== "number" && field["x-kind"] !== "integer";
  return frame(path, field, input, { style: isLong ? "wide formula" : "" });
}

/** @type {Control} */
export function freeText(form, path, field) {
  const input = textInput(path, valueText(form.draft.get(path) ?? ""), (value) => {
    form.draft.set(path, value || undefined);
    form.edited();
  });
  return frame(path, field, input, { style: "wide" });
}

/** @type {Control} */
export function boolean(form, path, field) {
  const input = h("input", {
    type: "checkbox",
    id: idOf(path),
    name: path,
    checked: form.draft.get(path) === true,
  });
  input.addEventListener("change", () => {
    form.draft.set(path, input.checked || undefined);
    form.edited();
  });
  return frame(path, field, input, { style: "tickable" });
}

/** @type {Control} */
export function points(form, path, field) {
  const value = [form.draft.get(path) ?? []].flat().map((point) => valuesText([point].flat()));
  const input = textInput(path, value.join("; "), (typed) => {
    const list = parsePoints(typed);
    form.draft.set(path, list.length > 0 ? list : undefined);
    form.edited();
  });
  const example =
    form.combinations.dimension === 3 ? "0.5, 0.5, 0.5" : "0.5,\u00a00.5; 0.25,\u00a00.75";
  const description = `${field.description} For example: ${example}`;
  return frame(path, { ...field, description }, input, { style: "wide formula" });
}

/**
 * Stands for a field or a group to which a study gives whole objects or lists.
 *
 * @type {Control}
 */
export function variedWhole(form, path, field) {
  const values = form.draft.values(path);
  const keepFirst = () => form.choose(path, values.slice(0, 1));
  const tool = h("button", { type: "button", class: "link", onclick: keepFirst }, "Keep the first");
  const description = "Each of these gets its own job. They are edited in the JSON.";
  const list = h(
    "ul",
    { class: "varied" },
    values.map((value) =>
      h("li", {}, h("code", {}, valueText(value).replace(/(?<=^.{200}).+/s, "…"))),
    ),
  );
  return frame(path, { ...field, description }, list, { style: "wide", group: true, tool });
}

/**
 * The values that the job will be held against. They come with an example, or from the JSON.
 *
 * @type {Control}
 */
export function reference(form, path, field) {
  if (!form.draft.isGiven(path)) return null;
  const remove = () => {
    form.draft.set(path, undefined);
    form.restructured();
  };
  const tool = h("button", { type: "button", class: "link", onclick: remove }, "Remove");
  const source = h("p", {}, valueText(form.draft.get(`${path}.source`)));
  return frame(path, field, source, { style: "wide", group: true, tool });
}
