// Puts each fault beside the field that it is about.
import { isWithin } from "../lib/json.js";

/**
 * The innermost field around a path, or else the first one within it.
 *
 * @param {HTMLElement[]} fields
 *
 * @param {string} path
 */
function fieldFor(fields, path) {
  const pathOf = (/** @type {HTMLElement} */ field) => field.dataset.path ?? "";
  const around = fields
    .filter((field) => isWithin(path, pathOf(field)))
    .sort((a, b) => pathOf(b).length - pathOf(a).length);
  return around.at(0) ?? fields.find((field) => isWithin(pathOf(field), path));
}

/**
 * @param {HTMLElement} form
 *
 * @param {{path: string, detail: string}[]} faults
 *
 * @returns {string[]} the faults that no field is for
 */
export function showFaults(form, faults) {
  const fields = [...form.querySelectorAll("div")].filter((element) => element.dataset.path);
  const byField = Map.groupBy(faults, ({ path }) => fieldFor(fields, path));
  for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  for (const field of fields) {
    const own = byField.get(field) ?? [];
    const line = /** @type {HTMLElement} */ (field.querySelector(":scope > .error"));
    const message = own.map(({ detail }) => detail).join("\n");
    if (line.textContent !== message) line.textContent = message;
    if (own.length === 0) continue;
    field.closest("details")?.setAttribute("open", "");
    const controls = [...field.querySelectorAll("input, select")];
    const named = controls.filter((control) =>
      own.some(({ path }) => path === control.getAttribute("name")),
    );
    for (const control of named.length > 0 ? named : controls) {
      control.ariaInvalid = "true";
      control.setAttribute("aria-describedby", line.id);
    }
  }
  return (byField.get(undefined) ?? []).map(({ path, detail }) =>
    path ? `${path}: ${detail}` : detail,
  );
}
