// Controls that choose among names: menus, and tick boxes for several at once.
import { filler, h } from "../lib/dom.js";
import { choicesAt } from "../lib/schema.js";
import { button } from "../ui/widgets.js";
import { frame, idOf } from "./controls.js";

/** @typedef {import("./controls.js").Control} Control */

const USUAL_TARGET = 1e-3;

/**
 * With what a spec has that is not on offer, so that it is seen and can be changed.
 *
 * @param {Choice[]} choices
 *
 * @param {Json[]} values
 *
 * @returns {Choice[]}
 */
function including(choices, values) {
  const others = values.map(String).filter((value) => !choices.some(({ name }) => name === value));
  return [...choices, ...others.map((name) => ({ name, title: name || "Default" }))];
}

/**
 * @param {string} path
 *
 * @param {Choice[]} choices
 *
 * @param {string} chosen
 *
 * @param {(name: string) => void} onChange
 */
export function menu(path, choices, chosen, onChange) {
  const select = h(
    "select",
    { id: idOf(path), name: path },
    including(choices, [chosen]).map(({ name, title }) =>
      h("option", { value: name, selected: name === chosen }, title),
    ),
  );
  select.addEventListener("change", () => onChange(select.value));
  return select;
}

/**
 * @param {string} path
 *
 * @param {Choice[]} choices
 *
 * @param {Json[]} chosen
 *
 * @param {(names: string[]) => void} onChange
 */
function tickBoxes(path, choices, chosen, onChange) {
  const all = including(choices, chosen);
  const boxes = all.map(({ name }) =>
    h("input", {
      type: "checkbox",
      id: `${idOf(path)}-${name}`,
      value: name,
      checked: chosen.map(String).includes(name),
      onchange: () => onChange(boxes.filter((box) => box.checked).map((box) => box.value)),
    }),
  );
  return h(
    "div",
    { class: "chips" },
    boxes.map((box, i) => h("label", {}, box, all[i].title)),
  );
}

/**
 * The menu of a field that the user has left alone shows, in grey, what the server chooses.
 *
 * @param {import("./form.js").Form} form
 * @param {string} path
 * @param {string | undefined} given
 */
function menuWithDefault(form, path, given) {
  const select = menu(path, [], "", (name) => form.choose(path, name ? [name] : []));
  const fillOptions = filler(select);
  const all = choicesAt(form.schema, path);
  const titleOf = (/** @type {string} */ one) => all.find(({ name }) => name === one)?.title ?? one;
  const offered = form.combinations.offered(path);
  select.classList.toggle("default", given === undefined);
  form.follow(() => {
    const inUse = given === undefined ? form.defaultChoices(path) : [given];
    const name = inUse.length === 1 ? inUse[0] : "";
    const title = `${inUse.length > 1 ? "By job: " : ""}${inUse.map(titleOf).join(", ")}`;
    const isOffered = offered.some((one) => one.name === name);
    const shown = isOffered ? offered : [{ name, title: title || "Default" }, ...offered];
    fillOptions(shown, () => shown.map((one) => h("option", { value: one.name }, one.title)));
    select.value = name;
  });
  return select;
}

/** @param {string} id @param {string} label @param {string} title @param {() => void} action */
export function linkButton(id, label, title, action) {
  return Object.assign(button(label, action, "link"), { id, title });
}

