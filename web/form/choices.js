// Controls that choose among names: menus, and tick boxes for several at once.
import { h } from "../lib/dom.js";
import { button } from "../ui/widgets.js";
import { frame, idOf } from "./controls.js";

/** @typedef {import("./controls.js").Control} Control */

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

/** @type {Control} */
export function choice(form, path, field) {
  const offered = form.combinations.offered(path);
  const given = form.draft.values(path);
  const chosen = given.length > 0 ? given : [form.defaultChoice(path) ?? []].flat();
  const several = given.length > 1 || form.showsSeveral.has(path);
  const tool =
    (offered.length > 1 || several) &&
    button(
      several ? "Just one" : "Several",
      () => {
        if (several) form.showsSeveral.delete(path);
        else form.showsSeveral.add(path);
        form.choose(path, chosen.slice(0, 1));
      },
      "link",
    );
  if (tool) Object.assign(tool, { id: `${idOf(path)}-several`, title: "Several make a study" });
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
  const own = offered.find(({ name }) => name === chosen[0])?.description;
  return frame(
    path,
    { ...field, description: isMain && own ? own : field.description },
    menu(path, offered, String(chosen[0] ?? ""), (name) => form.choose(path, name ? [name] : [])),
    { tool },
  );
}

/** @param {import("./form.js").Form} form */
function boundaryChoices(form) {
  return form.boundaries.map((name) => ({ name, title: name }));
}

/**
 * @param {import("./form.js").Form} form
 *
 * @param {string} path
 *
 * @param {Json[]} chosen
 *
 * @param {(names: string[]) => void} onChange
 */
export function someBoundaries(form, path, chosen, onChange) {
  const boxes = tickBoxes(path, boundaryChoices(form), chosen, onChange);
  if (!boxes.firstChild) boxes.append(h("span", { class: "note" }, "The mesh names no boundary."));
  return boxes;
}

/**
 * Some of the mesh's boundaries.
 *
 * @type {Control}
 */
export function names(form, path, field) {
  const chosen = [form.draft.get(path) ?? []].flat();
  const boxes = someBoundaries(form, path, chosen, (picked) => {
    form.draft.set(path, picked.length > 0 ? picked : undefined);
    form.edited();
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
  return frame(
    path,
    field,
    menu(path, boundaryChoices(form), String(form.draft.get(path) ?? ""), (name) =>
      form.choose(path, [name]),
    ),
  );
}
