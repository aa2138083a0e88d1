// Controls for what the user defines by name: parameters, boundaries, regions and integrals.
import { h } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { isObject, isWithin } from "../lib/json.js";
import { membersOf } from "../lib/schema.js";
import { someNames } from "./choices.js";
import { frame, textInput } from "./controls.js";
import { listFrame, memberRow, nameInput, removeButton } from "./lists.js";
import { parseValue, parseValues, valuesText } from "./values.js";

const PARAMETER_NAME = /^[\p{L}_][\p{L}\d_]*$/u;
/** A longer list of facets or cells is only counted. */
const MOST_LIST_CHARACTERS = 60;

/** @typedef {import("./controls.js").Control} Control */

/** @type {Control} */
export function parameters(form, path, field) {
  const { draft } = form;
  const used = () => {
    const varied = [...draft.vary.keys()].filter((own) => own !== path && isWithin(own, path));
    const given = draft.members(path).map(([name]) => name);
    return [...new Set([...given, ...varied.map((own) => own.slice(path.length + 1))])];
  };
  const objection = (/** @type {string} */ name) => {
    if (!PARAMETER_NAME.test(name)) return "A name has letters and digits, and a letter first.";
    return used().includes(name) ? "Another parameter has this name." : "";
  };
  const rows = used().map((first, index) => {
    const member = { name: first, index };
    const own = () => `${path}.${member.name}`;
    const text = valuesText(draft.vary.get(own()) ?? draft.values(own()));
    const value = textInput(own(), text, (typed) => {
      const values = parseValues(typed, false);
      draft.assign(own(), values.length === 0 ? [""] : values);
      form.edited();
    });
    const name = nameInput(form, path, member, objection, (from, to) => {
      draft.renameMember(path, from, to);
      Object.assign(value, { name: `${path}.${to}`, ariaLabel: `Value of ${to}` });
    });
    name.input.ariaLabel = "Name of a parameter";
    Object.assign(value, { id: `${name.input.id}-value`, ariaLabel: `Value of ${first}` });
    const remove = removeButton(form, path, "Remove this parameter", () =>
      draft.set(own(), undefined),
    );
    return memberRow(form, path, member, name, "=", value, remove);
  });
  return listFrame(form, path, field, rows, "parameter", () => {
    const fresh = [..."abcdkmnq"].find((name) => !used().includes(name)) ?? `a${used().length}`;
    draft.set(`${path}.${fresh}`, 1);
  });
}

/** A list of cells or facets, or else a test. @param {string} text */
function parseDefinition(text) {
  try {
    return /^[\d\s,[\]]+$/.test(text) ? JSON.parse(`[${text}]`) : text;
  } catch {
    return text;
  }
}

/**
 * `domain.boundaries` and `domain.regions`.
 *
 * @type {Control}
 */
export function namedParts(form, path, field) {
  const { draft, names } = form;
  const kind = path === "domain.regions" ? "regions" : "boundaries";
  const [noun, item] = kind === "regions" ? ["region", "cell"] : ["boundary", "facet"];
  const rows = draft.members(path).map(([first, given], index) => {
    const member = { name: first, index };
    const name = nameInput(
      form,
      path,
      member,
      (typed) => names.objection(kind, typed, member.name),
      (from, to) => form.rename(kind, from, to),
    );
    name.input.ariaLabel = `Name of ${noun} ${index + 1}`;
    const text = Array.isArray(given) ? JSON.stringify(given).slice(1, -1) : String(given);
    const isLong = Array.isArray(given) && text.length > MOST_LIST_CHARACTERS;
    const listKey = () => `${path} ${member.name}`;
    if (isLong) form.putAside.set(listKey(), { value: given, varied: [] });
    const test = textInput(`${path}.${index}.test`, isLong ? "" : text, (typed) => {
      const list = form.putAside.get(listKey())?.value ?? "";
      draft.setMember(path, member.name, typed.trim() ? parseDefinition(typed) : list);
      form.edited();
    });
    test.ariaLabel = `Test of ${noun} ${index + 1}`;
    test.dataset.placeholder = isLong ? `a list of ${plural(given.length, item)}` : "";
    const remove = removeButton(form, path, `Remove ${noun} ${index + 1} and its uses`, () =>
      form.rename(kind, member.name),
    );
    return memberRow(form, path, member, name, ":", test, remove);
  });
  const title = kind === "regions" ? field.title : "Named boundaries";
  return listFrame(form, path, { ...field, title }, rows, noun, () =>
    draft.setMember(path, names.fresh(kind, noun), form.setup.sampleTest(kind)),
  );
}

/** @type {Control} */
export function integrals(form, path, field) {
  const { draft } = form;
  const { of, on } = membersOf(field.additionalProperties ?? field);
  const isTaken = (/** @type {string} */ name) => draft.members(path).some(([own]) => own === name);
  const objection = (/** @type {string} */ name) =>
    name ? (isTaken(name) ? "Another integral has this name." : "") : "Give it a name.";
  const target = "target_error.quantity";
  const rows = draft.members(path).map(([first, given], index) => {
    const member = { name: first, index };
    const own = `${path}.${index}`;
    const integral = isObject(given)
      ? { of: given.of, on: [given.on ?? []].flat() }
      : { of: given, on: [] };
    const store = (/** @type {Json} */ change) => {
      Object.assign(integral, change);
      draft.setMember(path, member.name, integral.on.length > 0 ? { ...integral } : integral.of);
      form.edited();
    };
    const name = nameInput(form, path, member, objection, (from, to) => {
      draft.renameMember(path, from, to);
      if (draft.get(target) === from) draft.set(target, to);
    });
    name.input.name = `${own}.name`;
    const formula = textInput(`${own}.of`, String(integral.of ?? ""), (typed) =>
      store({ of: parseValue(typed) }),
    );
    const offered = [...new Set([...form.names.boundaries, ...form.names.regions])];
    const places = someNames(form, `${own}.on`, integral.on, (all) => store({ on: all }), offered);
    const frames = [
      frame(`${own}.name`, { title: "Name", description: "" }, [
        name.input,
        h("div", {}, name.line),
      ]),
      frame(`${own}.of`, of, formula, { style: "wide formula" }),
      frame(`${own}.on`, on, places, { style: "wide", group: true }),
    ];
    // Faults point at an integral by its name, and at the formula if that stands alone.
    form.follow(() => {
      [".name", "", ".on"].forEach(
        (end, i) => (frames[i].dataset.path = `${path}.${member.name}${end}`),
      );
    });
    const remove = removeButton(form, path, `Remove integral ${index + 1}`, () => {
      draft.setMember(path, member.name, undefined);
      if (draft.get(target) === member.name) draft.set(target, undefined);
    });
    return h("div", { class: "item fields integral" }, frames, remove);
  });
  return listFrame(form, path, field, rows, "integral", () => {
    let number = rows.length + 1;
    while (isTaken(`integral${number}`)) number++;
    const square = `u_x^2 + u_y^2${form.combinations.dimension === 3 ? " + u_z^2" : ""}`;
    draft.setMember(path, `integral${number}`, square);
  });
}