/** @type {Control} */
export function choice(form, path, field) {
  const offered = form.combinations.offered(path);
  const given = form.draft.values(path);
  const chosen = given.length > 0 ? given : form.defaultChoices(path);
  const several = given.length > 1 || form.showsSeveral.has(path);
  const id = idOf(path);
  const toggle = () => {
    if (several) form.showsSeveral.delete(path);
    else form.showsSeveral.add(path);
    form.choose(path, chosen.slice(0, 1));
  };
  const reset = () => {
    form.choose(path, []);
    document.getElementById(id)?.focus();
  };
  const mayReset = given.length > 0 && !several && !["problem.type", "domain.type"].includes(path);
  const tool = h(
    "span",
    {},
    mayReset && linkButton(`${id}-default`, "Default", "Leave the choice to Saddle", reset),
    (offered.length > 1 || several) &&
      linkButton(`${id}-several`, several ? "Just one" : "Several", "Several make a study", toggle),
  );
  if (several) {
    form.showsSeveral.add(path);
    return frame(
      path,
      { ...field, description: "Each one ticked gets its own job." },
      tickBoxes(path, offered, chosen, (picked) => form.choose(path, picked)),
      { style: "wide", group: true, tool },
    );
  }
  const isMain = path === "element" || path.endsWith(".type");
  const isPlaneSolid = chosen[0] === "elasticity" && form.combinations.dimension === 2;
  const own =
    chosen.length > 1
      ? "Each job takes the usual one for its other choices."
      : offered.find(({ name }) => name === chosen[0])?.description;
  const remark = isPlaneSolid && chosen.length === 1 ? ", in plane strain" : "";
  const [name] = isMain && given.length > 0 ? form.combinations.chosen(path) : given;
  const isKnown = String(given[0]).toLowerCase() === name;
  return frame(
    path,
    { ...field, description: isMain && own ? own + remark : field.description },
    menuWithDefault(form, path, isKnown ? name : given[0]?.toString()),
    { tool },
  );
}

/** @param {string[]} list */
function asChoices(list) {
  return list.map((name) => ({ name, title: name }));
}

/**
 * Tick boxes for boundaries or regions. A spec may give one by its tag, or in other letter case.
 *
 * @param {import("./form.js").Form} form
 * @param {string} path
 * @param {Json[]} chosen
 * @param {(names: string[]) => void} onChange
 */
export function someNames(form, path, chosen, onChange, offered = form.names.boundaries) {
  const spelt = chosen.map((given) => form.names.spelling(given));
  const boxes = tickBoxes(path, asChoices(offered), spelt, onChange);
  const advice = "No side has a name yet. Click one in the picture of the mesh.";
  if (!boxes.firstChild) boxes.append(h("span", { class: "note" }, advice));
  return boxes;
}

/**
 * Some of the mesh's boundaries.
 *
 * @type {Control}
 */
export function names(form, path, field) {
  const chosen = [form.draft.get(path) ?? []].flat();
  const boxes = someNames(form, path, chosen, (picked) => {
    form.draft.set(path, picked.length > 0 ? picked : undefined);
    form.restructured();
  });
  const description = path.endsWith(".on") ? "" : field.description;
  return frame(path, { ...field, description }, boxes, { style: "wide", group: true });
}

/**
 * One of them.
 *
 * @type {Control}
 */
export function oneName(form, path, field) {
  const chosen = form.names.spelling(form.draft.get(path) ?? "");
  const choices = asChoices(form.names.boundaries);
  if (!chosen) choices.unshift({ name: "", title: "Choose a boundary…" });
  const select = menu(path, choices, chosen, (name) => {
    form.draft.set(path, name);
    form.restructured();
  });
  return frame(path, field, select);
}

/**
 * The quantity that a target is for. Those on offer follow the outputs.
 *
 * @type {Control}
 */
export function targetQuantity(form, path, field) {
  const select = menu(path, [], "", (name) => {
    form.draft.set(path, name || undefined);
    const relative = "target_error.relative";
    if (name && !form.draft.isGiven(relative)) form.draft.set(relative, USUAL_TARGET);
    form.restructured();
  });
  const fillOptions = filler(select);
  select.classList.toggle("default", !form.draft.isGiven(path));
  form.follow(() => {
    const chosen = String(form.draft.get(path) ?? "");
    const fields = { name: "", title: "The whole solution" };
    const shown = including([fields, ...asChoices(form.quantities)], [chosen]);
    fillOptions(shown, () => shown.map(({ name, title }) => h("option", { value: name }, title)));
    select.value = chosen;
  });
  const description = "Whose error counts. Each force, flux, probe and integral of Output is here.";
  return frame(path, { ...field, description }, select);
}
