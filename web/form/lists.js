// What all lists that grow and shrink have in common: their frame, their items and their names.
import { h } from "../lib/dom.js";
import { button } from "../ui/widgets.js";
import { frame, idOf } from "./controls.js";

/** @typedef {import("./form.js").Form} Form */

/**
 * @param {Form} form
 * @param {string} path
 * @param {Pick<Schema, "title" | "description">} field
 * @param {Child} items
 * @param {string} noun
 * @param {() => void} add
 */
export function listFrame(form, path, field, items, noun, add) {
  const id = `${idOf(path)}-add`;
  const addAndEnter = () => {
    add();
    form.restructured();
    const list = document.getElementById(id)?.closest(".list");
    const item = [...(list?.querySelectorAll(".item, .row") ?? [])].at(-1);
    /** @type {HTMLElement | null | undefined} */ (item?.querySelector("input, select"))?.focus();
  };
  const tool = button(`Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, addAndEnter, "link");
  tool.id = id;
  return frame(path, field, items, { style: "wide list", group: true, tool });
}

/**
 * @param {Form} form
 * @param {string} path of the list
 * @param {string} label
 * @param {() => void} remove
 */
export function removeButton(form, path, label, remove) {
  const removeAndLeave = () => {
    remove();
    form.restructured();
    document.getElementById(`${idOf(path)}-add`)?.focus();
  };
  const element = button("✕", removeAndLeave, "quiet remove");
  element.ariaLabel = label;
  return element;
}

/**
 * @param {Form} form
 * @param {string} path
 * @param {Schema} field
 * @param {string} noun
 * @param {() => Json} create
 * @param {(itemPath: string, item: Json, index: number) => Child} controls
 */
export function objectList(form, path, field, noun, create, controls) {
  const { draft } = form;
  const items = draft.items(path);
  const rows = items.map((item, i) =>
    h(
      "div",
      { class: `item fields ${noun}` },
      controls(`${path}.${i}`, Object(item), i),
      removeButton(form, path, `Remove ${noun} ${i + 1}`, () => draft.splice(path, i, 1)),
    ),
  );
  return listFrame(form, path, field, rows, noun, () =>
    draft.splice(path, items.length, 0, create()),
  );
}

/**
 * The name of an object's member. A name that cannot be taken stays as it was typed, with the
 * reason, and holds up the form.
 *
 * @param {Form} form
 * @param {string} path of the object
 * @param {{name: string, index: number}} member whose name follows what is typed
 * @param {(name: string) => string} objection
 * @param {(from: string, to: string) => void} rename
 */
export function nameInput(form, path, member, objection, rename) {
  const id = idOf(`${path}.${member.index}.name`);
  const key = () => `${path} ${member.name}`;
  const input = h("input", {
    type: "text",
    class: "name",
    id,
    value: form.refusedNames.get(key()) ?? member.name,
    autocomplete: "off",
    spellcheck: "false",
  });
  const line = h("p", { class: "error", id: `${id}-refusal`, "aria-live": "polite" });
  const judge = () => {
    const typed = input.value.trim();
    const message = typed === member.name ? "" : objection(typed);
    input.setCustomValidity((line.textContent = message));
    input.ariaInvalid = message ? "true" : null;
    input.setAttribute("aria-describedby", line.id);
    if (message) form.refusedNames.set(key(), input.value);
    else form.refusedNames.delete(key());
    if (message || typed === member.name) return false;
    rename(member.name, typed);
    member.name = typed;
    return true;
  };
  input.addEventListener("input", () => judge() && form.edited());
  judge();
  return { input, line };
}

/**
 * A line "name = value ✕", with room for the faults of both.
 *
 * @param {Form} form
 * @param {string} path of the object
 * @param {{name: string, index: number}} member
 * @param {ReturnType<typeof nameInput>} name
 * @param {Child[]} others
 */
export function memberRow(form, path, member, name, ...others) {
  const row = h(
    "div",
    { class: "row formula" },
    h("div", { class: "beside" }, name.input, others),
    h("p", { class: "error", id: `${name.input.id}-error`, "aria-live": "polite" }),
    h("div", {}, name.line),
  );
  form.follow(() => (row.dataset.path = `${path}.${member.name}`));
  return row;
}
