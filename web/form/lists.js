// Controls for lists that grow and shrink: parameters, conditions, curves, pairs and integrals.
import { fill, h } from "../lib/dom.js";
import { isObject, isWithin } from "../lib/json.js";
import { membersOf } from "../lib/schema.js";
import { button } from "../ui/widgets.js";
import { menu, names, oneName, someBoundaries } from "./choices.js";
import { frame, idOf, scalar, textInput, valuesInput, vector } from "./controls.js";
import { parseValue, parseValues } from "./values.js";

const PARAMETER_NAME = /^[\p{L}_][\p{L}\d_]*$/u;

/**
 * @typedef {import("./form.js").Form} Form
 * @typedef {import("./controls.js").Control} Control
 */

/**
 * @param {Form} form
 *
 * @param {string} path
 *
 * @param {Schema} field
 *
 * @param {Child} items
 *
 * @param {string} noun
 *
 * @param {() => void} add
 */
function listFrame(form, path, field, items, noun, add) {
  const tool = button(
    `Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`,
    () => {
      add();
      form.restructured();
    },
    "link",
  );
  tool.id = `${idOf(path)}-add`;
  return frame(path, field, items, { style: "wide list", group: true, tool });
}

/**
 * @param {Form} form
 *
 * @param {string} path of the list
 *
 * @param {string} label
 *
 * @param {() => void} remove
 */
function removeButton(form, path, label, remove) {
  const element = button(
    "✕",
    () => {
      remove();
      form.restructured();
      document.getElementById(`${idOf(path)}-add`)?.focus();
    },
    "quiet remove",
  );
  element.ariaLabel = label;
  return element;
}

/**
 * @param {Form} form
 *
 * @param {string} path
 *
 * @param {string} name
 */
function parameterRow(form, path, name) {
  const { draft } = form;
  const value = h("div");
  const showValue = () => {
    const own = `${path}.${name}`;
    const input = valuesInput(form, own, (values) =>
      draft.assign(own, values.length === 0 ? [""] : values),
    );
    input.ariaLabel = `Value of ${name}`;
    fill(value, input);
    return input;
  };
  let valueInput = showValue();
  const nameInput = h("input", { type: "text", value: name, "aria-label": "Name of a parameter" });
  nameInput.addEventListener("input", () => {
    const typed = nameInput.value.trim();
    const isFree = typed === name || draft.get(`${path}.${typed}`) === undefined;
    const isGood = isFree && PARAMETER_NAME.test(typed);
    nameInput.setCustomValidity(isGood ? "" : "Take a new name, of letters and digits.");
    if (!nameInput.reportValidity()) return;
    draft.set(`${path}.${name}`, undefined);
    name = typed;
    draft.assign(`${path}.${name}`, parseValues(valueInput.value.trim() || "1", false));
    valueInput = showValue();
    form.edited();
  });
  return h(
    "div",
    { class: "parameter formula" },
    nameInput,
    "=",
    value,
    removeButton(form, path, "Remove this parameter", () =>
      draft.set(`${path}.${name}`, undefined),
    ),
  );
}

/** @type {Control} */
export function parameters(form, path, field) {
  const { draft } = form;
  const varied = [...draft.vary.keys()].filter((own) => own !== path && isWithin(own, path));
  const given = isObject(draft.get(path)) ? Object.keys(draft.get(path)) : [];
  const used = [...new Set([...given, ...varied.map((own) => own.slice(path.length + 1))])];
  const fresh = [..."abcdkmnq"].find((name) => !used.includes(name)) ?? `a${used.length}`;
  return listFrame(
    form,
    path,
    field,
    used.map((name) => parameterRow(form, path, name)),
    "parameter",
    () => draft.set(`${path}.${fresh}`, 1),
  );
}

/**
 * @param {Form} form
 *
 * @param {string} path
 *
 * @param {Schema} field
 *
 * @param {string} noun
 *
 * @param {() => Json} create
 *
 * @param {(itemPath: string, item: Json) => Child} controls
 */
function objectList(form, path, field, noun, create, controls) {
  const { draft } = form;
  /** @type {Json[]} */
  const items = Array.isArray(draft.get(path)) ? draft.get(path) : [];
  const remove = (/** @type {number} */ i) =>
    draft.set(path, items.length > 1 ? items.toSpliced(i, 1) : undefined);
  const rows = items.map((item, i) =>
    h(
      "div",
      { class: `item fields ${noun}` },
      controls(`${path}.${i}`, Object(item)),
      removeButton(form, path, `Remove ${noun} ${i + 1}`, () => remove(i)),
    ),
  );
  return listFrame(form, path, field, rows, noun, () =>
    items.length > 0 ? items.push(create()) : draft.set(path, [create()]),
  );
}

/** @type {Control} */
export function conditions(form, path, field) {
  const { on, ...members } = membersOf(field);
  const kinds = Object.entries(members)
    .filter(([, member]) => form.combinations.applies(path, member))
    .map(([name, { title }]) => ({ name, title }));
  const isVector = (/** @type {string} */ kind) => members[kind]["x-kind"] === "vector";
  const isFlag = (/** @type {string} */ kind) => members[kind]["x-kind"] === "flag";
  const zero = (/** @type {string} */ kind) =>
    isVector(kind) ? Array(form.combinations.dimension).fill(0) : isFlag(kind) || 0;
  const first = (kinds.find(({ name }) => name === "displacement") ?? kinds[0]).name;
  const create = () => ({ on: [], [first]: zero(first) });
  return objectList(form, path, field, "condition", create, (own, item) => {
    const kind = Object.keys(members).find((name) => name in item) ?? first;
    const kindMenu = menu(`${own}.kind`, kinds, kind, (name) => {
      form.draft.set(own, { on: item.on, [name]: zero(name) });
      form.restructured();
    });
    return [
      names(form, `${own}.on`, on),
      frame(`${own}.kind`, { title: "Prescribe", description: "" }, kindMenu),
      !isFlag(kind) && (isVector(kind) ? vector : scalar)(form, `${own}.${kind}`, members[kind]),
    ];
  });
}

