// A choice may take other entries out of the form, or bring some back. This says which.
import { h } from "../lib/dom.js";
import { isWithin, same } from "../lib/json.js";
import { choicesAt, fieldsIn } from "../lib/schema.js";
import { button } from "../ui/widgets.js";
import { labelOf } from "./controls.js";

/** @type {Record<string, string>} */
const TITLES = {
  "domain.id": "Mesh",
  "domain.file": "Path of the mesh file",
  "domain.vertices": "Mesh",
  "domain.cells": "Mesh",
  "domain.boundaries": "Names of sides",
};

/** @typedef {Map<string, {label: string, piece: import("./draft.js").Piece}>} Entries by path */

/** @param {import("./draft.js").Draft} draft @returns {Entries} all that is given */
export function entriesOf(draft) {
  const fields = fieldsIn(draft.schema);
  const given = fields.filter(
    ([path, field]) => field["x-kind"] !== "object" && draft.isGiven(path),
  );
  return new Map(
    given.map(([path, field]) => {
      const group = /^(problem\.exact|level_change|levels|reference)\./.exec(path)?.[1];
      const { title } = fields.find(([own]) => own === group)?.[1] ?? field;
      const chosen = choicesAt(draft.schema, path)
        .filter(({ name }) => !group && draft.values(path).includes(name))
        .map((choice) => choice.title);
      const label = `${TITLES[path] ?? labelOf(title)} ${chosen.join(" and ")}`.trim();
      return [path, { label, piece: draft.copy(path) }];
    }),
  );
}

/**
 * Null if nothing has changed but the chosen field.
 *
 * @param {Entries} before
 * @param {Entries} after
 * @param {string} chosen its path
 * @param {() => void} undo
 */
export function changeNotice(before, after, chosen, undo) {
  /** @type {(own: Entries, test: (path: string) => boolean) => string[]} */
  const labels = (own, test) =>
    [...own]
      .filter(([path]) => !isWithin(path, chosen) && test(path))
      .map(([, { label }]) => label);
  const differs = (/** @type {string} */ path) => !same(before.get(path), after.get(path));
  const text = Object.entries({
    "Put aside, as they do not go with this choice": labels(before, (path) => !after.has(path)),
    "Changed to suit it": labels(before, (path) => after.has(path) && differs(path)),
    "Brought back": labels(after, (path) => !before.has(path)),
  })
    .map(([lead, all]) => (all.length > 0 ? `${lead}: ${[...new Set(all)].join(", ")}. ` : ""))
    .join("");
  if (!text) return null;
  return h("p", { class: "notice changes", role: "status" }, text, button("Undo", undo, "link"));
}
