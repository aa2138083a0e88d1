// Controls with an input for each axis, or for each pair of axes.
import { h } from "../lib/dom.js";
import { AXES } from "../lib/format.js";
import { linkButton } from "./choices.js";
import { frame, idOf, scalar, valuesInput } from "./controls.js";

/** A component of these may be null, and then carries no traction. */
const MAY_BE_FREE = /\.\d+\.(velocity|displacement)$/;

/**
 * @typedef {import("./form.js").Form} Form
 * @typedef {import("./controls.js").Control} Control
 */

/** @param {Form} form @param {HTMLInputElement} input @param {(values: Json) => void} store */
function freeBox(form, input, store) {
  const box = h("input", {
    type: "checkbox",
    id: `${input.id}-free`,
    "aria-label": `${input.ariaLabel}: free`,
    onchange: () => {
      if (box.checked) form.putAside.set(input.name, form.draft.copy(input.name));
      store(box.checked ? [null] : []);
      const before = form.putAside.get(input.name);
      if (!box.checked && before) form.draft.paste(input.name, before);
      form.restructured();
    },
  });
  form.follow(() => (box.checked = form.draft.get(input.name) === null));
  return h("label", { class: "check" }, box, "Free");
}

/**
 * An input for each entry of a vector or tensor. Entries left empty are 0.
 *
 * @param {Form} form
 * @param {string} path
 * @param {string} title
 * @param {string[][]} entries the path below and the label of each
 * @param {() => Json} zero
 */
function entryInputs(form, path, title, entries, zero) {
  const { draft } = form;
  const mayBeFree = MAY_BE_FREE.test(path);
  const rows = entries.map(([below, label]) => {
    const store = (/** @type {Json} */ values) => {
      if (draft.items(path).length !== zero().length) draft.set(path, zero());
      const isEmpty = rows.every((row) => !row.input.value.trim());
      if (isEmpty && !/^[\w.]+\.(boundary|curves)\.\d+\./.test(path)) draft.set(path, undefined);
      else draft.assign(`${path}.${below}`, values.length === 0 ? [0] : values);
    };
    const input = valuesInput(form, `${path}.${below}`, store, mayBeFree);
    input.ariaLabel = `${title}, ${label}`;
    const name = h("i", { class: "math", "aria-hidden": "true" }, label);
    return { input, element: h("div", {}, name, input, mayBeFree && freeBox(form, input, store)) };
  });
  return h(
    "div",
    { class: "entries" },
    rows.map(({ element }) => element),
  );
}

/** @type {Control} */
export function vector(form, path, field) {
  if (!form.isVector(path)) return scalar(form, path, { ...field, description: "" });
  const axes = AXES.slice(0, form.combinations.dimension);
  const entries = axes.map((axis, i) => [String(i), axis]);
  const inputs = entryInputs(form, path, field.title, entries, () => axes.map(() => 0));
  const isCurl = form.combinations.chosen("problem.type")[0] === "div-curl";
  const title = isCurl ? "Current f = curl h" : "Body force f";
  const source = path === "problem.f" && { title, description: "" };
  const free = MAY_BE_FREE.test(path) && { ...field, description: "" };
  return frame(path, source || free || field, inputs, { style: "wide formula", group: true });
}

/** @type {Control} */
export function tensor(form, path, field) {
  const { draft } = form;
  const value = draft.get(path);
  const isFull = Array.isArray(value);
  const axes = AXES.slice(0, form.combinations.dimension);
  /** @param {Json} entry */
  const diagonal = (entry) => axes.map((row) => axes.map((column) => (row === column ? entry : 0)));
  const reshape = () => {
    const full = form.putAside.get(path);
    if (isFull) form.putAside.set(path, draft.copy(path));
    if (!isFull && full?.value.length === axes.length && full.value[0]?.[0] === value) {
      draft.paste(path, full);
    } else {
      draft.set(path, isFull ? value[0]?.[0] : diagonal(value ?? draft.values(path)[0] ?? 1));
    }
    form.restructured();
  };
  const help = isFull ? "The same in all directions" : "A value for each pair of axes";
  const tool = linkButton(`${idOf(path)}-shape`, isFull ? "Scalar" : "Tensor", help, reshape);
  const entries = axes.flatMap((row, i) => axes.map((column, j) => [`${i}.${j}`, row + column]));
  const inputs = isFull
    ? entryInputs(form, path, field.title, entries, () => diagonal(0))
    : valuesInput(form, path);
  const style = `wide formula tensor rows-${axes.length}`;
  return frame(path, field, inputs, { style, group: isFull, tool });
}
