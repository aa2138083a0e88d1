// Puts each fault beside the field that it is about.
import { isWithin } from "../lib/json.js";

/** @type {WeakMap<HTMLElement, {path: string, detail: string}[]>} by form */
const lastShown = new WeakMap();

/**
 * The path of the innermost field around a path, or else of the first one within it.
 *
 * @param {string[]} fields
 *
 * @param {string} path
 */
function fieldFor(fields, path) {
  const around = fields.filter((field) => isWithin(path, field));
  const innermost = around.sort((a, b) => b.length - a.length).at(0);
  return innermost ?? fields.find((field) => isWithin(field, path));
}

/**
 * @param {HTMLElement} form
 *
 * @param {{path: string, detail: string}[]} faults
 *
 * @returns {string[]} the faults that no field is for
 */
export function showFaults(form, faults) {
  lastShown.set(form, faults);
  const fields = [...form.querySelectorAll("div")].filter((element) => element.dataset.path);
  const paths = fields.map((field) => field.dataset.path ?? "");
  const byField = Map.groupBy(faults, ({ path }) => fieldFor(paths, path));
  for (const control of form.querySelectorAll("[aria-invalid]:valid")) control.ariaInvalid = null;
  for (const field of fields) {
    const own = byField.get(field.dataset.path) ?? [];
    const line = /** @type {HTMLElement} */ (field.querySelector(":scope > .error"));
    const message = own.map(({ detail }) => detail).join("\n");
    if (line.textContent !== message) line.textContent = message;
    if (own.length === 0) continue;
    field.closest("details")?.setAttribute("open", "");
    // A fault of a whole list, such as a flux that does not balance, blames none of its items.
    const controls = [...field.querySelectorAll("input:not(.name), select")].filter(
      (control) => control.closest("[data-path]") === field,
    );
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

/**
 * For a change that leaves the draft as it is, so that no check will mark its faults again.
 *
 * @param {import("./form.js").Form} form
 */
export function rebuildWithFaults(form) {
  form.build();
  showFaults(form.element, lastShown.get(form.element) ?? []);
}

/** Moves the focus to the first fault. @param {HTMLElement} form */
export function goToFault(form) {
  const line = /** @type {HTMLElement | null} */ (form.querySelector(".error:not(:empty)"));
  if (!line) return;
  line.tabIndex = -1;
  const control = /** @type {HTMLElement | null} */ (
    line.parentElement?.querySelector("[aria-invalid]")
  );
  (control ?? line).focus({ preventScroll: true });
  line.scrollIntoView({ block: "center" });
}
