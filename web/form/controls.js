// The plain controls of the form. A control's name is the path of what it edits.
import { h } from "../lib/dom.js";
import { AXES, withSymbols } from "../lib/format.js";
import { fieldHelpUrl } from "../lib/manual.js";
import { button } from "../ui/widgets.js";
import { parseValue, parseValues, splitList, valuesText, valueText } from "./values.js";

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
export const idOf = (path) => `field-${path}`;

/**
 * The schema's plain-text mathematics, made easier on the eye.
 *
 * @param {string} text
 */
function hint(text) {
  const nicer = withSymbols(text)
    .replace(/(?<=^|[ (^])-(?=\S)/g, "−")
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
  const name = withSymbols(LONG_TITLES[title] ?? title);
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
    const values = parseValues(text, mayBeOff);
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

/**
 * An input for each entry of a vector or tensor. Entries left empty are 0.
 *
 * @param {Form} form
 *
 * @param {string} path
 *
 * @param {string} title
 *
 * @param {[string, string][]} entries the path below and the label of each
 *
 * @param {() => Json} zero
 */
function entryInputs(form, path, title, entries, zero) {
  const { draft } = form;
  const mayBeFree = /\.\d+\.(velocity|displacement)$/.test(path);
  const inputs = entries.map(([below, label]) => {
    const store = (/** @type {Json} */ values) => {
      if (draft.get(path)?.length !== zero().length || !Array.isArray(draft.get(path))) {
        draft.set(path, zero());
      }
      const isEmpty = inputs.every(({ value }) => !value.trim());
      if (isEmpty && !/\.\d+\./.test(path)) draft.set(path, undefined);
      else draft.assign(`${path}.${below}`, values.length === 0 ? [0] : values);
    };
    const input = valuesInput(form, `${path}.${below}`, store, mayBeFree);
    input.ariaLabel = `${title}, ${label}`;
    return input;
  });
  return h(
    "div",
    { class: "entries" },
    inputs.map((input, i) =>
      h("div", {}, h("i", { class: "math", "aria-hidden": "true" }, entries[i][1]), input),
    ),
  );
}

/** @type {Control} */
export function vector(form, path, field) {
  if (!form.isVector(path)) return scalar(form, path, { ...field, description: "" });
  const axes = AXES.slice(0, form.combinations.dimension);
  const inputs = entryInputs(
    form,
    path,
    field.title,
    axes.map((axis, i) => [String(i), axis]),
    () => axes.map(() => 0),
  );
  const isCurl = form.combinations.chosen("problem.type")[0] === "div-curl";
  const title = isCurl ? "Current f = curl h" : "Body force f";
  const source = path === "problem.f" && { title, description: "" };
  return frame(path, source || field, inputs, { style: "wide formula", group: true });
}

/** @type {Control} */
export function tensor(form, path, field) {
  const value = form.draft.get(path);
  const isFull = Array.isArray(value);
  const axes = AXES.slice(0, form.combinations.dimension);
  /** @param {Json} entry */
  const diagonal = (entry) => axes.map((row) => axes.map((column) => (row === column ? entry : 0)));
  const tool = button(
    isFull ? "Scalar" : "Tensor",
    () => {
      form.draft.set(path, isFull ? value[0]?.[0] : diagonal(value ?? 1));
      form.restructured();
    },
    "link",
  );
  tool.id = `${idOf(path)}-shape`;
  /** @type {[string, string][]} */
  const entries = axes.flatMap((row, i) =>
    axes.map((column, j) => /** @type {[string, string]} */ ([`${i}.${j}`, row + column])),
  );
  const inputs = isFull
    ? entryInputs(form, path, field.title, entries, () => diagonal(0))
    : valuesInput(form, path);
  const style = `wide formula tensor rows-${axes.length}`;
  return frame(path, field, inputs, { style, group: isFull, tool });
}

/** @type {Control} */
export function points(form, path, field) {
  const value = [form.draft.get(path) ?? []].flat().map((point) => valuesText([point].flat()));
  const input = textInput(path, value.join("; "), (typed) => {
    const list = typed
      .split(";")
      .map((point) => splitList(point).map(parseValue))
      .filter((point) => point.length > 0);
    form.draft.set(path, list.length > 0 ? list : undefined);
    form.edited();
  });
  const example =
    form.combinations.dimension === 3 ? "0.5, 0.5, 0.5" : "0.5,\u00a00.5; 0.25,\u00a00.75";
  const description = `${field.description} For example: ${example}`;
  return frame(path, { ...field, description }, input, { style: "wide formula" });
}