/**
 * The kinds of curve in a dimension, each with its members as they begin.
 *
 * @param {number} dimension
 *
 * @returns {{name: string, title: string, members: Record<string, Json>}[]}
 */
function shapesIn(dimension) {
  const round = { center: Array(dimension).fill(0), radius: 1 };
  const cylinder = { name: "cylinder", title: "Cylinder", members: { ...round, axis: [0, 0, 1] } };
  const formula = dimension === 3 ? "x^2 + y^2 + z^2 - 1" : "x^2 + y^2 - 1";
  return [
    { name: "round", title: dimension === 3 ? "Sphere" : "Circle", members: round },
    ...(dimension === 3 ? [cylinder] : []),
    { name: "level-set", title: "Level set", members: { level_set: formula } },
  ];
}

/** @type {Control} */
export function curves(form, path, field) {
  const { on, ...members } = membersOf(field);
  const shapes = shapesIn(form.combinations.dimension);
  const create = () => ({ on: form.boundaries[0] ?? "", ...structuredClone(shapes[0].members) });
  return objectList(form, path, field, "curve", create, (own, item) => {
    const given = "level_set" in item ? "level-set" : item.axis ? "cylinder" : "round";
    const shape = shapes.find(({ name }) => name === given) ?? shapes[0];
    const shapeMenu = menu(`${own}.shape`, shapes, shape.name, (chosen) => {
      const fresh = Object.entries(shapes.find(({ name }) => name === chosen)?.members ?? {});
      const kept = fresh.map(([key, value]) => [key, item[key] ?? structuredClone(value)]);
      form.draft.set(own, { on: item.on, ...Object.fromEntries(kept) });
      form.restructured();
    });
    return [
      oneName(form, `${own}.on`, { ...on, description: "" }),
      frame(`${own}.shape`, { title: "Shape", description: "" }, shapeMenu),
      Object.keys(shape.members).map((key) =>
        (members[key]["x-kind"] === "point" ? vector : scalar)(form, `${own}.${key}`, members[key]),
      ),
    ];
  });
}

/**
 * Periodic sides. A new pair begins with the first two boundaries that are in no other.
 *
 * @type {Control}
 */
export function pairs(form, path, field) {
  const create = () => {
    const taken = [form.draft.get(path) ?? []].flat(2);
    const [side = "", image = ""] = form.boundaries.filter((name) => !taken.includes(name));
    return [side, image];
  };
  return objectList(form, path, field, "pair", create, (own) =>
    ["Side", "Opposite side"].map((title, i) =>
      oneName(form, `${own}.${i}`, { ...field, title, description: "" }),
    ),
  );
}

/**
 * A name is free text and makes no path, so each edit writes all integrals anew.
 *
 * @type {Control}
 */
export function integrals(form, path, field) {
  const { of, on } = membersOf(field.additionalProperties ?? field);
  const given = isObject(form.draft.get(path)) ? Object.entries(form.draft.get(path)) : [];
  const items = given.map(([name, own]) => ({
    name,
    of: isObject(own) ? own.of : own,
    on: isObject(own) ? [own.on ?? []].flat() : [],
  }));
  const store = (kept = items) => {
    const entries = kept.map(({ name, ...own }) => [name, own.on.length > 0 ? own : own.of]);
    form.draft.set(path, kept.length > 0 ? Object.fromEntries(entries) : undefined);
    form.edited();
  };
  const isFree = (/** @type {string} */ name) => items.every((item) => item.name !== name);
  const rows = items.map((item, i) => {
    const own = `${path}.${i}`;
    const nameInput = textInput(`${own}.name`, item.name, (typed) => {
      const isGood = typed.trim() === item.name || isFree(typed.trim());
      nameInput.setCustomValidity(isGood ? "" : "Another integral has this name.");
      if (!nameInput.reportValidity()) return;
      item.name = typed.trim();
      store();
    });
    const formula = textInput(`${own}.of`, String(item.of ?? ""), (typed) => {
      item.of = parseValue(typed);
      store();
    });
    const places = someBoundaries(form, `${own}.on`, item.on, (picked) => {
      item.on = picked;
      store();
    });
    return h(
      "div",
      { class: "item fields integral" },
      frame(`${own}.name`, { title: "Name", description: "" }, nameInput),
      frame(`${own}.of`, of, formula, { style: "wide formula" }),
      frame(`${own}.on`, on, places, { style: "wide", group: true }),
      removeButton(form, path, `Remove integral ${i + 1}`, () => store(items.toSpliced(i, 1))),
    );
  });
  return listFrame(form, path, field, rows, "integral", () => {
    let number = items.length + 1;
    while (!isFree(`integral${number}`)) number++;
    store([...items, { name: `integral${number}`, of: "u_x^2 + u_y^2", on: [] }]);
  });
}
